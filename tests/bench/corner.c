#include "corner.h"

#include <math.h>
#include <stddef.h>

enum { MOST = 16, LINES = 2 * MOST + 1 };

static double line(int32_t i, int32_t n, double power) {
  return (1 + copysign(pow(fabs((double)(i - n) / n), power), i - n)) / 2;
}

static m2d_status create_mesh(m2d_context *context, int32_t n, double power, m2d_mesh **mesh) {
  double xy[LINES * LINES][2];
  int32_t sizes[LINES * LINES], nodes[LINES * LINES][4], inside[MOST * MOST], walls[4 * MOST][2];
  const int32_t row = 2 * n + 1;
  int32_t cells = 0, filled = 0, edges = 0;
  for (int32_t v = 0; v < row * row; v++) {
    const int32_t i = v % row, j = v / row;
    xy[v][0] = line(i, n, power);
    xy[v][1] = line(j, n, power);
    if (i == 2 * n) continue;
    if (j == 0 || j == 2 * n) walls[edges][0] = v, walls[edges++][1] = v + 1;
    if (j == 2 * n) continue;
    if (i < n && j < n) inside[filled++] = cells;
    for (int32_t k = 0; k < 4; k++) nodes[cells][k] = v + (k == 1 || k == 2) + row * (k / 2);
    sizes[cells++] = 4;
  }
  m2d_status status = m2d_mesh_create(context, row * row, xy[0], cells, sizes, nodes[0], mesh);
  if (!status) status = m2d_mesh_add_region(*mesh, 1, "corner", filled, inside);
  return status ? status : m2d_mesh_add_curve(*mesh, 1, "magnetic", edges, walls[0]);
}

m2d_status corner_problem(m2d_context *context, int32_t n, double power, m2d_problem **problem) {
  m2d_mesh *mesh = NULL;
  m2d_status status =
      n < 1 || n > MOST ? M2D_ERROR_ARGUMENT : create_mesh(context, n, power, &mesh);
  if (!status) status = m2d_problem_create(mesh, problem);
  if (!status) status = m2d_problem_set_material(*problem, M2D_EPS, "corner", 2.25, 0);
  if (!status) status = m2d_problem_set_wall(*problem, "magnetic", M2D_PMC);
  m2d_mesh_destroy(&mesh);
  return status;
}
