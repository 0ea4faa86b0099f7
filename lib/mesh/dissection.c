#include "mesh/dissection.h"

#include "core/select.h"

enum { LEAF_CELLS = 2 };

struct bisection {
  const m2d_mesh *mesh;
  struct dissection *tree;
  struct keyed *cells;
  double (*centres)[2];
};

// The centre of the box around a cell, which both triangles of a grid square share.
static void find_centre(const m2d_mesh *mesh, int32_t cell, double centre[2]) {
  for (int32_t d = 0; d < 2; d++) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (int32_t k = 0; k < cell_shape(mesh, cell); k++) {
      low = MIN_OF(low, mesh->xy[mesh->cell_vertices[cell][k]][d]);
      high = MAX_OF(high, mesh->xy[mesh->cell_vertices[cell][k]][d]);
    }
    centre[d] = low + high;
  }
}

static int32_t longer_axis(const struct bisection *b, const struct keyed *cells, int32_t count) {
  double low[2] = {HUGE_VAL, HUGE_VAL}, high[2] = {-HUGE_VAL, -HUGE_VAL};
  for (int32_t k = 0; k < count; k++)
    for (int32_t d = 0; d < 2; d++) {
      low[d] = MIN_OF(low[d], b->centres[cells[k].item][d]);
      high[d] = MAX_OF(high[d], b->centres[cells[k].item][d]);
    }
  return high[1] - low[1] > high[0] - low[0];
}

// Cuts at the median. Cells that tie with it go to one side, so that a grid is cut along a line.
static int32_t cut_at_median(struct keyed *cells, int32_t count) {
  const int32_t half = count / 2;
  select_nth(cells, count, half);
  const double median = cells[half].key;
  int32_t below = 0;
  for (int32_t k = 0; k < half; k++)
    if (cells[k].key < median) {
      const struct keyed swapped = cells[below];
      cells[below++] = cells[k];
      cells[k] = swapped;
    }
  return 4 * below >= count ? below : half;
}

static int32_t bisect(const struct bisection *b, int32_t first, int32_t count) {
  struct dissection *tree = b->tree;
  struct keyed *cells = b->cells + first;
  if (count > LEAF_CELLS) {
    const int32_t axis = longer_axis(b, cells, count);
    for (int32_t k = 0; k < count; k++) cells[k].key = b->centres[cells[k].item][axis];
    const int32_t cut = cut_at_median(cells, count);
    const int32_t left = bisect(b, first, cut), right = bisect(b, first + cut, count - cut);
    tree->parent[left] = tree->parent[right] = tree->node_count;
  } else
    for (int32_t k = 0; k < count; k++) {
      tree->order[first + k] = cells[k].item;
      tree->cell_leaf[cells[k].item] = tree->node_count;
    }
  const int64_t last = first + count - 1;
  tree->node_rank[tree->node_count] =
      (int32_t)(last * context_of(b->mesh)->size / b->mesh->cell_count);
  return tree->node_count++;
}

static m2d_status build(m2d_mesh *mesh) {
  SCRATCH(scratch, context_of(mesh));
  struct bisection b = {.mesh = mesh};
  const int32_t n = mesh->cell_count;
  NEW(&scratch, b.cells, n);
  NEW(&scratch, b.centres, n);
  NEW(arena_of(mesh), b.tree, 1);
  NEW(arena_of(mesh), b.tree->parent, 2 * (int64_t)n);
  NEW(arena_of(mesh), b.tree->node_rank, 2 * (int64_t)n);
  NEW(arena_of(mesh), b.tree->cell_leaf, n);
  NEW(arena_of(mesh), b.tree->order, n);
  for (int32_t c = 0; c < n; c++) {
    b.cells[c].item = c;
    find_centre(mesh, c, b.centres[c]);
  }
  bisect(&b, 0, n);
  mesh->dissection = b.tree;
  return M2D_OK;
}

m2d_status mesh_dissection(m2d_mesh *mesh, const struct dissection **dissection) {
  if (!mesh->dissection) TRY(build(mesh));
  *dissection = mesh->dissection;
  return M2D_OK;
}
