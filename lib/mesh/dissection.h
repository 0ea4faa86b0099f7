// A recursive bisection of the cells: the partition among ranks and the order of elimination.
#pragma once

#include "mesh/mesh.h"

// Nodes are numbered in post-order: children before their parent, the root last.
struct dissection {
  int32_t node_count;
  int32_t *parent;
  int32_t *node_rank; // never decreases with the node
  int32_t *cell_leaf;
  int32_t *edge_node; // the lowest above both cells
  int32_t *order;     // the cells, leaf after leaf
};

// The mesh owns it. Collective.
m2d_status mesh_dissection(m2d_mesh *mesh, const struct dissection **dissection);

static inline int32_t common_ancestor(const struct dissection *d, int32_t a, int32_t b) {
  while (a != b) { // without a branch to mispredict
    const int32_t lower = MIN_OF(a, b);
    b = MAX_OF(a, b);
    a = d->parent[lower];
  }
  return a;
}

static inline int32_t cell_rank(const struct dissection *d, int32_t cell) {
  return d->node_rank[d->cell_leaf[cell]];
}
