#include "../support/mesh_files.h"
#include "nodal_variants.h"

static double complex omega2, loss;

// At omega^2 = 0: E = (sin(x + 2 y), x^2 exp(y)) in eps = 2 + x y + loss (1 + x).
static void static_field(double x, double y, double complex *v) {
  v[0] = sin(x + 2 * y);
  v[1] = x * x * exp(y);
}
static void eps_at(double x, double y, double complex *v) { v[0] = 2 + x * y + loss * (1 + x); }
static void static_source(double x, double y, double complex *v) {
  v[0] = 2 * x * exp(y) + 4 * sin(x + 2 * y);
  v[1] = -2 * exp(y) - 2 * sin(x + 2 * y);
}
static void divergence(double x, double y, double complex *v) {
  double complex eps, e[2];
  eps_at(x, y, &eps);
  static_field(x, y, e);
  v[0] = eps * (cos(x + 2 * y) + e[1]) + (y + loss) * e[0] + x * e[1];
}

// Otherwise: E = (2, -1) sin(x + 2 y) + grad (sin(pi x) sin(pi y)) in eps = 2 + loss.
static void wave_field(double x, double y, double complex *v) {
  v[0] = 2 * sin(x + 2 * y) + PI * cos(PI * x) * sin(PI * y);
  v[1] = -sin(x + 2 * y) + PI * sin(PI * x) * cos(PI * y);
}
static void wave_source(double x, double y, double complex *v) {
  wave_field(x, y, v);
  v[0] = 10 * sin(x + 2 * y) - omega2 * (2 + loss) * v[0];
  v[1] = -5 * sin(x + 2 * y) - omega2 * (2 + loss) * v[1];
}

static double error_on(int n, const m2d_method *method) {
  const bool wave = omega2 != 0;
  AUTO m2d_mesh *grid = domain("square", n, M2D_TRIANGLE);
  AUTO m2d_mesh *mesh = moved(grid, (struct motion){.angle = wave ? 0 : 0.3, .scramble = true});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *exact = field_of(2, wave ? wave_field : static_field), *eps = field_of(1, eps_at);
  AUTO m2d_field *f = field_of(2, wave ? wave_source : static_source), *g = field_of(1, divergence);
  if (wave)
    OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 2, cimag(loss)));
  else
    OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_problem_set_tangential(problem, NULL, exact));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_divergence(problem, g));
  AUTO m2d_field *field = solution_of(problem, method, omega2);
  WARNS(NULL);
  return error_of(field, exact, M2D_NORM_HCURL);
}

TEST(errors_fall_at_the_order) {
  const double complex frequencies[] = {0, -1, 0, 3, 2 + I};
  for (int v = 0; v < VARIANTS; v++)
    for (int k = 0; k < COUNT_OF(frequencies); k++) {
      AUTO m2d_method *method = variant(v);
      const int order = variant_order(v), n = order > 2 ? 2 : 3;
      omega2 = frequencies[k];
      loss = k == 2 || k == 3 ? 0.5 * I : 0;
      const double rate = log2(error_on(n, method) / error_on(2 * n, method));
      BETWEEN(rate, order - 0.15, order + 0.7);
    }
}

static void skew(double x, double y, double complex *v) {
  v[0] = x + sin(y);
  v[1] = x * y + 1;
}

static double distance_from_edge_elements(m2d_problem *problem, int which, double complex at) {
  AUTO m2d_method *edge = method_of("nedelec", NULL, 3), *method = variant(which);
  AUTO m2d_field *expected = solution_of(problem, edge, at);
  AUTO m2d_field *field = solution_of(problem, method, at);
  return error_of(field, expected, M2D_NORM_L2) / norm_of(expected, M2D_NORM_L2);
}

// At 113 the usual length would leave omega^2 inside the cluster.
TEST(any_frequency_and_source_agree_with_edge_elements) {
  const double frequencies[] = {-1e3, -1e-9, 1e-9, 5, 113};
  AUTO m2d_mesh *mesh = domain("square", 12, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, skew);
  OK(m2d_problem_set_source(problem, f));
  for (int k = 0; k < 2 * COUNT_OF(frequencies); k++) {
    if (k == 6) OK(m2d_problem_set_wall(problem, "left", M2D_PMC));
    NEAR(distance_from_edge_elements(problem, k % 2 ? P3 : CP2, frequencies[k / 2]), 0, 0.03);
  }
  WARNS(NULL);
}

TEST(doubtful_source_problems_are_reported) {
  AUTO m2d_mesh *mesh = domain("square", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, skew);
  OK(m2d_problem_set_source(problem, f));
  for (int v = 0; v < 2; v++) {
    AUTO m2d_method *method = variant(v ? P2 : CP2);
    AUTO m2d_result *result = NULL;
    int32_t suspect = 0;
    double resonance = 0;
    release(solution_of(problem, method, 0));
    WARNS("free of divergence");
    eigenvalues_of(problem, method, 1, &resonance);
    FAILS(m2d_solve_source(problem, method, resonance, 0, &result), M2D_ERROR_SINGULAR,
          "resonance");
    OK(m2d_method_set_parameter(method, "length", 1));
    OK(m2d_solve_source(problem, method, 30, 0, &result));
    OK(m2d_result_get_suspect(result, 0, &suspect, NULL));
    assert_true(suspect);
    WARNS("lower the parameter length");
  }
}

TEST(a_failed_allocation_leaks_nothing) {
  AUTO m2d_mesh *mesh = domain("square", 2, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = variant(NITSCHE_P2);
  AUTO m2d_field *f = field_of(2, skew), *eps = field_of(1, eps_at);
  AUTO m2d_result *result = NULL;
  loss = I;
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_tangential(problem, NULL, f));
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_method_set_parameter(method, "gamma", 50));
  for (int k = 0; !result; k += 1 + k / 40) {
    allocation_fail_after(k);
    const m2d_status status = m2d_solve_source(problem, method, -1, 0, &result);
    allocation_fail_after(-1);
    if (status != M2D_OK) FAILS(status, M2D_ERROR_MEMORY, "out of memory");
  }
}

RUN_TESTS(CASE(errors_fall_at_the_order), CASE(any_frequency_and_source_agree_with_edge_elements),
          CASE(doubtful_source_problems_are_reported), CASE(a_failed_allocation_leaks_nothing))
