// Problems at the edge of what the API can state, which a method must treat or refuse.
#include "../support/gauss_fixtures.h"
#include "../support/guides.h"
#include "problem/problem.h"

static m2d_problem *problem_in(const char *name, int32_t n) {
  AUTO m2d_mesh *mesh = domain(name, n, M2D_TRIANGLE);
  return problem_on(mesh);
}

static void lowest_mode(double x, double y, double complex *v) {
  v[0] = sin(PI * y);
  v[1] = 0 * x;
}

// omega^2 eps = pi^2, the lowest eigenvalue of the square.
TEST(a_resonance_off_the_real_axis_is_found) {
  AUTO m2d_problem *problem = problem_in("square", 1);
  AUTO m2d_field *f = field_of(2, lowest_mode);
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 0.5, 0.5));
  for (int k = 0; k < 2; k++) {
    AUTO m2d_method *method = method_of(k ? "hodge" : "nedelec", NULL, 9);
    AUTO m2d_result *result = NULL;
    FAILS(m2d_solve_source(problem, method, PI * PI, -PI * PI, &result), M2D_ERROR_SINGULAR,
          "-9.86960440109i is a resonance");
    OK(m2d_solve_source(problem, method, PI * PI, PI * PI, &result));
  }
}

TEST(a_tolerance_needs_no_second_kind_on_its_layers) {
  AUTO m2d_problem *problem = problem_in("lshape", 1);
  AUTO m2d_method *method = method_of("nedelec", "nedelec2", 0);
  AUTO m2d_result *result = NULL;
  int32_t suspect = 1;
  OK(m2d_method_set_tolerance(method, 1e-3));
  OK(m2d_solve_eigen(problem, method, 1, &result));
  OK(m2d_result_get_suspect(result, 0, &suspect, NULL));
  assert_false(suspect);
  AUTO m2d_result *modes = modes_of(problem, method, PI, 1);
  CLOSE(creal(mode_value(modes, 0, "n_eff")), sqrt(1 - lshape_modes[0] / 4), 1e-3);
}

TEST(axial_modes_have_no_singular_coefficients) {
  AUTO m2d_problem *problem = problem_in("lshape", 1);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  AUTO m2d_result *result = NULL;
  AUTO m2d_singularities *list = NULL;
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_solve_eigen(problem, method, 1, &result));
  FAILS(m2d_singularities_extract(problem, result, &list), M2D_ERROR_UNSUPPORTED, "in the plane");
}

// On the result's mesh, which is cut open and graded, the strip lies on the boundary.
TEST(an_interior_conductor_stays_one_inside_magnetic_walls) {
  const double lines[] = {-2, -1, 0, 1, 2};
  AUTO m2d_mesh *mesh = grid_mesh(4, lines, 4, lines);
  name_edges(mesh, "strip", (double[]){-1, 0, 1, 0});
  AUTO m2d_method *method = method_within(1e-2);
  double gamma[2][2];
  for (int last = 0; last < 2; last++) {
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_field *f = NULL;
    AUTO m2d_result *result = NULL;
    AUTO m2d_singularities *list = NULL;
    OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 0, 0}, &f));
    OK(m2d_problem_set_source(problem, f));
    for (int k = 0; k < 2; k++)
      OK(m2d_problem_set_wall(problem, k == last ? NULL : "strip", k == last ? M2D_PMC : M2D_PEC));
    OK(m2d_solve_source(problem, method, -1, 0, &result));
    OK(m2d_singularities_extract(problem, result, &list));
    OK(m2d_singularities_get_coefficient(list, 0, 0, gamma[last]));
  }
  assert_true(fabs(gamma[0][0]) > 0.1);
  CLOSE(gamma[1][0], gamma[0][0], 1e-9);
}

static double step_at, step_height;
static void step(double x, double y, double complex *v) {
  v[0] = 0 * y + (x < step_at ? step_height : 1);
}

static double lowest_with_step(m2d_material material, double line, double tolerance,
                               double *estimate) {
  AUTO m2d_mesh *mesh = grid_mesh(2, (double[]){0, line, 1}, 2, (double[]){0, 0.5, 1});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *field = field_of(1, step);
  AUTO m2d_method *method = method_within(tolerance);
  AUTO m2d_result *result = NULL;
  double value[2];
  OK(m2d_problem_set_material_field(problem, material, NULL, field));
  OK(m2d_solve_eigen(problem, method, 1, &result));
  OK(m2d_result_get_eigenvalue(result, 0, value));
  OK(m2d_result_get_error_estimate(result, 0, estimate));
  assert_int_equal(warned_of("jumps inside a cell"), line != step_at);
  return value[0];
}

// The reference mesh follows the jump. In the first case orders 2 and 4 agree to 4e-4, and are 2%
// off.
TEST(a_jump_inside_cells_enters_the_estimate) {
  const double heights[] = {4, 4, 1.02, 0.2, 30, 30};
  for (int k = 0; k < COUNT_OF(heights); k++) {
    const m2d_material material = k % 2 ? M2D_MU : M2D_EPS;
    double estimate = 0;
    step_at = k < 2 ? 0.37 : random_uniform(0.1, 0.45);
    step_height = heights[k];
    const double exact = lowest_with_step(material, step_at, 1e-5, &estimate);
    const double value = lowest_with_step(material, 0.5, 0.05, &estimate);
    CLOSE(value, exact, estimate);
  }
}

static double strength;
static void scaled_mode(double x, double y, double complex *v) {
  lowest_mode(x, y, v);
  v[0] *= strength;
}

TEST(fields_whose_squares_leave_the_range_keep_their_norms) {
  AUTO m2d_problem *problem = problem_in("square", 1);
  AUTO m2d_method *method = method_of("nedelec", NULL, 8);
  AUTO m2d_field *f = field_of(2, scaled_mode);
  OK(m2d_problem_set_source(problem, f));
  for (int k = 0; k < 2; k++) {
    strength = k ? 1e200 : 1e-200;
    AUTO m2d_field *field = solution_of(problem, method, -1);
    CLOSE(norm_of(field, M2D_NORM_L2) / strength, sqrt(0.5) / (PI * PI + 1), 1e-8);
  }
}

// Coarse nodal elements miss the singular mode, and the field that it dominates, by over a tenth.
TEST(nodal_methods_say_when_the_divergence_terms_spoil_the_result) {
  AUTO m2d_problem *problem = problem_in("lshape", 4);
  AUTO m2d_method *method = method_of("mixed-h1", NULL, 2);
  AUTO m2d_field *f = NULL;
  double value = 0;
  eigenvalues_of(problem, method, 1, &value);
  assert_true(value > 1.1 * lshape_modes[0] && warned_of("too high"));
  OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, -1, 0}, &f));
  OK(m2d_problem_set_source(problem, f));
  release(solution_of(problem, method, 1));
  assert_true(warned_of("so it is inaccurate"));
}

TEST(the_adaptive_loop_keeps_the_warnings_of_its_last_mesh_only) {
  AUTO m2d_problem *problem = problem_in("lshape", 2);
  AUTO m2d_method *method = method_of("mixed-h1", NULL, 2);
  AUTO m2d_adapt *adapt = NULL;
  AUTO m2d_result *result = NULL;
  OK(m2d_adapt_create(ctx, &adapt));
  OK(m2d_adapt_set_stop(adapt, M2D_STOP_STEPS, 3));
  OK(m2d_adapt_solve_eigen(adapt, problem, method, 1, 0, 0, &result));
  assert_non_null(m2d_context_next_warning(ctx));
  assert_null(m2d_context_next_warning(ctx));
}

TEST(a_mode_at_its_cut_off_draws_a_warning) {
  AUTO m2d_problem *problem = problem_in("square", 2);
  AUTO m2d_method *method = method_within(1e-6);
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  for (int wavelength = 1; wavelength <= 2; wavelength++) {
    AUTO m2d_result *result = NULL;
    OK(m2d_sweep_step(sweep, wavelength, &result));
    assert_int_equal(warned_of("too near its cut-off"), wavelength == 2);
  }
}

// Smooth, and clear of every cell's centre on a grid of 1/4.
static void thin_absorber(double x, double y, double complex *v) {
  v[0] = 1 + 0 * x + I * pow(fmax(1 - fabs(y - 0.25) / 0.08, 0), 4);
}

TEST(loss_between_the_centres_of_cells_counts) {
  static const char *const methods[] = {"nedelec", "gauss", "lagrange"};
  for (m2d_material material = M2D_EPS; material <= M2D_MU; material++) {
    AUTO m2d_problem *problem = problem_in("square", 4);
    AUTO m2d_field *f = field_of(2, lowest_mode), *absorber = field_of(1, thin_absorber);
    AUTO m2d_result *none = NULL;
    double losses[3];
    OK(m2d_problem_set_source(problem, f));
    OK(m2d_problem_set_material_field(problem, material, NULL, absorber));
    for (int k = 0; k < COUNT_OF(methods); k++) {
      AUTO m2d_method *method = method_of(methods[k], NULL, 6);
      AUTO m2d_field *field = solution_of(problem, method, 3), *work = NULL;
      double integral[2];
      OK(m2d_field_multiply(field, f, &work));
      OK(m2d_field_integrate(work, problem->mesh, NULL, integral));
      losses[k] = integral[1];
      assert_true(losses[k] > 0);
      CLOSE(losses[k], losses[0], 0.01);
      FAILS(m2d_solve_eigen(problem, method, 1, &none), M2D_ERROR_UNSUPPORTED, "lossy");
    }
  }
}

TEST(the_second_kind_reaches_the_highest_order) {
  AUTO m2d_problem *problem = problem_in("square", 1);
  AUTO m2d_field *f = field_of(2, lowest_mode);
  AUTO m2d_method *method = method_of("nedelec", "nedelec2", M2D_MAX_ORDER);
  AUTO m2d_result *modes = NULL;
  AUTO m2d_space *none = NULL;
  double beta[2];
  OK(m2d_solve_modes(problem, method, 1, 1, &modes));
  OK(m2d_result_get_named_value(modes, 0, "beta", beta));
  CLOSE(beta[0], sqrt(3) * PI, 1e-9);
  OK(m2d_problem_set_source(problem, f));
  AUTO m2d_field *field = solution_of(problem, method, 0);
  CLOSE(norm_of(field, M2D_NORM_L2), sqrt(0.5) / (PI * PI), 1e-10);
  FAILS(m2d_space_create(problem->mesh, M2D_LAGRANGE, M2D_MAX_ORDER + 1, &none), M2D_ERROR_LIMIT,
        "limit of 20");
}

TEST(a_result_on_a_refined_mesh_is_estimated_on_the_cells_of_its_problem) {
  AUTO m2d_problem *problem = problem_in("lshape", 2);
  AUTO m2d_adapt *adapt = NULL;
  OK(m2d_adapt_create(ctx, &adapt));
  OK(m2d_adapt_set_stop(adapt, M2D_STOP_STEPS, 3));
  for (int k = 0; k < 2; k++) {
    AUTO m2d_method *method = NULL;
    AUTO m2d_result *result = NULL;
    double squares[25] = {0}, estimate = 0, sum = 0;
    OK(m2d_method_create(ctx, k ? "nedelec" : "auto", &method));
    OK(k ? m2d_adapt_solve_eigen(adapt, problem, method, 1, 0, 0, &result)
         : m2d_solve_eigen(problem, method, 1, &result));
    OK(m2d_estimate_error(problem, result, M2D_ETA_DEFAULT, squares, &estimate));
    for (int c = 0; c < 24; c++) {
      assert_true(squares[c] > 0);
      sum += squares[c];
    }
    assert_true(squares[24] == 0 && estimate < (k ? 1 : 0.05));
    CLOSE(sum, estimate * estimate, 1e-12);
  }
}

RUN_TESTS(CASE(loss_between_the_centres_of_cells_counts),
          CASE(the_second_kind_reaches_the_highest_order),
          CASE(a_result_on_a_refined_mesh_is_estimated_on_the_cells_of_its_problem),
          CASE(a_jump_inside_cells_enters_the_estimate),
          CASE(fields_whose_squares_leave_the_range_keep_their_norms),
          CASE(nodal_methods_say_when_the_divergence_terms_spoil_the_result),
          CASE(the_adaptive_loop_keeps_the_warnings_of_its_last_mesh_only),
          CASE(a_mode_at_its_cut_off_draws_a_warning), CASE(a_resonance_off_the_real_axis_is_found),
          CASE(a_tolerance_needs_no_second_kind_on_its_layers),
          CASE(axial_modes_have_no_singular_coefficients),
          CASE(an_interior_conductor_stays_one_inside_magnetic_walls))
