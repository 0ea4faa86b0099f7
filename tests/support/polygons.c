#include "polygons.h"

#include "mesh/corner.h"
#include "mesh/grade.h"

#include <string.h>

m2d_mesh *tiles(const char *picture, int32_t levels) {
  enum { MOST = 128 };
  const int32_t width = (int32_t)strcspn(picture, "|") + 1, length = (int32_t)strlen(picture);
  int32_t sizes[2 * MOST], nodes[2 * MOST][3], count = 0;
  double xy[MOST][2];
  assert_true(length + width <= MOST);
  for (int32_t k = 0; k < length + width; k++) {
    const int32_t row = k / width;
    xy[k][0] = k % width;
    xy[k][1] = row;
    for (int32_t half = 0; k < length && picture[k] == '#' && half < 2; half++) {
      memcpy(nodes[count], (int32_t[]){k, half ? k + width + 1 : k + 1, k + width + !half},
             sizeof nodes[0]);
      sizes[count++] = 3;
    }
  }
  AUTO m2d_mesh *coarse = NULL;
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, length + width, xy[0], count, sizes, nodes[0], &coarse));
  OK(m2d_mesh_refine(coarse, levels, &mesh));
  return mesh;
}

m2d_mesh *fan(double direction, double opening, int32_t levels) {
  const int32_t count = (int32_t)ceil(opening / 1.1);
  int32_t sizes[6], nodes[6][3], rim[6][2];
  double xy[8][2] = {{0, 0}};
  for (int32_t k = 0; k <= count; k++) {
    const double angle = direction + (k == count && opening == 2 * PI ? 0 : opening * k / count);
    xy[k + 1][0] = cos(angle);
    xy[k + 1][1] = sin(angle);
    if (k == count) break;
    memcpy(nodes[k], (int32_t[]){0, k + 1, k + 2}, sizeof nodes[0]);
    memcpy(rim[k], nodes[k] + 1, sizeof rim[0]);
    sizes[k] = 3;
  }
  AUTO m2d_mesh *coarse = NULL;
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, count + 2, xy[0], count, sizes, nodes[0], &coarse));
  OK(m2d_mesh_add_curve(coarse, 1, "first", 1, (int32_t[]){0, 1}));
  OK(m2d_mesh_add_curve(coarse, 2, "second", 1, (int32_t[]){0, count + 1}));
  OK(m2d_mesh_add_curve(coarse, 3, "rim", count, rim[0]));
  OK(m2d_mesh_refine(coarse, levels, &mesh));
  return mesh;
}

static int32_t depth_at(const m2d_mesh *mesh, int32_t vertex, uint8_t flags, int32_t layers) {
  double angle = 0;
  if (!flags || flags & CORNER_SHARP) return flags ? layers : 0;
  for (int32_t k = 0; k < 4 * mesh->cell_count; k++)
    if (mesh->cell_vertices[k / 4][k % 4] == vertex) angle += cell_angle(mesh, k / 4, k % 4);
  return angle > 1.6 && angle < 3.1 ? layers / 3 : 0;
}

m2d_mesh *graded_to_corners(m2d_mesh *triangles, int32_t layers) {
  SCRATCH(scratch, ctx);
  AUTO m2d_mesh *isolated = NULL;
  m2d_mesh *graded = NULL;
  const int32_t count = triangles->vertex_count;
  const uint8_t *flags = NULL;
  bool *marked = arena_allocate(&scratch, count, sizeof *marked);
  int32_t *depths = arena_allocate(&scratch, count, sizeof *depths);
  OK(mesh_corner_flags(triangles, &flags));
  for (int32_t v = 0; v < count; v++) {
    depths[v] = depth_at(triangles, v, flags[v], layers);
    marked[v] = depths[v] > 0;
  }
  OK(mesh_isolate(triangles, marked, LAYER_DETOUR, &isolated));
  OK(mesh_grade(isolated, count, depths, &graded));
  return graded;
}

int32_t coefficients_in(const m2d_singularities *list, int32_t index,
                        double complex gamma[MOST_TERMS]) {
  int32_t count = 0;
  OK(m2d_singularities_get_count(list, &count, NULL));
  assert_true(count <= MOST_TERMS);
  for (int32_t t = 0; t < count; t++)
    OK(m2d_singularities_get_coefficient(list, index, t, (double *)&gamma[t]));
  return count;
}

int32_t solve_and_extract(m2d_problem *problem, const m2d_method *method, double complex omega2,
                          m2d_field **field, double complex gamma[MOST_TERMS]) {
  AUTO m2d_result *result = NULL;
  AUTO m2d_singularities *list = NULL;
  OK(m2d_solve_source(problem, method, creal(omega2), cimag(omega2), &result));
  OK(m2d_singularities_extract(problem, result, &list));
  if (field) OK(m2d_result_get_field(result, 0, field));
  return coefficients_in(list, 0, gamma);
}

double largest_difference(int32_t count, const double complex *a, const double complex *b) {
  double largest = 0;
  for (int32_t k = 0; k < count; k++)
    if (!(cabs(a[k] - b[k]) <= largest) && !isnan(largest)) largest = cabs(a[k] - b[k]);
  return largest;
}
