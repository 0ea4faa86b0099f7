#include "leaky.h"

#include <math.h>
#include <stdlib.h>

enum { MOST = 40, CORE = 0, OXIDE, WAFER, AIR, REGIONS };
static const char *const names[REGIONS] = {"core", "oxide", "wafer", "air"};

static int32_t read_lines(const char *text, double *lines) {
  int32_t count = 0;
  for (char *end = NULL; *text && count < MOST; text = end + (*end != 0))
    lines[count++] = strtod(text, &end);
  return count;
}

static int32_t region_at(int is_bend, double x, double y) {
  if (fabs(x) < 0.25 && fabs(y - (is_bend ? 0 : 0.11)) < 0.11) return CORE;
  return is_bend ? OXIDE : y < -1 ? WAFER : y < 0 ? OXIDE : AIR;
}

static m2d_status create_grid(m2d_context *context, int is_bend, const char *xs, const char *ys,
                              m2d_mesh **mesh) {
  double x[MOST], y[MOST], xy[MOST * MOST][2];
  int32_t sizes[MOST * MOST], nodes[MOST * MOST][4], members[REGIONS][MOST * MOST];
  int32_t cells = 0, counts[REGIONS] = {0};
  const int32_t row = read_lines(xs, x), rows = read_lines(ys, y);
  for (int32_t v = 0; v < row * rows; v++) {
    const int32_t i = v % row, j = v / row;
    xy[v][0] = x[i];
    xy[v][1] = y[j];
    if (i == row - 1 || j == rows - 1) continue;
    const int32_t region = region_at(is_bend, (x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2);
    members[region][counts[region]++] = cells;
    for (int32_t k = 0; k < 4; k++) nodes[cells][k] = v + (k == 1 || k == 2) + row * (k / 2);
    sizes[cells++] = 4;
  }
  m2d_status status = m2d_mesh_create(context, row * rows, xy[0], cells, sizes, nodes[0], mesh);
  for (int32_t r = 0; !status && r < REGIONS; r++)
    if (counts[r] > 0) status = m2d_mesh_add_region(*mesh, r + 1, names[r], counts[r], members[r]);
  return status;
}

m2d_status leaky_problem(m2d_context *context, int is_bend, const char *script, const char *xs,
                         const char *ys, m2d_problem **problem) {
  const double eps[2][REGIONS] = {{3.5 * 3.5, 1.45 * 1.45, 3.5 * 3.5, 1}, {12.08, 2.085}};
  m2d_mesh *mesh = NULL;
  m2d_status status =
      script ? m2d_mesh_run_geo_with(context, script, 0, M2D_FOR_TOLERANCE, 0, NULL, NULL, &mesh)
             : create_grid(context, is_bend, xs, ys, &mesh);
  if (!status) status = m2d_problem_create(mesh, problem);
  for (int32_t r = 0; !status && r < (is_bend ? WAFER : REGIONS); r++)
    status = m2d_problem_set_material(*problem, M2D_EPS, names[r], eps[is_bend][r], 0);
  if (!status && is_bend) status = m2d_problem_set_bend(*problem, 2);
  const char *open = script ? "boundary" : is_bend ? "right" : "bottom";
  if (!status) status = m2d_problem_set_wall(*problem, open, M2D_OPEN);
  m2d_mesh_destroy(&mesh);
  return status;
}
