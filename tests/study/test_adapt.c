#include "../support/fixtures.h"

static double complex omega2, eps;

// E = Curl(sin x cos 2y) / eps + grad(x sin(pi y)) on the square, with a magnetic wall on the left,
// where curl E vanishes, and E.t prescribed elsewhere.
static void field(double x, double y, double complex *v) {
  v[0] = -2 * sin(x) * sin(2 * y) / eps + sin(PI * y);
  v[1] = -cos(x) * cos(2 * y) / eps + PI * x * cos(PI * y);
}
static void curl(double x, double y, double complex *v) { v[0] = 5 * sin(x) * cos(2 * y) / eps; }
static void current(double x, double y, double complex *v) {
  field(x, y, v);
  v[0] = -10 * sin(x) * sin(2 * y) / eps - omega2 * eps * v[0];
  v[1] = -5 * cos(x) * cos(2 * y) / eps - omega2 * eps * v[1];
}

static m2d_problem *smooth_problem(int32_t n, m2d_shape shape, m2d_field **exact) {
  AUTO m2d_mesh *mesh = domain("square", n, shape);
  AUTO m2d_field *e = field_of(2, field), *c = field_of(1, curl), *f = field_of(2, current);
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_field_with_derivative(e, M2D_CURL, c, exact));
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, creal(eps), cimag(eps)));
  OK(m2d_problem_set_tangential(problem, NULL, e));
  OK(m2d_problem_set_wall(problem, "left", M2D_PMC));
  OK(m2d_problem_set_source(problem, f));
  return problem;
}

static double effectivity(const char *name, int32_t order, m2d_estimator estimator, int32_t n,
                          m2d_shape shape) {
  AUTO m2d_field *exact = NULL, *solution = NULL;
  AUTO m2d_problem *problem = smooth_problem(n, shape, &exact);
  AUTO m2d_method *method = method_of(name, NULL, order);
  AUTO m2d_result *result = NULL;
  double estimate = 0;
  OK(m2d_solve_source(problem, method, creal(omega2), cimag(omega2), &result));
  OK(m2d_estimate_error(problem, result, estimator, NULL, &estimate));
  OK(m2d_result_get_field(result, 0, &solution));
  const m2d_norm norms[] = {0, M2D_NORM_HCURL, M2D_NORM_L2, M2D_NORM_CURL, M2D_NORM_CURL};
  return estimate / error_of(solution, exact, norms[estimator]);
}

// A residual with a wrong sign or a missing term would fall more slowly than the error.
TEST(estimates_follow_the_errors) {
  for (m2d_estimator estimator = M2D_ETA_RESIDUAL; estimator <= M2D_ETA_DWR; estimator++)
    for (int32_t k = 0; k < 2; k++) {
      const char *name = estimator == M2D_ETA_RESIDUAL ? "nedelec" : "hodge";
      const int32_t order = estimator == M2D_ETA_DWR ? 1 : 1 + k, n = 8 / order;
      const m2d_shape shape = k ? MIXED : M2D_TRIANGLE;
      omega2 = k ? 1 + I : -1;
      eps = k ? 2 + I : 1;
      const double coarse = effectivity(name, order, estimator, n, shape);
      const double fine = effectivity(name, order, estimator, 4 * n, shape);
      BETWEEN(fine / coarse, 0.7, 1.4);
      if (estimator == M2D_ETA_DWR) BETWEEN(fine, 0.5, 1.5);
    }
}

static double last(const m2d_adapt *adapt, m2d_history what, int32_t back) {
  int32_t steps = 0;
  double value = 0;
  OK(m2d_adapt_get_step_count(adapt, &steps));
  OK(m2d_adapt_get_history(adapt, steps - 1 - back, what, &value));
  return value;
}

static m2d_adapt *loop_to(m2d_stop rule, double value) {
  m2d_adapt *adapt = NULL;
  OK(m2d_adapt_create(ctx, &adapt));
  OK(m2d_adapt_set_stop(adapt, rule, value));
  return adapt;
}

// Uniform refinement would give the slope -1/4 on the slit, at any order.
TEST(adaptivity_restores_the_order_of_a_singular_mode) {
  for (int32_t k = 0; k < 4; k++) {
    const int32_t order = 1 + k / 2;
    AUTO m2d_mesh *mesh = domain("slit", 2, k == 3 ? M2D_QUADRILATERAL : M2D_TRIANGLE);
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_method *method = method_of(k % 2 ? "nedelec" : "hodge", NULL, order);
    AUTO m2d_adapt *adapt = loop_to(M2D_STOP_UNKNOWNS, k % 2 ? 4000 : 2000);
    AUTO m2d_result *result = NULL;
    double value[2];
    OK(m2d_adapt_solve_eigen(adapt, problem, method, 1, 0, 0, &result));
    OK(m2d_result_get_eigenvalue(result, 0, value));
    const double estimate = last(adapt, M2D_HISTORY_ESTIMATE, 0);
    const double slope =
        log(estimate / last(adapt, M2D_HISTORY_ESTIMATE, 4)) /
        log(last(adapt, M2D_HISTORY_UNKNOWNS, 0) / last(adapt, M2D_HISTORY_UNKNOWNS, 4));
    BETWEEN(slope, -0.75 * order, -0.43 * order);
    BETWEEN(fabs(value[0] / slit_modes[0] - 1) / (estimate * estimate), 1e-3, 1);
  }
}

TEST(axial_modes_adapt_too) {
  AUTO m2d_mesh *mesh = domain("lshape", 2, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("hodge", NULL, 3);
  AUTO m2d_adapt *adapt = loop_to(M2D_STOP_RELATIVE, 5e-3);
  AUTO m2d_result *result = NULL;
  double value[2];
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_adapt_solve_eigen(adapt, problem, method, 1, 0, 0, &result));
  OK(m2d_result_get_eigenvalue(result, 0, value));
  CLOSE(value[0], 9.6397238440219, 2.5e-5); // the membrane's, within the squared estimate
}

static int32_t answer_at_step_two(int32_t step, m2d_problem *problem, const m2d_result *result,
                                  const double *indicators, double estimate, void *user) {
  AUTO m2d_mesh *mesh = NULL;
  int64_t cells = 0;
  double sum = 0, again = 0;
  OK(m2d_result_get_mesh(result, &mesh));
  OK(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  for (int64_t c = 0; c < cells; c++) sum += indicators[c];
  CLOSE(sqrt(sum), estimate, 1e-13);
  OK(m2d_estimate_error(problem, result, M2D_ETA_R, NULL, &again));
  NEAR(again, estimate, 0);
  return step == 2 ? *(int32_t *)user : 0;
}

TEST(the_loop_stops_as_told) {
  omega2 = -1;
  eps = 1;
  AUTO m2d_field *exact = NULL;
  AUTO m2d_problem *problem = smooth_problem(2, M2D_TRIANGLE, &exact);
  AUTO m2d_method *method = method_of("hodge", NULL, 1);
  AUTO m2d_adapt *adapt = loop_to(M2D_STOP_ESTIMATE, 1);
  AUTO m2d_result *met = NULL, *missed = NULL, *ended = NULL, *none = NULL;
  int32_t answer = 1, steps = 0;
  OK(m2d_adapt_solve_source(adapt, problem, method, -1, 0, &met));
  assert_true(last(adapt, M2D_HISTORY_ESTIMATE, 0) <= 1 &&
              last(adapt, M2D_HISTORY_ESTIMATE, 1) > 1);
  OK(m2d_adapt_set_callback(adapt, answer_at_step_two, &answer));
  OK(m2d_adapt_solve_source(adapt, problem, method, -1, 0, &ended));
  OK(m2d_adapt_get_step_count(adapt, &steps));
  assert_int_equal(steps, 3);
  answer = -7;
  FAILS(m2d_adapt_solve_source(adapt, problem, method, -1, 0, &none), M2D_ERROR_CALLBACK, "-7");
  assert_null(none);
  OK(m2d_adapt_set_stop(adapt, M2D_STOP_STEPS, 2));
  FAILS(m2d_adapt_solve_source(adapt, problem, method, -1, 0, &missed), M2D_ERROR_ACCURACY,
        "after 2 steps");
  assert_non_null(missed);
}

TEST(estimators_say_where_they_do_not_apply) {
  omega2 = -1;
  eps = 1;
  AUTO m2d_field *exact = NULL, *same = NULL;
  AUTO m2d_problem *problem = smooth_problem(2, M2D_TRIANGLE, &exact),
                   *other = smooth_problem(2, M2D_TRIANGLE, &same);
  AUTO m2d_method *hodge = method_of("hodge", NULL, 2), *edges = method_of("nedelec", NULL, 1);
  AUTO m2d_result *scalar = NULL, *vector = NULL, *modes = NULL, *none = NULL;
  AUTO m2d_adapt *adapt = loop_to(M2D_STOP_STEPS, 2);
  double estimate = 0;
  OK(m2d_solve_source(problem, hodge, -1, 0, &scalar));
  OK(m2d_solve_source(problem, edges, -1, 0, &vector));
  OK(m2d_solve_eigen(problem, hodge, 1, &modes));
  FAILS(m2d_estimate_error(problem, scalar, M2D_ETA_DWR, NULL, &estimate), M2D_ERROR_UNSUPPORTED,
        "order 1");
  FAILS(m2d_estimate_error(problem, scalar, M2D_ETA_RESIDUAL, NULL, &estimate),
        M2D_ERROR_UNSUPPORTED, "eta_R");
  FAILS(m2d_estimate_error(problem, vector, M2D_ETA_R, NULL, &estimate), M2D_ERROR_UNSUPPORTED,
        "hodge");
  FAILS(m2d_estimate_error(problem, modes, M2D_ETA_REG, NULL, &estimate), M2D_ERROR_UNSUPPORTED,
        "source");
  FAILS(m2d_estimate_error(other, scalar, M2D_ETA_R, NULL, &estimate), M2D_ERROR_ARGUMENT,
        "another mesh");
  OK(m2d_method_set_tolerance(hodge, 1e-3));
  FAILS(m2d_adapt_solve_source(adapt, problem, hodge, -1, 0, &none), M2D_ERROR_ARGUMENT,
        "an order");
}

TEST(a_failed_allocation_leaves_nothing_behind) {
  omega2 = -1;
  eps = 1;
  AUTO m2d_mesh *mesh = domain("frame", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("hodge", NULL, 1);
  AUTO m2d_adapt *adapt = loop_to(M2D_STOP_STEPS, 2);
  AUTO m2d_result *result = NULL;
  AUTO m2d_field *f = NULL;
  OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 2, 0}, &f));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, 2, 0));
  OK(m2d_method_set_parameter(method, "divergence_free", 1));
  OK(m2d_adapt_set_estimator(adapt, M2D_ETA_DWR));
  for (int32_t k = 0; !result; k += 1 + random_below(9)) {
    allocation_fail_after(k);
    const m2d_status status = m2d_adapt_solve_source(adapt, problem, method, -1, 0, &result);
    allocation_fail_after(-1);
    if (!result) FAILS(status, M2D_ERROR_MEMORY, "out of memory");
  }
}

// The estimate for the lowest mode, with eps = diag(a, b) in a square that is turned with it.
static double mode_estimate(double a, double b, double mu, double angle) {
  const double c = cos(angle), s = sin(angle);
  AUTO m2d_mesh *grid = domain("square", 3, M2D_TRIANGLE),
                *mesh = moved(grid, (struct motion){.angle = angle});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  AUTO m2d_field *tensor = NULL;
  AUTO m2d_result *result = NULL;
  double estimate = 0;
  OK(m2d_field_create_constant(
      ctx, 3, (double[]){a * c * c + b * s * s, 0, (a - b) * c * s, 0, a * s * s + b * c * c, 0},
      &tensor));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, tensor));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, mu, 0));
  OK(m2d_solve_eigen(problem, method, 1, &result));
  OK(m2d_estimate_error(problem, result, M2D_ETA_RESIDUAL, NULL, &estimate));
  return estimate;
}

// None of these changes the relative error of a mode.
TEST(the_estimate_of_a_mode_ignores_the_scale_of_materials_and_a_rotation) {
  const double expected = mode_estimate(2, 5, 1, 0);
  assert_true(expected > 0);
  CLOSE(mode_estimate(200, 500, 1, 0), expected, 1e-8);
  CLOSE(mode_estimate(2, 5, 30, 0), expected, 1e-8);
  CLOSE(mode_estimate(2, 5, 1, 0.7), expected, 1e-8);
}

RUN_TESTS(CASE(estimates_follow_the_errors), CASE(adaptivity_restores_the_order_of_a_singular_mode),
          CASE(axial_modes_adapt_too), CASE(the_loop_stops_as_told),
          CASE(estimators_say_where_they_do_not_apply),
          CASE(a_failed_allocation_leaves_nothing_behind),
          CASE(the_estimate_of_a_mode_ignores_the_scale_of_materials_and_a_rotation))
