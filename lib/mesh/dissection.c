// Boxes are halved across their longer side, whatever the balance: that takes one pass per level,
// follows the lines of a grid, and cuts a graded mesh at every scale where it is coarse. Ranks get
// equal runs of the resulting order, as on a space-filling curve.
#include "mesh/dissection.h"

#include "core/parallel.h"
#include "core/sum.h"
#include "mesh/box_tree.h"

#include <float.h>

enum { LEAF_CELLS = 2 };      // so few are not cut further
enum { SMOOTHED_CELLS = 24 }; // the cut through fewer is left as it falls

// The centre of the box around a cell, which both triangles of a grid square share, and the box's
// larger side; in units of the mesh's box.
struct site {
  float x[2], size;
  int32_t cell;
};

struct bisection {
  const m2d_mesh *mesh;
  struct site *sites;
  int32_t first, end; // the places in the order that this rank works out
  int32_t *depth;     // of the cut after each place, from 1; 0 inside a leaf
  int32_t *mark;      // of the cells near the current cut: last_mark below it, and one more above
  int32_t last_mark;
};

static void cell_box(const m2d_mesh *mesh, int32_t cell, double box[4]) {
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++)
    box_include(box, mesh->xy[mesh->cell_vertices[cell][k]]);
}

static void place_sites(const m2d_mesh *mesh, struct site *sites) {
  double all[4] = EMPTY_BOX;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (on_boundary(mesh, e)) cell_box(mesh, mesh->edge_cells[e][0], all);
  const double scale = 1 / MAX_OF(all[2] - all[0], all[3] - all[1]);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    double box[4] = EMPTY_BOX;
    cell_box(mesh, c, box);
    for (int32_t d = 0; d < 2; d++)
      sites[c].x[d] = (float)(scale * ((box[d] + box[d + 2]) / 2 - all[d]));
    sites[c].size = (float)(scale * MAX_OF(box[2] - box[0], box[3] - box[1]));
    sites[c].cell = c;
  }
}

// The longer axis of the sites' box, and its middle; false if they all coincide.
static bool choose_cut(const struct site *sites, int32_t count, int32_t *axis, float *middle) {
  float low[2] = {FLT_MAX, FLT_MAX}, high[2] = {-FLT_MAX, -FLT_MAX};
  for (int32_t k = 0; k < count; k++)
    for (int32_t d = 0; d < 2; d++) {
      low[d] = MIN_OF(low[d], sites[k].x[d]);
      high[d] = MAX_OF(high[d], sites[k].x[d]);
    }
  *axis = high[1] - low[1] > high[0] - low[0];
  const float weights[2] = {0.4999F, 0.5001F}; // off centre, so as not to hit a row of a grid
  *middle = weights[0] * low[*axis] + weights[1] * high[*axis];
  return low[*axis] < *middle && *middle <= high[*axis];
}

static void swap_sites(struct site *a, struct site *b) {
  const struct site swapped = *a;
  *a = *b;
  *b = swapped;
}

static int32_t partition(struct site *sites, int32_t count, int32_t axis, float middle) {
  int32_t below = 0;
  for (int32_t k = 0; k < count; k++) { // without a branch to mispredict
    const bool lower = sites[k].x[axis] < middle;
    swap_sites(&sites[k], &sites[below]);
    below += lower;
  }
  return below;
}

static bool is_outnumbered(const struct bisection *b, int32_t cell) {
  const m2d_shape shape = cell_shape(b->mesh, cell);
  int32_t across = 0;
  for (int32_t k = 0; k < shape; k++) {
    const int32_t neighbour = cell_neighbour(b->mesh, cell, k);
    across += neighbour >= 0 && b->mark[neighbour] == (b->mark[cell] ^ 1);
  }
  return 2 * across > shape;
}

// A straight cut leaves teeth: cells with most of their neighbours on the other side. They change
// side.
static int32_t smooth_cut(struct bisection *b, struct site *sites, int32_t count, int32_t below,
                          int32_t axis, float middle) {
  int32_t first = below, end = below; // the band of cells near the cut is gathered around it
  b->last_mark += 2;
  for (int32_t k = below - 1; k >= 0; k--)
    if (middle - sites[k].x[axis] < sites[k].size) swap_sites(&sites[k], &sites[--first]);
  for (int32_t k = below; k < count; k++)
    if (sites[k].x[axis] - middle < sites[k].size) swap_sites(&sites[k], &sites[end++]);
  for (int32_t k = first; k < end; k++) b->mark[sites[k].cell] = b->last_mark + (k >= below);
  for (int32_t k = first; k < end; k++) b->mark[sites[k].cell] ^= is_outnumbered(b, sites[k].cell);
  for (int32_t k = first; k < end; k++)
    if (b->mark[sites[k].cell] == b->last_mark) swap_sites(&sites[k], &sites[first++]);
  return first > 0 && first < count ? first : below;
}

static int32_t cut(struct bisection *b, struct site *sites, int32_t count) {
  int32_t axis = 0;
  float middle = 0;
  if (!choose_cut(sites, count, &axis, &middle)) return count / 2;
  const int32_t below = partition(sites, count, axis, middle);
  return count < SMOOTHED_CELLS ? below : smooth_cut(b, sites, count, below, axis, middle);
}

static void bisect(struct bisection *b, int32_t first, int32_t count, int32_t depth) {
  if (count <= LEAF_CELLS || first >= b->end || first + count <= b->first) return;
  const int32_t below = cut(b, b->sites + first, count);
  b->depth[first + below - 1] = depth;
  bisect(b, first, below, depth + 1);
  bisect(b, first + below, count - below, depth + 1);
}

// A subtree that is complete, and the depth of the cut after it.
struct sibling {
  int32_t node, depth;
};

// The tree in post-order: a subtree joins those before it whose cuts lie deeper than its own.
static void link_tree(const m2d_mesh *mesh, const int32_t *depth, struct sibling *waiting,
                      struct dissection *tree) {
  const int32_t n = mesh->cell_count;
  for (int32_t k = 0, count = 0; k < n; k++) {
    tree->cell_leaf[tree->order[k]] = tree->node_count;
    if (depth[k] == 0 && k < n - 1) continue;
    const int32_t rank = (int32_t)((int64_t)k * context_of(mesh)->size / n);
    int32_t node = tree->node_count;
    for (tree->node_rank[node] = rank; count > 0 && waiting[count - 1].depth > depth[k]; node++) {
      tree->parent[node] = tree->parent[waiting[--count].node] = node + 1;
      tree->node_rank[node + 1] = rank;
    }
    waiting[count++] = (struct sibling){.node = node, .depth = depth[k]};
    tree->node_count = node + 1;
  }
}

// Each rank cuts only what reaches into its share of the order.
static m2d_status order_cells(const m2d_mesh *mesh, int32_t *order, int32_t *depth) {
  m2d_context *context = context_of(mesh);
  SCRATCH(scratch, context);
  struct bisection b = {.mesh = mesh, .depth = depth};
  int32_t *starts = NULL;
  NEW(&scratch, b.sites, mesh->cell_count);
  NEW(&scratch, b.mark, mesh->cell_count);
  NEW(&scratch, starts, context->size + 1);
  for (int32_t r = 0; r <= context->size; r++)
    starts[r] = share_start(context, mesh->cell_count, r);
  b.first = starts[context->rank];
  b.end = starts[context->rank + 1];
  place_sites(mesh, b.sites);
  bisect(&b, 0, mesh->cell_count, 1);
  for (int32_t k = b.first; k < b.end; k++) order[k] = b.sites[k].cell;
  TRY(parallel_complete_indices(context, starts, order));
  return parallel_complete_indices(context, starts, depth);
}

// Nothing can fail after the last communication, so all ranks keep the tree or none does.
static m2d_status build(m2d_mesh *mesh) {
  SCRATCH(scratch, context_of(mesh));
  const int32_t n = mesh->cell_count;
  struct dissection *tree = NULL;
  struct sibling *waiting = NULL;
  int32_t *depth = NULL;
  NEW(&scratch, waiting, n);
  NEW(&scratch, depth, n);
  NEW(arena_of(mesh), tree, 1);
  NEW(arena_of(mesh), tree->parent, 2 * (int64_t)n);
  NEW(arena_of(mesh), tree->node_rank, 2 * (int64_t)n);
  NEW(arena_of(mesh), tree->cell_leaf, n);
  NEW(arena_of(mesh), tree->order, n);
  TRY(order_cells(mesh, tree->order, depth));
  link_tree(mesh, depth, waiting, tree);
  mesh->dissection = tree;
  return M2D_OK;
}

m2d_status mesh_dissection(m2d_mesh *mesh, const struct dissection **dissection) {
  if (!mesh->dissection) TRY(build(mesh));
  *dissection = mesh->dissection;
  return M2D_OK;
}
