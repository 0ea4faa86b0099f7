#include "../support/fixtures.h"
#include "singular/regularity.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static m2d_method *to_tolerance(double tolerance) {
  m2d_method *method = method_of("auto", NULL, 0);
  OK(m2d_method_set_tolerance(method, tolerance));
  return method;
}

// `known` is the relative accuracy of the expected values.
static void check_modes(const m2d_result *result, const double *expected, double known,
                        double tolerance) {
  int32_t count = 0;
  OK(m2d_result_get_count(result, &count));
  for (int32_t k = 0; k < count; k++) {
    double value[2], error = 0;
    OK(m2d_result_get_eigenvalue(result, k, value));
    OK(m2d_result_get_error_estimate(result, k, &error));
    assert_true(error <= tolerance);
    CLOSE(value[0], expected[k], error + known);
  }
}

static void reaches(m2d_problem *problem, int count, const double *expected, double known,
                    double tolerance) {
  AUTO m2d_method *method = to_tolerance(tolerance);
  AUTO m2d_result *result = NULL;
  OK(m2d_solve_eigen(problem, method, count, &result));
  check_modes(result, expected, known, tolerance);
}

static m2d_problem *placed(const char *name, m2d_shape shape, bool far) {
  AUTO m2d_mesh *grid = domain(name, 1, shape);
  AUTO m2d_mesh *mesh = moved(
      grid, (struct motion){.angle = 0.7 * far, .shift = {10 * far, -4 * far}, .scramble = far});
  return problem_on(mesh);
}

static double exponent_at_centre(m2d_problem *problem) {
  SCRATCH(scratch, ctx);
  AUTO struct setting *setting = NULL;
  struct singularity *vertices = NULL;
  OK(problem_setting(problem, &setting));
  OK(find_singularities(setting, problem->mesh, false, &scratch, &vertices));
  for (int v = 0; v < problem->mesh->vertex_count; v++)
    if (hypot(problem->mesh->xy[v][0] - 10, problem->mesh->xy[v][1] + 4) < 0.1)
      return vertices[v].exponent;
  return 0;
}

TEST(exponents_match_their_formulas) {
  AUTO m2d_problem *lshape = placed("lshape", MIXED, true), *slit = placed("slit", MIXED, true);
  AUTO m2d_problem *board = placed("checkerboard", MIXED, true);
  CLOSE(exponent_at_centre(lshape), 2.0 / 3, 1e-9);
  CLOSE(exponent_at_centre(slit), 0.5, 1e-9);
  OK(m2d_problem_set_wall(slit, "slit", M2D_PMC));
  CLOSE(exponent_at_centre(slit), 0.5, 1e-9);
  for (int k = 1; k < 5; k++) {
    OK(m2d_problem_set_material(board, M2D_EPS, "diagonal", pow(0.1, k), 0));
    CLOSE(exponent_at_centre(board), 4 / PI * atan(sqrt(pow(0.1, k))), 1e-8);
  }
}

TEST(ten_benchmark_modes_reach_ten_digits_anywhere) {
  for (int far = 0; far < 2; far++) {
    AUTO m2d_problem *lshape = placed("lshape", far ? MIXED : M2D_TRIANGLE, far);
    AUTO m2d_problem *slit = placed("slit", far ? M2D_QUADRILATERAL : M2D_TRIANGLE, far);
    AUTO m2d_problem *board = placed("checkerboard", M2D_TRIANGLE, far);
    OK(m2d_problem_set_material(board, M2D_EPS, "diagonal", 0.5, 0));
    reaches(lshape, 10, lshape_modes, 1e-11, 1e-10);
    reaches(slit, 10, slit_modes, 1e-11, 1e-10);
    reaches(board, 10, checkerboard_modes, 1e-11, 1e-10);
  }
}

// The third mode at 0.01 needs cells of 1e-25, beside coordinates of 10.
TEST(strong_junctions_are_graded_below_the_coordinates) {
  const double tenth[] = {4.53385187167, 6.2503193856,  7.0370741960,
                          22.3419373354, 22.6791922511, 26.0952027807};
  const double hundredth[] = {4.893193324891, 7.206675423, 15.261697088, 24.4622502473,
                              24.4874560134};
  AUTO m2d_problem *board = placed("checkerboard", M2D_TRIANGLE, true);
  OK(m2d_problem_set_material(board, M2D_EPS, "diagonal", 0.1, 0));
  reaches(board, 6, tenth, 1e-10, 1e-9);
  OK(m2d_problem_set_material(board, M2D_EPS, "diagonal", 0.01, 0));
  reaches(board, 5, hundredth, 1e-9, 1e-7);
}

TEST(a_fine_mesh_gets_a_high_order_near_the_corner_only) {
  AUTO m2d_mesh *mesh = domain("lshape", 14, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = to_tolerance(1e-7);
  AUTO m2d_result *result = NULL;
  int64_t unknowns = 0;
  OK(m2d_solve_eigen(problem, method, 3, &result));
  check_modes(result, lshape_modes, 1e-11, 1e-7);
  OK(m2d_result_get_unknowns(result, &unknowns));
  assert_true(unknowns < 6 * 14 * 14 * 8 * 8 / 2); // what order 8 takes without any layer
}

static void crowd(double x[2]) {
  for (int d = 0; d < 2; d++)
    if (fabs(x[d]) == 0.5) x[d] /= 25;
}

// Large cells come within a fiftieth of their size of the corner, so no order would do.
TEST(a_poor_mesh_is_refined_where_it_fails) {
  AUTO m2d_mesh *grid = domain("lshape", 2, M2D_QUADRILATERAL),
                *mesh = moved(grid, (struct motion){.warp = crowd});
  AUTO m2d_problem *problem = problem_on(mesh);
  reaches(problem, 1, lshape_modes, 1e-11, 1e-7);
}

TEST(edge_elements_and_targets_take_a_tolerance) {
  AUTO m2d_problem *problem = placed("lshape", M2D_TRIANGLE, false);
  AUTO m2d_method *edges = method_of("nedelec", NULL, 0), *method = to_tolerance(1e-8);
  AUTO m2d_result *lowest = NULL, *near = NULL;
  OK(m2d_method_set_tolerance(edges, 1e-6));
  OK(m2d_solve_eigen(problem, edges, 3, &lowest));
  check_modes(lowest, lshape_modes, 1e-11, 1e-6);
  OK(m2d_solve_eigen_near(problem, method, 3, 21, 0, &near));
  check_modes(near, lshape_modes + 6, 1e-11, 1e-8);
}

// Trefethen and Betcke's values for the L-shaped membrane.
TEST(the_other_polarisation_is_the_dirichlet_problem) {
  const double membrane[] = {9.6397238440219 / 2, 15.1972519265 / 2, PI * PI};
  AUTO m2d_problem *problem = placed("lshape", M2D_TRIANGLE, false);
  AUTO m2d_method *method = to_tolerance(1e-7);
  AUTO m2d_result *result = NULL;
  AUTO m2d_field *axial = NULL;
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 7, 0));
  OK(m2d_problem_set_material(problem, M2D_EPS_AXIAL, NULL, 2, 0));
  OK(m2d_solve_eigen(problem, method, 3, &result));
  check_modes(result, membrane, 1e-11, 1e-7);
  double value[2];
  OK(m2d_result_get_field(result, 2, &axial));
  OK(m2d_field_evaluate(axial, M2D_VALUE, 1, (double[]){0.5, 0.5}, value));
  // sin(pi x) sin(pi y), with (2 Ez, Ez) = 1. A field has half the digits of its eigenvalue.
  CLOSE(fabs(value[0]), sqrt(2.0 / 3), sqrt(1e-7));
}

static m2d_problem *from_script(const char *script) {
  char path[] = "/tmp/maxwell2d-XXXXXX", name[64];
  assert_non_null(mkdtemp(path));
  (void)snprintf(name, sizeof name, "%s/shape.geo", path);
  FILE *file = fopen(name, "w");
  assert_true(file && fputs(script, file) >= 0 && fclose(file) == 0);
  AUTO m2d_mesh *mesh = NULL;
  const m2d_status status = m2d_mesh_run_geo(ctx, name, 0, &mesh);
  assert_true(unlink(name) == 0 && rmdir(path) == 0);
  if (status == M2D_ERROR_UNSUPPORTED) skip();
  OK(status);
  return problem_on(mesh);
}

static double slope(double (*bessel)(int, double), int n, double x) {
  return bessel(n - 1, x) - bessel(n + 1, x);
}

// The square of the root in a bracket of J_n'(k) Y_n'(k r) - Y_n'(k) J_n'(k r), or of J_n'(k) for r
// = 0.
static double bessel_mode(int n, double r, double low, double high) {
  double at_low = 0;
  for (int step = 0; step < 60; step++) {
    const double k = step ? (low + high) / 2 : low;
    const double f =
        r > 0 ? slope(jn, n, k) * slope(yn, n, k * r) - slope(yn, n, k) * slope(jn, n, k * r)
              : slope(jn, n, k);
    if (!step) at_low = f;
    *(f * at_low > 0 ? &low : &high) = k;
  }
  return low * low;
}

TEST(curved_walls_follow_the_script) {
  const double d1 = bessel_mode(1, 0, 1, 2), d2 = bessel_mode(2, 0, 2.5, 3.5);
  const double a1 = bessel_mode(1, 0.4, 1, 2), a2 = bessel_mode(2, 0.4, 2.5, 3.2);
  const double dauge[] = {1.81857115231, 3.49057623279, 10.0656015004, 10.1118862307,
                          12.4355372484};
  AUTO m2d_problem *disk = from_script("SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1};\n");
  AUTO m2d_problem *ring =
      from_script("SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.4};\n"
                  "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n");
  AUTO m2d_problem *bent = from_script(
      "r[] = {2, 3, 3, 1, 1, 2}; t[] = {0, 0, 2, 2, 1, 1}; Point(7) = {0, 0, 0};\n"
      "For k In {0:5}\n Point(k + 1) = {r[k] * Cos(t[k] * Pi / 8), r[k] * Sin(t[k] * Pi / 8), "
      "0};\nEndFor\n"
      "Line(1) = {1, 2}; Circle(2) = {2, 7, 3}; Line(3) = {3, 4}; Circle(4) = {4, 7, 5};\n"
      "Line(5) = {5, 6}; Circle(6) = {6, 7, 1}; Curve Loop(1) = {1:6}; Plane Surface(1) = {1};\n");
  reaches(disk, 5, (double[]){d1, d1, d2, d2, bessel_mode(0, 0, 3.5, 4)}, 1e-13, 1e-8);
  reaches(ring, 4, (double[]){a1, a1, a2, a2}, 1e-13, 1e-8);
  reaches(bent, 5, dauge, 1e-10, 1e-8);
}

static void misses(m2d_method *method, const char *reason) {
  AUTO m2d_problem *problem = placed("slit", M2D_TRIANGLE, false);
  AUTO m2d_result *result = NULL;
  FAILS(m2d_solve_eigen(problem, method, 2, &result), M2D_ERROR_ACCURACY, reason);
  check_modes(result, slit_modes, 1e-11, HUGE_VAL);
}

TEST(a_missed_tolerance_gives_the_best_result_and_says_why) {
  AUTO m2d_method *method = to_tolerance(1e-10), *impossible = to_tolerance(1e-16);
  OK(m2d_method_set_budget(method, 1500, 0));
  misses(method, "budget of unknowns ran out; the estimated error is");
  OK(m2d_method_set_budget(method, 0, 1e-9));
  misses(method, "time budget");
  misses(impossible, "rounding");
}

// E = grad(r^(2/3) sin(2 theta / 3)) + (sin y, 0) on the L-shape, at omega^2 = 2.
static void singular_field(double x, double y, double complex *v) {
  const double theta = PI - atan2(y, -x), size = 2 / (3 * cbrt(hypot(x, y)));
  v[0] = -size * sin(theta / 3) + sin(y);
  v[1] = size * cos(theta / 3);
}
static void singular_curl(double x, double y, double complex *v) { v[0] = 0 * x - cos(y); }
static void singular_current(double x, double y, double complex *v) {
  singular_field(x, y, v);
  v[0] = sin(y) - 2 * v[0];
  v[1] *= -2;
}

TEST(solutions_reach_the_tolerance_in_the_curl_norm) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *value = field_of(2, singular_field), *curl = field_of(1, singular_curl),
                 *exact = NULL;
  AUTO m2d_field *f = field_of(2, singular_current);
  OK(m2d_field_with_derivative(value, M2D_CURL, curl, &exact));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_tangential(problem, NULL, exact));
  for (int digits = 2; digits <= 6; digits += 4) {
    AUTO m2d_method *method = to_tolerance(pow(0.1, digits));
    AUTO m2d_result *result = NULL;
    AUTO m2d_field *solution = NULL;
    double estimate = 0;
    OK(m2d_solve_source(problem, method, 2, 0, &result));
    OK(m2d_result_get_field(result, 0, &solution));
    OK(m2d_result_get_error_estimate(result, 0, &estimate));
    BETWEEN(estimate, error_of(solution, exact, M2D_NORM_HCURL) / norm_of(solution, M2D_NORM_HCURL),
            pow(0.1, digits));
  }
}

// A quarter of a ring, in cells so few that its inner arc would fold them. That wall stays a
// polygon, 0.8 (1 - cos(pi / 8)) = 0.06 from the circle, whatever the refinement.
TEST(no_tolerance_is_claimed_beyond_the_accuracy_of_the_walls) {
  AUTO m2d_problem *problem = from_script(
      "Point(1) = {0.8, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};\n"
      "Point(4) = {0, 0.8, 0}; Point(5) = {0, 0, 0};\n"
      "Line(1) = {1, 2}; Circle(2) = {2, 5, 3}; Line(3) = {3, 4}; Circle(4) = {4, 5, 1};\n"
      "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n"
      "Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = 3; Transfinite Surface{1};\n");
  const double exact = bessel_mode(2, 0.8, 1.5, 2.5), tolerance = 1e-3;
  AUTO m2d_method *method = to_tolerance(tolerance);
  AUTO m2d_result *result = NULL;
  double value[2], estimate = 0;
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_ACCURACY, "geometry");
  OK(m2d_result_get_eigenvalue(result, 0, value));
  OK(m2d_result_get_error_estimate(result, 0, &estimate));
  const double error = fabs(value[0] / exact - 1);
  assert_true(error > tolerance);
  BETWEEN(estimate, error, 100 * error);
}

RUN_TESTS(CASE(exponents_match_their_formulas), CASE(ten_benchmark_modes_reach_ten_digits_anywhere),
          CASE(strong_junctions_are_graded_below_the_coordinates),
          CASE(a_fine_mesh_gets_a_high_order_near_the_corner_only),
          CASE(a_poor_mesh_is_refined_where_it_fails),
          CASE(edge_elements_and_targets_take_a_tolerance),
          CASE(the_other_polarisation_is_the_dirichlet_problem),
          CASE(curved_walls_follow_the_script),
          CASE(a_missed_tolerance_gives_the_best_result_and_says_why),
          CASE(solutions_reach_the_tolerance_in_the_curl_norm),
          CASE(no_tolerance_is_claimed_beyond_the_accuracy_of_the_walls))
