#include "mesh/check.h"

enum { STEPS_PER_DEGREE = 3, MAX_STEPS = 12 }; // of the lattice that samples a curved cell
static const double LEAST_JACOBIAN = 1e-13;    // over the squared diameter; less may be rounding
static const double LEAST_DIAMETER = 1e-60;    // keeps products of lengths from underflowing

// On a straight cell the extremes lie at vertices.
struct jacobian_range cell_jacobian_range(const struct cell_map *map) {
  const int32_t n = map->degree == 1 ? 1 : MIN_OF(STEPS_PER_DEGREE * map->degree, MAX_STEPS);
  struct jacobian_range range = {.least = HUGE_VAL, .greatest = -HUGE_VAL};
  for (int32_t j = 0; j <= n; j++)
    for (int32_t i = 0; i <= (map->shape == M2D_TRIANGLE ? n - j : n); i++) {
      struct frame frame;
      cell_map_frame(map, (const double[]){(double)i / n, (double)j / n}, &frame);
      range.least = MIN_OF(range.least, frame.determinant);
      range.greatest = MAX_OF(range.greatest, frame.determinant);
      if (map->affine) return range;
    }
  return range;
}

m2d_status mesh_check_cells(const m2d_mesh *mesh) {
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct cell_map map;
    cell_map_init(&map, mesh, c);
    const double diameter = cell_map_diameter(&map), least = cell_jacobian_range(&map).least;
    const double noise =
        diameter * (edge_noise(mesh, mesh->cell_edges[c][0]) + LEAST_JACOBIAN * diameter);
    if (least > noise && diameter > LEAST_DIAMETER) continue;
    return FAIL(context_of(mesh), M2D_ERROR_MESH,
                "cell %d near (%g, %g) is %s; mesh that part again", c, map.origin[0],
                map.origin[1],
                least >= -noise   ? "degenerate: its Jacobian vanishes"
                : map.degree == 1 ? "inverted: a quadrilateral must be convex"
                                  : "inverted: a curved side folds it over");
  }
  return M2D_OK;
}
