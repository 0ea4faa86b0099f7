#include "../support/fixtures.h"

#include <string.h>

static double complex omega2, loss;

static m2d_method *hodge(int32_t order, bool divergence_free) {
  m2d_method *method = method_of("hodge", NULL, order);
  OK(m2d_method_set_parameter(method, "divergence_free", divergence_free));
  return method;
}

// E = (y^2 cos x, sin(x - 2y)), eps = [3, x/2; x/2, 2 + y] (1 + loss), mu = (1 + loss) / (2 + x).
static void field(double x, double y, double complex *v) {
  v[0] = y * y * cos(x);
  v[1] = sin(x - 2 * y);
}
static void curl(double x, double y, double complex *v) { v[0] = cos(x - 2 * y) - 2 * y * cos(x); }
static void eps(double x, double y, double complex *v) {
  v[0] = 3 * (1 + loss);
  v[1] = x / 2 * (1 + loss);
  v[2] = (2 + y) * (1 + loss);
}
static void mu(double x, double y __attribute__((unused)), double complex *v) {
  v[0] = (1 + loss) / (2 + x);
}
static void current(double x, double y, double complex *v) {
  double complex e[2], m[3], c;
  field(x, y, e);
  eps(x, y, m);
  curl(x, y, &c);
  const double dx = 2 * y * sin(x) - sin(x - 2 * y), dy = 2 * sin(x - 2 * y) - 2 * cos(x);
  v[0] = (2 + x) * dy / (1 + loss) - omega2 * (m[0] * e[0] + m[1] * e[1]);
  v[1] = -((2 + x) * dx + c) / (1 + loss) - omega2 * (m[1] * e[0] + m[2] * e[1]);
}
static void charge(double x, double y, double complex *v) {
  v[0] = (1 + loss) * (-3 * y * y * sin(x) + 1.5 * sin(x - 2 * y) + x * y * cos(x) +
                       (x / 2 - 4 - 2 * y) * cos(x - 2 * y));
}

// The potentials of that field are singular at the corners. Those of this one are smooth:
// E = Curl sin(x - 2y) / eps + grad(sin(pi x) sin(pi y)), with eps = mu = 2 (1 + loss).
static void smooth_field(double x, double y, double complex *v) {
  v[0] = -cos(x - 2 * y) / (1 + loss) + PI * cos(PI * x) * sin(PI * y);
  v[1] = -cos(x - 2 * y) / (2 + 2 * loss) + PI * sin(PI * x) * cos(PI * y);
}
static void smooth_curl(double x, double y, double complex *v) {
  v[0] = 2.5 * sin(x - 2 * y) / (1 + loss);
}
static void smooth_material(double x __attribute__((unused)), double y __attribute__((unused)),
                            double complex *v) {
  v[0] = 2 + 2 * loss;
}
static void smooth_current(double x, double y, double complex *v) {
  smooth_field(x, y, v);
  for (int32_t k = 0; k < 2; k++)
    v[k] =
        (k - 2) * 1.25 * cos(x - 2 * y) / (1 + loss) / (1 + loss) - omega2 * (2 + 2 * loss) * v[k];
}
static void smooth_charge(double x, double y, double complex *v) {
  v[0] = -4 * (1 + loss) * PI * PI * sin(PI * x) * sin(PI * y);
}

struct closed_form {
  formula field, curl, eps, mu, current, charge;
  int32_t eps_components;
};
static const struct closed_form general = {field, curl, eps, mu, current, charge, 3};
static const struct closed_form smooth = {
    smooth_field, smooth_curl, smooth_material, smooth_material, smooth_current, smooth_charge, 1};

static void measure_errors(const struct closed_form *c, m2d_mesh *mesh, int32_t order,
                           double errors[2]) {
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = hodge(order, false);
  AUTO m2d_field *e = field_of(2, c->field), *curl_e = field_of(1, c->curl), *exact = NULL;
  AUTO m2d_field *permittivity = field_of(c->eps_components, c->eps),
                 *permeability = field_of(1, c->mu);
  AUTO m2d_field *f = field_of(2, c->current), *g = field_of(1, c->charge);
  OK(m2d_field_with_derivative(e, M2D_CURL, curl_e, &exact));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, permittivity));
  OK(m2d_problem_set_material_field(problem, M2D_MU, NULL, permeability));
  OK(m2d_problem_set_tangential(problem, NULL, exact));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_divergence(problem, g));
  AUTO m2d_field *solution = solution_of(problem, method, omega2);
  assert_null(m2d_context_next_warning(ctx));
  errors[0] = error_of(solution, exact, M2D_NORM_L2);
  errors[1] = error_of(solution, exact, M2D_NORM_CURL);
}

// The curl gains an order.
static void check_rates(const struct closed_form *c, m2d_shape shape, int32_t order) {
  AUTO m2d_mesh *grid = domain("square", order == 1 ? 12 : 5, shape), *fine = NULL;
  AUTO m2d_mesh *coarse = moved(grid, (struct motion){.scramble = true, .warp = wobble});
  double errors[2][2];
  OK(m2d_mesh_refine(coarse, 1, &fine));
  measure_errors(c, coarse, order, errors[0]);
  measure_errors(c, fine, order, errors[1]);
  for (int32_t k = c == &general && order > 1; k < 2; k++)
    NEAR(log2(errors[0][k] / errors[1][k]), order + k, 0.2);
}

TEST(errors_fall_at_the_order) {
  const m2d_shape shapes[] = {M2D_TRIANGLE, M2D_QUADRILATERAL, MIXED};
  const double frequencies[] = {-1, 0, 4};
  loss = 0;
  for (int32_t k = 0; k < 6; k++) {
    omega2 = frequencies[k % 3];
    check_rates(k < 4 ? &general : &smooth, shapes[(k + 1) % 3], k < 3 ? 1 : k - 1 - k / 4);
  }
}

TEST(lossy_problems_converge_at_the_order) {
  const double complex frequencies[] = {5, 5 + 2 * I, 0, 1},
                       losses[] = {0.3 * I, 0, 0.2 * I, 0.1 * I};
  for (int32_t k = 0; k < 4; k++) {
    omega2 = frequencies[k];
    loss = losses[k];
    check_rates(k == 0 ? &general : &smooth, MIXED, MAX_OF(k, 1));
  }
}

// f = Curl(curl u) + grad b, whose second part a small omega^2 blows up.
static void slow_field(double x, double y, double complex *v) {
  v[0] = sin(PI * y) / (PI * PI - omega2) - 2 * PI * cos(2 * PI * x) * sin(PI * y) / omega2;
  v[1] = -PI * sin(2 * PI * x) * cos(PI * y) / omega2;
}
static void slow_current(double x, double y, double complex *v) {
  v[0] = sin(PI * y) + 2 * PI * cos(2 * PI * x) * sin(PI * y);
  v[1] = PI * sin(2 * PI * x) * cos(PI * y);
}

TEST(low_frequencies_lose_no_digits) {
  AUTO m2d_mesh *mesh = domain("square", 2, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = hodge(10, false);
  AUTO m2d_field *f = field_of(2, slow_current), *exact = field_of(2, slow_field);
  OK(m2d_problem_set_source(problem, f));
  const double complex frequencies[] = {3e-5, 2e-5 * I, -1e-9, 1e-30};
  for (int32_t k = 0; k < COUNT_OF(frequencies); k++) {
    omega2 = frequencies[k];
    AUTO m2d_field *solution = solution_of(problem, method, omega2);
    NEAR(error_of(solution, exact, M2D_NORM_L2) / norm_of(solution, M2D_NORM_L2), 0, 1e-7);
    CLOSE(norm_of(solution, M2D_NORM_CURL), PI / sqrt(2) / cabs(PI * PI - omega2), 1e-12);
  }
}

// Unit squares of a 7 x 3 grid where the picture has an x. A digit is a hole and numbers its curve.
static m2d_mesh *pattern(const char *rows, int32_t refinements) {
  double xy[32][2];
  int32_t sizes[42], nodes[126], count = 0;
  for (int32_t v = 0; v < 32; v++) {
    xy[v][0] = v % 8;
    xy[v][1] = v >> 3;
  }
  for (int32_t k = 0; k < 21; k++) {
    const int32_t v = k % 7 + 8 * (k / 7), halves[6] = {v, v + 1, v + 9, v, v + 9, v + 8};
    if (rows[k] != 'x') continue;
    memcpy(&nodes[3 * (int64_t)count], halves, sizeof halves);
    sizes[count++] = 3;
    sizes[count++] = 3;
  }
  AUTO m2d_mesh *coarse = NULL;
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, 32, xy[0], count, sizes, nodes, &coarse));
  for (int32_t k = 7; k < 14; k++) {
    const int32_t v = k + 1, sides[8] = {v, v + 1, v + 1, v + 9, v + 9, v + 8, v + 8, v};
    if (rows[k] > '0' && rows[k] <= '9')
      OK(m2d_mesh_add_curve(coarse, rows[k] - '0', NULL, 4, sides));
  }
  OK(m2d_mesh_add_curve(coarse, 9, "patch", 1, (int32_t[]){1, 2}));
  OK(m2d_mesh_refine(coarse, refinements, &mesh));
  return mesh;
}

static const char three_holes[] = "xxxxxxx"
                                  "x1x2x3x"
                                  "xxxxxxx";
static const char two_parts[] = "xxx.xxx"
                                "x1x.x2x"
                                "xxx.xxx";

static void quadratic(double x, double y, double complex *v) {
  v[0] = y * (1 - 0.4 * y) + 0.1 * x;
  v[1] = 1 - 0.05 * x * x + 0.1 * I * x * y;
}

// As a finite element function, which needs no graded quadrature.
static m2d_field *swirl(m2d_mesh *mesh) {
  AUTO m2d_field *given = field_of(2, quadratic);
  AUTO m2d_space *space = NULL;
  m2d_field *f = NULL;
  OK(m2d_space_create(mesh, M2D_LAGRANGE_VECTOR, 2, &space));
  OK(m2d_space_interpolate(space, given, &f));
  return f;
}

// The gap between the methods must shrink, and stay within their discretisation errors.
static void compare_with_edge_elements(const char *rows, const char *const *magnetic,
                                       double complex frequency) {
  AUTO m2d_field *u = NULL, *e = NULL;
  AUTO m2d_mesh *coarse = pattern(rows, 1);
  double gaps[2];
  for (int32_t level = 0; level < 2; level++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(m2d_mesh_refine(coarse, level, &mesh));
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_method *method = hodge(3, false), *edges = method_of("nedelec", NULL, 3);
    AUTO m2d_field *f = swirl(mesh), *coarse_u = u, *coarse_e = e;
    OK(m2d_problem_set_source(problem, f));
    for (const char *const *curve = magnetic; *curve; curve++)
      OK(m2d_problem_set_wall(problem, **curve ? *curve : NULL, M2D_PMC));
    u = solution_of(problem, method, frequency);
    e = solution_of(problem, edges, frequency);
    gaps[level] = error_of(u, e, M2D_NORM_HCURL);
    if (level == 0) continue;
    const double errors =
        error_of(u, coarse_u, M2D_NORM_HCURL) + error_of(e, coarse_e, M2D_NORM_HCURL);
    BETWEEN(gaps[1] / errors, 0, 2);
    BETWEEN(gaps[1] / gaps[0], 0, 0.8);
    BETWEEN(gaps[1] / norm_of(e, M2D_NORM_HCURL), 0, 0.06);
  }
}

TEST(three_holes_agree_with_edge_elements) {
  const double complex frequencies[] = {-1, 0, 1.7, 1 + I};
  for (int32_t k = 0; k < 4; k++)
    compare_with_edge_elements(three_holes, (const char *[]){NULL}, frequencies[k]);
}

TEST(any_walls_and_parts_agree_with_edge_elements) {
  compare_with_edge_elements(three_holes, (const char *[]){"1", "3", "patch", NULL}, -1);
  compare_with_edge_elements(three_holes, (const char *[]){"", NULL}, -1);
  compare_with_edge_elements(three_holes, (const char *[]){"1", "2", NULL}, 0);
  compare_with_edge_elements(two_parts, (const char *[]){"1", NULL}, -1);
  compare_with_edge_elements(two_parts, (const char *[]){NULL}, 0);
}

// The static part makes (E, w) = (f, w) / a for every static w, and only a gradient is left out.
TEST(the_divergence_free_solution_lacks_only_a_gradient) {
  AUTO m2d_mesh *mesh = pattern(three_holes, 1);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = swirl(mesh);
  AUTO m2d_method *whole = hodge(2, false), *part = hodge(2, true);
  AUTO m2d_result *result = NULL;
  AUTO m2d_field *z = NULL, *sum = NULL;
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_solve_source(problem, part, -2, 0, &result));
  OK(m2d_result_get_named_field(result, 0, "z", &z));
  sum = retain(z);
  for (const char *j = "123"; *j; j++) {
    AUTO m2d_field *h = NULL, *gradient = NULL, *previous = sum;
    double c[2];
    sum = NULL;
    char name[] = "harmonic#";
    name[8] = *j;
    OK(m2d_result_get_named_field(result, 0, name, &h));
    OK(m2d_result_get_named_value(result, 0, (char[]){'c', *j, 0}, c));
    OK(m2d_field_derive(h, M2D_GRAD, &gradient));
    OK(m2d_field_combine(previous, 1, 0, gradient, -c[0], -c[1], &sum));
  }
  NEAR(norm_of(sum, M2D_NORM_L2) / norm_of(z, M2D_NORM_L2), 0, 1e-12);
  AUTO m2d_field *e = solution_of(problem, whole, -2), *u = solution_of(problem, part, -2);
  const double gradient = error_of(e, u, M2D_NORM_L2);
  assert_true(gradient > 0.1);
  CLOSE(norm_of(e, M2D_NORM_L2), hypot(norm_of(u, M2D_NORM_L2), gradient), 1e-12);
  NEAR(error_of(e, u, M2D_NORM_CURL), 0, 1e-12);
}

static void check_modes(const char *name, const double *expected, double tolerance) {
  AUTO m2d_mesh *mesh = domain(name, 2, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = hodge(8, false);
  AUTO m2d_result *result = NULL;
  AUTO m2d_field *permittivity = NULL;
  if (expected == checkerboard_modes)
    OK(m2d_problem_set_material(problem, M2D_EPS, "diagonal", 0.5, 0));
  OK(m2d_problem_get_field(problem, "eps", &permittivity));
  OK(m2d_solve_eigen(problem, method, 5, &result));
  for (int32_t k = 0; k < 5; k++) {
    AUTO m2d_field *e = NULL, *d = NULL, *density = NULL;
    double value[2], energy[2];
    OK(m2d_result_get_eigenvalue(result, k, value));
    BETWEEN(value[0] / expected[k] - 1, -1e-10, tolerance); // an upper bound
    OK(m2d_result_get_field(result, k, &e));
    OK(m2d_field_multiply(permittivity, e, &d));
    OK(m2d_field_multiply(d, e, &density));
    OK(m2d_field_integrate(density, mesh, NULL, energy));
    NEAR(energy[0], 1, 1e-9);
    CLOSE(norm_of(e, M2D_NORM_CURL), sqrt(value[0]), 1e-9);
  }
}

TEST(modes_match_the_benchmarks) {
  check_modes("lshape", lshape_modes, 1e-3);
  check_modes("slit", slit_modes, 1e-2);
  check_modes("checkerboard", checkerboard_modes, 1e-4);
  check_modes("frame", frame_modes, 1e-3);
}

TEST(a_magnetic_wall_and_a_target_select_modes) {
  AUTO m2d_mesh *mesh = domain("square", 2, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = hodge(12, false);
  AUTO m2d_result *near = NULL;
  double values[3];
  OK(m2d_solve_eigen_near(problem, method, 1, 21, 0, &near));
  OK(m2d_result_get_eigenvalue(near, 0, values));
  CLOSE(values[0], 2 * PI * PI, 1e-11);
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  eigenvalues_of(problem, method, 3, values);
  for (int32_t k = 0; k < 3; k++) CLOSE(values[k], (k + 0.25) * PI * PI, 1e-11);
}

TEST(a_resonance_is_refused) {
  AUTO m2d_mesh *mesh = domain("lshape", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = swirl(mesh);
  AUTO m2d_method *method = hodge(2, false);
  m2d_result *result = NULL;
  double values[2];
  OK(m2d_problem_set_source(problem, f));
  eigenvalues_of(problem, method, 2, values);
  FAILS(m2d_solve_source(problem, method, values[1], 0, &result), M2D_ERROR_SINGULAR, "resonance");
}

// A current in the neck alone.
static void upwards(double x, double y __attribute__((unused)), double complex *v) {
  v[1] = x > 1 && x < 2;
}

// A narrow neck has a mode so low that the iteration for small frequencies cannot converge near it.
TEST(a_very_low_mode_still_resonates) {
  const double w = 5e-7, xy[] = {0, -1, 1, -w, 2, -w, 3, -1, 0, 1, 1, w, 2, w, 3, 1};
  AUTO m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, 8, xy, 6, (int32_t[]){3, 3, 3, 3, 3, 3},
                     (int32_t[]){0, 1, 4, 1, 5, 4, 1, 2, 6, 1, 6, 5, 2, 3, 7, 2, 7, 6}, &mesh));
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = hodge(1, false);
  AUTO m2d_field *f = field_of(2, upwards);
  double lowest = 0;
  OK(m2d_problem_set_source(problem, f));
  eigenvalues_of(problem, method, 1, &lowest);
  BETWEEN(lowest, w, 10 * w);
  AUTO m2d_field *far = solution_of(problem, method, 0.01 * lowest);
  AUTO m2d_field *near = solution_of(problem, method, 1.5 * lowest);
  CLOSE(norm_of(near, M2D_NORM_CURL) / norm_of(far, M2D_NORM_CURL), 0.99 / 0.5, 0.01);
}

RUN_TESTS(CASE(a_very_low_mode_still_resonates), CASE(errors_fall_at_the_order),
          CASE(lossy_problems_converge_at_the_order), CASE(low_frequencies_lose_no_digits),
          CASE(three_holes_agree_with_edge_elements),
          CASE(any_walls_and_parts_agree_with_edge_elements),
          CASE(the_divergence_free_solution_lacks_only_a_gradient),
          CASE(modes_match_the_benchmarks), CASE(a_magnetic_wall_and_a_target_select_modes),
          CASE(a_resonance_is_refused))
