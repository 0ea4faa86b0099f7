// A mesh from lists of nodes and cells.
#pragma once

#include "mesh/mesh.h"

// Larger coordinates would overflow in products of lengths.
#define MAX_COORDINATE 1e30

// A cell lists `size` nodes: its `shape` vertices, order - 1 on each side, and then the interior.
struct cell_kind {
  uint8_t shape, order, size;
};

// The number of nodes of a cell that has all its interior ones.
static inline int32_t lattice_size(m2d_shape shape, int32_t order) {
  return shape == M2D_TRIANGLE ? (order + 1) * (order + 2) / 2 : (order + 1) * (order + 1);
}

struct cell_arrays {
  int32_t node_count, cell_count;
  const double (*xy)[2];
  const struct cell_kind *kinds;
  const int32_t *nodes;
};

// Orients and connects the cells and bends their sides. The checks of mesh/check.h are left to the
// caller.
m2d_status mesh_from_arrays(m2d_context *context, const struct cell_arrays *in, m2d_mesh **out);
