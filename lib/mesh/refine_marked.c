// Red-green-blue refinement. A triangle's reference edge is its longest, so meshes need no history:
// children are similar to their parent or come from Rivara's longest-edge partitions, which keep
// half of the smallest angle however often they are repeated.
#include "mesh/geometry.h"
#include "mesh/subdivide.h"

struct closure {
  const m2d_mesh *mesh;
  double *cuts;
  int32_t *pending, count; // cut edges whose cells have yet to follow
  bool deep;               // a new vertex may need more digits than a double has
};

// Of sides that differ by rounding alone, the first.
static int32_t reference_side(const m2d_mesh *mesh, int32_t cell) {
  int32_t best = 0;
  double longest = 0;
  for (int32_t k = 0; k < 3; k++) {
    const double length = edge_length(mesh, mesh->cell_edges[cell][k]);
    if (length <= longest * (1 + 1e-9)) continue;
    longest = length;
    best = k;
  }
  return best;
}

static void cut(struct closure *c, int32_t edge) {
  if (c->cuts[edge] != 0) return;
  const double *x = c->mesh->xy[c->mesh->edge_vertices[edge][0]];
  c->deep |= edge_length(c->mesh, edge) < 1e-10 * (fabs(x[0]) + fabs(x[1]));
  c->cuts[edge] = 0.5;
  c->pending[c->count++] = edge;
}

// A triangle with any cut side has its reference edge cut. Each edge is pending once.
static void close_marking(struct closure *c) {
  const m2d_mesh *mesh = c->mesh;
  while (c->count > 0) {
    const int32_t *cells = mesh->edge_cells[c->pending[--c->count]];
    for (int32_t k = 0; k < 2; k++)
      if (cells[k] >= 0 && cell_shape(mesh, cells[k]) == M2D_TRIANGLE)
        cut(c, mesh->cell_edges[cells[k]][reference_side(mesh, cells[k])]);
  }
}

// By the set of cut sides, with the reference edge as side 0.
static const struct pattern triangle_patterns[8] = {
    [0] = {1, {{0, 1, 2, -1}}, {0, 0}},
    [1] = {2, {{0, 4, 2, -1}, {4, 1, 2, -1}}, {0, 0}},                               // green
    [3] = {3, {{0, 4, 2, -1}, {4, 1, 5, -1}, {4, 5, 2, -1}}, {0, 0}},                // blue
    [5] = {3, {{0, 4, 6, -1}, {4, 2, 6, -1}, {4, 1, 2, -1}}, {0, 0}},                // blue
    [7] = {4, {{0, 4, 6, -1}, {4, 1, 5, -1}, {6, 5, 2, -1}, {5, 6, 4, -1}}, {0, 0}}, // red
};

// Up to a rotation. Only a cut in four keeps quadrilaterals, so they cannot grow thin.
static const struct pattern quadrilateral_patterns[16] = {
    [0] = {1, {{0, 1, 2, 3}}, {0, 0}},
    [1] = {3, {{0, 4, 3, -1}, {4, 1, 2, -1}, {4, 2, 3, -1}}, {0, 0}},
    [3] = {4, {{0, 4, 3, -1}, {4, 1, 5, -1}, {5, 2, 3, -1}, {4, 5, 3, -1}}, {0, 0}},
    [5] = {4, {{0, 4, 6, -1}, {0, 6, 3, -1}, {4, 1, 6, -1}, {1, 2, 6, -1}}, {0, 0}},
    [7] = {5, {{0, 4, 6, -1}, {0, 6, 3, -1}, {4, 1, 5, -1}, {5, 2, 6, -1}, {4, 5, 6, -1}}, {0, 0}},
    [15] = {4, {{0, 4, 8, 7}, {4, 1, 5, 8}, {8, 5, 2, 6}, {7, 8, 6, 3}}, {0.5, 0.5}},
};

// Bit k tells whether side first + k is cut.
static uint32_t cut_sides(const struct closure *c, int32_t cell, int32_t first) {
  const m2d_shape shape = cell_shape(c->mesh, cell);
  uint32_t sides = 0;
  for (int32_t k = 0; k < shape; k++)
    if (c->cuts[c->mesh->cell_edges[cell][(first + k) % shape]] != 0) sides |= 1U << k;
  return sides;
}

static void choose_pattern(const m2d_mesh *mesh, int32_t cell, const void *user,
                           struct pattern *pattern) {
  const m2d_shape shape = cell_shape(mesh, cell);
  const struct pattern *patterns =
      shape == M2D_TRIANGLE ? triangle_patterns : quadrilateral_patterns;
  uint32_t sides = cut_sides(user, cell, 0);
  int32_t turn = 0;
  if (shape == M2D_TRIANGLE && sides != 0 && sides != 7)
    sides = cut_sides(user, cell, turn = reference_side(mesh, cell));
  while (patterns[sides].count == 0) sides = cut_sides(user, cell, ++turn);
  *pattern = patterns[sides];
  for (int32_t i = 0; turn > 0 && i < pattern->count; i++)
    for (int32_t k = 0; k < 3; k++) {
      int8_t *point = &pattern->children[i][k];
      *point = (int8_t)(*point / SIDE_POINT * SIDE_POINT + (*point % SIDE_POINT + turn) % shape);
    }
}

m2d_status m2d_mesh_refine_marked(m2d_mesh *mesh, const uint8_t *marked, m2d_mesh **refined) {
  HAND_OUT(mesh, refined);
  NOT_NULL(context_of(mesh), marked);
  SCRATCH(scratch, context_of(mesh));
  struct closure closure = {.mesh = mesh};
  NEW(&scratch, closure.cuts, mesh->edge_count);
  NEW(&scratch, closure.pending, mesh->edge_count);
  TRY(progress(context_of(mesh), "refining", -1));
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; marked[c] && k < cell_shape(mesh, c); k++)
      cut(&closure, mesh->cell_edges[c][k]);
  close_marking(&closure);
  return mesh_subdivide(mesh, closure.cuts, choose_pattern, &closure, closure.deep, refined);
}
