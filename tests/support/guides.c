#include "guides.h"

#include "mesh_files.h"

#include <stdlib.h>

enum { CAPACITY = 256 };

static bool lie_inside(const m2d_mesh *mesh, int32_t count, const int32_t *vertices,
                       const double box[4]) {
  for (int32_t k = 0; k < 2 * count; k++) {
    const double x = mesh->xy[vertices[k / 2]][k % 2];
    if (x < box[k % 2] || x > box[2 + k % 2]) return false;
  }
  return true;
}

void name_cells(m2d_mesh *mesh, const char *name, const double box[4]) {
  int32_t cells[CAPACITY], count = 0;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    if (lie_inside(mesh, 3, mesh->cell_vertices[c], box)) cells[count++] = c;
  OK(m2d_mesh_add_region(mesh, mesh->group_count + 1, name, count, cells));
}

void name_edges(m2d_mesh *mesh, const char *name, const double box[4]) {
  int32_t ends[4 * CAPACITY], count = 0;
  for (int32_t k = 0; k < 2 * mesh->edge_count; k++)
    if (lie_inside(mesh, 2, mesh->edge_vertices[k / 2], box))
      ends[count++] = mesh->edge_vertices[k / 2][k % 2];
  OK(m2d_mesh_add_curve(mesh, mesh->group_count + 1, name, count / 2, ends));
}

m2d_mesh *grid_mesh(int32_t nx, const double *x, int32_t ny, const double *y) {
  double xy[CAPACITY][2];
  int32_t sizes[CAPACITY], nodes[3 * CAPACITY], count = 0;
  m2d_mesh *mesh = NULL;
  assert_true(2 * (nx + 1) * (ny + 1) <= CAPACITY);
  for (int32_t v = 0; v < (nx + 1) * (ny + 1); v++) {
    xy[v][0] = x[v % (nx + 1)];
    xy[v][1] = y[v / (nx + 1)];
    if (v % (nx + 1) == nx || v / (nx + 1) == ny) continue;
    const int32_t left = xy[v][0] < 0, above = v + nx + 1;
    const int32_t halves[6] = {v, v + 1, above + !left, v + left, above + 1, above};
    for (int32_t k = 0; k < 6; k++) nodes[count++] = halves[k];
  }
  for (int32_t c = 0; c < CAPACITY; c++) sizes[c] = 3;
  OK(m2d_mesh_create(ctx, (nx + 1) * (ny + 1), xy[0], count / 3, sizes, nodes, &mesh));
  name_edges(mesh, "left", (double[]){x[0], y[0], x[0], y[ny]});
  name_edges(mesh, "right", (double[]){x[nx], y[0], x[nx], y[ny]});
  name_edges(mesh, "bottom", (double[]){x[0], y[0], x[nx], y[0]});
  name_edges(mesh, "top", (double[]){x[0], y[ny], x[nx], y[ny]});
  return mesh;
}

m2d_mesh *rectangle_mesh(double a, double b) {
  m2d_mesh *mesh = grid_mesh(2, (double[]){0, a / 2, a}, 2, (double[]){0, b / 2, b});
  name_cells(mesh, "lower", (double[]){0, 0, a, b / 2});
  return mesh;
}

m2d_problem *corner_problem(double unit) {
  AUTO m2d_mesh *mesh = rectangle_mesh(unit, unit);
  name_cells(mesh, "corner", (double[]){0, 0, unit / 2, unit / 2});
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, "corner", 2.25, 0));
  OK(m2d_problem_set_wall(problem, "bottom", M2D_PMC));
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  return problem;
}

m2d_problem *coupled_strips(double eps) {
  AUTO m2d_mesh *mesh =
      grid_mesh(6, (double[]){-3, -1.5, -0.5, 0, 0.5, 1.5, 3}, 2, (double[]){0, 1, 3});
  name_cells(mesh, "substrate", (double[]){-3, 0, 3, 1});
  name_edges(mesh, "first", (double[]){-1.5, 1, -0.5, 1});
  name_edges(mesh, "second", (double[]){0.5, 1, 1.5, 1});
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, "substrate", eps, 0));
  OK(m2d_problem_set_wall(problem, "first", M2D_PEC));
  OK(m2d_problem_set_wall(problem, "second", M2D_PEC));
  return problem;
}

m2d_problem *parallel_plates(double thickness) {
  AUTO m2d_mesh *mesh =
      grid_mesh(1, (double[]){0, 2}, 1 + (thickness > 0), (double[]){0, 1, 1 + thickness});
  if (thickness > 0) name_cells(mesh, "plate", (double[]){0, 1, 2, 1 + thickness});
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_unit(problem, "mm"));
  OK(m2d_problem_set_wall(problem, "left", M2D_PMC));
  OK(m2d_problem_set_wall(problem, "right", M2D_PMC));
  if (thickness > 0) OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  OK(thickness > 0 ? m2d_problem_set_conductivity(problem, "plate", 5.8e7)
                   : m2d_problem_set_wall_conductivity(problem, NULL, 5.8e7));
  OK(m2d_problem_add_line(problem, thickness > 0 ? "plate" : "top"));
  return problem;
}

m2d_method *method_within(double tolerance) {
  m2d_method *method = method_of("auto", NULL, 0);
  OK(m2d_method_set_tolerance(method, tolerance));
  return method;
}

m2d_result *modes_of(m2d_problem *problem, const m2d_method *method, double wavelength,
                     int32_t count) {
  m2d_result *result = NULL;
  OK(m2d_solve_modes(problem, method, count, wavelength, &result));
  return result;
}

double complex mode_value(const m2d_result *result, int32_t index, const char *name) {
  double value[2];
  OK(m2d_result_get_named_value(result, index, name, value));
  return value[0] + value[1] * I;
}

double complex mode_overlap(const m2d_result *a, int32_t i, const m2d_result *b, int32_t j) {
  double value[2];
  OK(m2d_mode_overlap(a, i, b, j, value));
  return value[0] + value[1] * I;
}

static int descending(const void *a, const void *b) {
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

void check_spectrum(m2d_problem *problem, double wavelength, double tolerance, int32_t count,
                    double *squares, int32_t known) {
  AUTO m2d_method *method = method_within(tolerance);
  AUTO m2d_result *result = modes_of(problem, method, wavelength, count);
  qsort(squares, (size_t)known, sizeof *squares, descending);
  for (int32_t i = 0; i < count; i++) {
    m2d_mode_kind kind = -1;
    double error = 1;
    OK(m2d_result_get_error_estimate(result, i, &error));
    OK(m2d_mode_get_kind(result, i, &kind));
    BETWEEN(error, 0, tolerance);
    CLOSE_COMPLEX(mode_value(result, i, "n_eff"), csqrt(squares[i]), error + 1e-13);
    assert_int_equal(kind, squares[i] > 0 ? M2D_MODE_PROPAGATING : M2D_MODE_EVANESCENT);
  }
}

m2d_problem *concentric(double inner, double outer, bool filled) {
  AUTO m2d_mesh *mesh = NULL;
  OK(run_script(0, &mesh,
                "r[] = {%.17g, %.17g}; Point(9) = {0, 0, 0};\n"
                "For k In {0:1}\n"
                "For i In {1:4}\n"
                "Point(4*k+i) = {r[k] * Cos(i*Pi/2), r[k] * Sin(i*Pi/2), 0, 0.7 * r[k]};\n"
                "EndFor\n"
                "For i In {1:4}\n Circle(4*k+i) = {4*k+i, 9, 4*k+i%%4+1};\n EndFor\n"
                "Curve Loop(k+1) = {4*k+1:4*k+4};\n"
                "EndFor\n"
                "Plane Surface(2) = {2, 1}; Physical Surface(\"ring\") = {2};\n%s\n",
                inner, outer,
                filled ? "Plane Surface(1) = {1}; Physical Surface(\"core\") = {1};" : ""));
  return problem_on(mesh);
}

m2d_problem *open_slab(void) {
  AUTO m2d_mesh *mesh = grid_mesh(4, (double[]){-1, -0.5, 0, 0.5, 1}, 1, (double[]){0, 0.3});
  name_cells(mesh, "core", (double[]){-0.5, 0, 0.5, 0.3});
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_index(problem, NULL, 1.45, 0));
  OK(m2d_problem_set_index(problem, "core", 1.7, 0));
  OK(m2d_problem_set_wall(problem, "left", M2D_OPEN));
  OK(m2d_problem_set_wall(problem, "right", M2D_OPEN));
  return problem;
}

m2d_problem *open_square(double complex eps) {
  const double lines[] = {-1, -0.5, 0, 0.5, 1};
  AUTO m2d_mesh *mesh = grid_mesh(4, lines, 4, lines);
  name_cells(mesh, "core", (double[]){-0.5, -0.5, 0.5, 0.5});
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, "core", creal(eps), cimag(eps)));
  OK(m2d_problem_set_wall(problem, "boundary", M2D_OPEN));
  return problem;
}
