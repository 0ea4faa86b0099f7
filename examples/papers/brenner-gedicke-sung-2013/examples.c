#include "examples.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

const char *const example_names[EXAMPLE_COUNT] = {"square", "lshape", "frame"};

double example_omega2(enum example example) { return example == LSHAPE ? 1 : -1; }

// u, xi = curl u, f and curl f at one point.
struct state {
  double u[2], xi, f[2], curl_f;
};

static struct state on_square(double x, double y) {
  const double k = 1 + M_PI * M_PI, xi = M_PI * (cos(M_PI * x) - cos(M_PI * y));
  const double u[2] = {sin(M_PI * y), sin(M_PI * x)};
  return (struct state){{u[0], u[1]}, xi, {k * u[0], k * u[1]}, k * xi};
}

// (1 - t^2)^2 and its derivatives.
static void cut_off(double t, double d[5]) {
  d[0] = (1 - t * t) * (1 - t * t);
  d[1] = 4 * t * (t * t - 1);
  d[2] = 12 * t * t - 4;
  d[3] = 24 * t;
  d[4] = 24;
}

// u = Curl(g b) for the harmonic g = r^(2/3) cos(2 theta / 3 - pi / 3) and the cut-off b = X(x)
// Y(y). The terms with the Laplacian of g are left out: they would cancel only to rounding.
static struct state on_lshape(double x, double y) {
  const double theta = atan2(x - y, -x - y) + 1.25 * M_PI; // the cut lies in the missing quadrant
  const double complex z = x + y * I, w = cbrt(x * x + y * y) * cexp(I * (2 * theta - M_PI) / 3);
  const double complex w1 = 2 * w / (3 * z), w2 = -w1 / (3 * z);
  const double g = creal(w), gx = creal(w1), gy = -cimag(w1), gxx = creal(w2), gxy = -cimag(w2);
  double X[5], Y[5];
  cut_off(x, X);
  cut_off(y, Y);
  const double b = X[0] * Y[0], bx = X[1] * Y[0], by = X[0] * Y[1];
  const double bxx = X[2] * Y[0], bxy = X[1] * Y[1], byy = X[0] * Y[2], lap = bxx + byy;
  const double lap_x = X[3] * Y[0] + X[1] * Y[2], lap_y = X[2] * Y[1] + X[0] * Y[3];
  const double lap_lap = X[4] * Y[0] + 2 * X[2] * Y[2] + X[0] * Y[4];
  const double u[2] = {gy * b + g * by, -gx * b - g * bx}, xi = -2 * (gx * bx + gy * by) - g * lap;
  const double xi_x = -2 * (gxx * bx + gx * bxx + gxy * by + gy * bxy) - gx * lap - g * lap_x;
  const double xi_y = -2 * (gxy * bx + gx * bxy - gxx * by + gy * byy) - gy * lap - g * lap_y;
  const double minus_lap_xi =
      4 * (gxx * (bxx - byy) + 2 * gxy * bxy + gx * lap_x + gy * lap_y) + g * lap_lap;
  return (struct state){{u[0], u[1]}, xi, {xi_y - u[0], -xi_x - u[1]}, minus_lap_xi - xi};
}

// Only the source is known.
static struct state on_frame(double x, double y) {
  const bool in_triangle = x > 3 && y > x;
  return (struct state){.f = {in_triangle ? 1 + x : 0, in_triangle ? 0 : 1 + y}};
}

enum part { SOLUTION, SOLUTION_CURL, SOURCE, SOURCE_CURL, PART_COUNT };

struct formula {
  struct state (*state)(double x, double y);
  enum part part;
};

static int32_t evaluate(int32_t count, const double *xy, int32_t region, double *values,
                        void *user) {
  const struct formula *formula = user;
  (void)region;
  for (int32_t k = 0; k < count; k++, xy += 2) {
    const struct state s = formula->state(xy[0], xy[1]);
    const double *parts[PART_COUNT] = {s.u, &s.xi, s.f, &s.curl_f};
    for (int32_t c = 0; c < (formula->part % 2 ? 1 : 2); c++, values += 2)
      *values = parts[formula->part][c];
  }
  return 0;
}

static m2d_status field_with_curl(m2d_context *context, enum example example, enum part part,
                                  m2d_field **field) {
  static struct state (*const states[EXAMPLE_COUNT])(double, double) = {on_square, on_lshape,
                                                                        on_frame};
  static struct formula formulas[EXAMPLE_COUNT][PART_COUNT];
  struct formula *pair = &formulas[example][part];
  PAPER_AUTO(field, value);
  PAPER_AUTO(field, curl);
  for (int k = 0; k < 2; k++) pair[k] = (struct formula){states[example], part + k};
  PAPER_TRY(m2d_field_create_callback(context, 2, evaluate, &pair[0], &value));
  PAPER_TRY(m2d_field_create_callback(context, 1, evaluate, &pair[1], &curl));
  return m2d_field_with_derivative(value, M2D_CURL, curl, field);
}

m2d_status example_solution(m2d_context *context, enum example example, m2d_field **solution) {
  return field_with_curl(context, example, SOLUTION, solution);
}

// (-1,1)^2 less [0,1]^2, for n a power of two. The built-in L-shape lacks another quadrant.
static m2d_status create_lshape(m2d_context *context, int n, m2d_mesh **mesh) {
  static const double xy[] = {-1, -1, 0, -1, 1, -1, -1, 0, 0, 0, 1, 0, -1, 1, 0, 1};
  static const int32_t sizes[] = {3, 3, 3, 3, 3, 3};
  static const int32_t nodes[] = {0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4, 3, 4, 7, 3, 7, 6};
  PAPER_AUTO(mesh, coarse);
  PAPER_TRY(m2d_mesh_create(context, 8, xy, 6, sizes, nodes, &coarse));
  return m2d_mesh_refine(coarse, (int32_t)lround(log2(n)), mesh);
}

m2d_status example_problem(m2d_context *context, enum example example, int n,
                           m2d_problem **problem) {
  PAPER_AUTO(mesh, mesh);
  PAPER_AUTO(field, f);
  PAPER_TRY(example == LSHAPE
                ? create_lshape(context, n, &mesh)
                : m2d_mesh_create_domain(context, example_names[example], n, M2D_TRIANGLE, &mesh));
  PAPER_TRY(field_with_curl(context, example, SOURCE, &f));
  PAPER_TRY(m2d_problem_create(mesh, problem));
  return m2d_problem_set_source(*problem, f);
}

// The cells of the coarsest frame whose coordinate `axis` exceeds 2.
static m2d_status add_half(m2d_mesh *mesh, int axis, const char *name) {
  enum { CELLS = 24 };
  int32_t cells[CELLS], count = 0;
  for (int32_t c = 0; c < CELLS; c++) {
    double centre[2];
    PAPER_TRY(m2d_mesh_map(mesh, c, 1, (double[]){1.0 / 3, 1.0 / 3}, centre));
    if (centre[axis] > 2) cells[count++] = c;
  }
  return m2d_mesh_add_region(mesh, 10 + axis, name, count, cells);
}

// How often to halve the cells at a point: most at the inner corners, less where the jump of the
// source meets the outer wall, and once everywhere.
static int depth_at(const double x[2]) {
  const double a = fabs(x[0] - 2), b = fabs(x[1] - 2);
  if (a == 1 && b == 1) return 13;
  if (x[1] == 4 && (x[0] == 3 || x[0] == 4)) return 9;
  return a == round(a) && b == round(b);
}

static m2d_status grade_once(m2d_mesh *mesh, int level, m2d_mesh **graded) {
  int64_t cells = 0;
  PAPER_TRY(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  uint8_t *marked = calloc((size_t)cells, 1);
  m2d_status status = marked ? M2D_OK : M2D_ERROR_MEMORY;
  for (int32_t c = 0; c < cells && !status; c++) {
    double x[3][2];
    status = m2d_mesh_map(mesh, c, 3, (double[]){0, 0, 1, 0, 0, 1}, x[0]);
    for (int k = 0; k < 3 && !status; k++) marked[c] |= depth_at(x[k]) > level;
  }
  if (!status) status = m2d_mesh_refine_marked(mesh, marked, graded);
  free(marked);
  return status;
}

m2d_status example_graded_frame(m2d_context *context, bool materials, m2d_problem **problem) {
  PAPER_AUTO(mesh, mesh);
  PAPER_AUTO(problem, plain);
  PAPER_TRY(example_problem(context, FRAME, 1, &plain));
  PAPER_TRY(m2d_mesh_create_domain(context, "frame", 1, M2D_TRIANGLE, &mesh));
  if (materials) {
    PAPER_TRY(add_half(mesh, 0, "east"));
    PAPER_TRY(add_half(mesh, 1, "north"));
  }
  for (int level = 0; level < depth_at((double[]){1, 1}); level++) {
    PAPER_AUTO(mesh, coarse);
    coarse = mesh;
    mesh = NULL;
    PAPER_TRY(grade_once(coarse, level, &mesh));
  }
  PAPER_TRY(m2d_problem_copy(plain, mesh, problem));
  if (!materials) return M2D_OK;
  PAPER_TRY(m2d_problem_set_material(*problem, M2D_EPS, "east", 4, 0));
  return m2d_problem_set_material(*problem, M2D_MU, "north", 2, 0);
}
