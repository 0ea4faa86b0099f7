#include "mesh/bisect.h"

#include "mesh/geometry.h"

// Indexed by the cut sides, as bits, with the longest of them as side 0.
static const struct pattern triangle_patterns[8] = {
    [0] = {1, {{0, 1, 2, -1}}},
    [1] = {2, {{0, 4, 2, -1}, {4, 1, 2, -1}}},                               // green
    [3] = {3, {{0, 4, 2, -1}, {4, 1, 5, -1}, {4, 5, 2, -1}}},                // blue
    [5] = {3, {{0, 4, 6, -1}, {4, 2, 6, -1}, {4, 1, 2, -1}}},                // blue
    [7] = {4, {{0, 4, 6, -1}, {4, 1, 5, -1}, {6, 5, 2, -1}, {5, 6, 4, -1}}}, // red
};

// Likewise, up to a rotation. Only a cut in four makes quadrilaterals, so they cannot grow thin.
static const struct pattern quadrilateral_patterns[16] = {
    [0] = {1, {{0, 1, 2, 3}}},
    [1] = {3, {{0, 4, 3, -1}, {4, 1, 2, -1}, {4, 2, 3, -1}}},
    [3] = {4, {{0, 4, 3, -1}, {4, 1, 5, -1}, {5, 2, 3, -1}, {4, 5, 3, -1}}},
    [5] = {4, {{0, 4, 6, -1}, {0, 6, 3, -1}, {4, 1, 6, -1}, {1, 2, 6, -1}}},
    [7] = {5, {{0, 4, 6, -1}, {0, 6, 3, -1}, {4, 1, 5, -1}, {5, 2, 6, -1}, {4, 5, 6, -1}}},
    [15] = {4, {{0, 4, 8, 7}, {4, 1, 5, 8}, {8, 5, 2, 6}, {7, 8, 6, 3}}, .has_inner_point = true},
};

struct pattern pattern_unchanged(const m2d_mesh *mesh, int32_t cell) {
  return cell_shape(mesh, cell) == M2D_TRIANGLE ? triangle_patterns[0] : quadrilateral_patterns[0];
}

struct pattern pattern_turned(struct pattern pattern, m2d_shape shape, int32_t by) {
  for (int32_t i = 0; i < pattern.count; i++)
    for (int32_t k = 0; k < 4; k++) {
      int8_t *point = &pattern.children[i][k];
      if (*point >= 0)
        *point = (int8_t)(*point / SIDE_POINT * SIDE_POINT + (*point % SIDE_POINT + by) % shape);
    }
  return pattern;
}

int32_t longest_side(const m2d_mesh *mesh, int32_t cell, uint32_t sides) {
  const double tie = 1e-9; // a relative difference that may be rounding alone
  int32_t best = 0;
  double longest = 0;
  for (int32_t k = 0; k < 3; k++) {
    const double length = sides >> k & 1 ? edge_length(mesh, mesh->cell_edges[cell][k]) : 0;
    if (length <= longest * (1 + tie)) continue;
    longest = length;
    best = k;
  }
  return best;
}

uint32_t cut_sides(const m2d_mesh *mesh, int32_t cell, const double *cuts) {
  uint32_t sides = 0;
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++)
    if (cuts[mesh->cell_edges[cell][k]] != 0) sides |= 1U << k;
  return sides;
}

uint32_t sides_counted_from(uint32_t sides, m2d_shape shape, int32_t first) {
  return (sides | sides << shape) >> first & ((1U << shape) - 1);
}

struct pattern join_cuts(const m2d_mesh *mesh, int32_t cell, const void *cuts) {
  const m2d_shape shape = cell_shape(mesh, cell);
  const struct pattern *patterns =
      shape == M2D_TRIANGLE ? triangle_patterns : quadrilateral_patterns;
  const uint32_t sides = cut_sides(mesh, cell, cuts);
  int32_t turn = shape == M2D_TRIANGLE && sides != ALL_SIDES ? longest_side(mesh, cell, sides) : 0;
  while (patterns[sides_counted_from(sides, shape, turn)].count == 0) turn++;
  const struct pattern pattern = patterns[sides_counted_from(sides, shape, turn)];
  return turn > 0 ? pattern_turned(pattern, shape, turn) : pattern;
}

m2d_status mesh_cut_edges(const m2d_mesh *mesh, const double *cuts, bool deep, m2d_mesh **refined) {
  return mesh_subdivide(mesh, cuts, join_cuts, cuts, deep, refined);
}
