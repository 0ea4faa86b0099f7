#include "../support/guides.h"
#include "../support/mesh_files.h"

static m2d_result *step_to(m2d_sweep *sweep, double wavelength) {
  m2d_result *result = NULL;
  OK(m2d_sweep_step(sweep, wavelength, &result));
  return result;
}

// In (0,1) x (0,0.5) with eps = diag(2, 1), TE10 has n^2 = 1 - L^2 / 4 and TE01 has n^2 = 2 - L^2.
// They cross at L^2 = 4 / 3; below that, more and more modes overtake TE10.
static m2d_problem *birefringent(void) {
  AUTO m2d_mesh *mesh = rectangle_mesh(1, 0.5);
  AUTO m2d_field *eps = NULL;
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_field_create_constant(ctx, 3, (double[]){2, 0, 0, 0, 1, 0}, &eps));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  return problem;
}

TEST(a_mode_is_followed_through_cut_off_and_crossings) {
  const double wavelengths[] = {2.5, 1.9, sqrt(4.0 / 3), 1.1, 0.6}, least[] = {0, 0, 0, 1, 3};
  AUTO m2d_problem *problem = birefringent();
  AUTO m2d_method *method = method_of("nedelec", NULL, 7);
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, 5, 0)); // too late to matter
  for (int32_t k = 0; k < COUNT_OF(wavelengths); k++) {
    AUTO m2d_result *r = step_to(sweep, wavelengths[k]);
    const double position = creal(mode_value(r, 0, "position"));
    CLOSE_COMPLEX(mode_value(r, 0, "n_eff"), csqrt(1 - pow(wavelengths[k] / 2, 2)), 1e-9);
    CLOSE_COMPLEX(mode_value(r, 0, "continuity"), 1, 1e-6);
    assert_true(k < 2 ? position == 0 : position >= least[k]);
  }
  WARNS(NULL);
}

TEST(both_copies_of_a_double_mode_keep_their_polarisation_and_sign) {
  AUTO m2d_mesh *mesh = domain("square", 2, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_sweep_create(problem, method, 2, &sweep));
  AUTO m2d_result *first = step_to(sweep, 1.0), *second = step_to(sweep, 1.001);
  for (int32_t k = 0; k < 4; k++)
    NEAR(cabs(mode_overlap(first, k / 2, second, k % 2) - (k / 2 == k % 2)), 0, 1e-6);
}

// Towards cut-off the same error in beta^2 weighs more and more, and needs a finer level in the
// end.
TEST(every_step_meets_the_tolerance) {
  const double wavelengths[] = {0.8, 0.85, 1.999};
  AUTO m2d_mesh *mesh = grid_mesh(1, (double[]){0, 1}, 1, (double[]){0, 0.4});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_within(1e-4);
  AUTO m2d_sweep *sweep = NULL;
  int64_t unknowns[3];
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  for (int32_t k = 0; k < COUNT_OF(wavelengths); k++) {
    AUTO m2d_result *r = step_to(sweep, wavelengths[k]);
    double error = 1;
    OK(m2d_result_get_error_estimate(r, 0, &error));
    OK(m2d_result_get_unknowns(r, &unknowns[k]));
    BETWEEN(error, 0, 1e-4);
    CLOSE_COMPLEX(mode_value(r, 0, "n_eff"), sqrt(1 - pow(wavelengths[k] / 2, 2)), error);
  }
  assert_true(unknowns[1] == unknowns[0] && unknowns[2] > unknowns[0]);
}

// Steps this small are projected on the first one's factor, until TE01 overtakes TE10.
TEST(small_steps_keep_the_estimate_and_the_position) {
  AUTO m2d_problem *problem = birefringent();
  AUTO m2d_method *method = method_within(1e-8);
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  for (int32_t k = 0; k <= 20; k++) {
    const double wavelength = 1.3 - 0.01 * k;
    AUTO m2d_result *r = step_to(sweep, wavelength);
    double error = 1;
    OK(m2d_result_get_error_estimate(r, 0, &error));
    CLOSE_COMPLEX(mode_value(r, 0, "n_eff"), sqrt(1 - pow(wavelength / 2, 2)), error);
    assert_int_equal(creal(mode_value(r, 0, "position")), wavelength < sqrt(4.0 / 3));
  }
}

// In the rectangle (0,1) x (0,0.37), five modes come before TE30.
TEST(a_target_chooses_the_mode_that_is_followed) {
  AUTO m2d_mesh *mesh = rectangle_mesh(1, 0.37);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *methods = method_within(1e-7), *fixed = method_of("nedelec", NULL, 13);
  for (int32_t at_order = 0; at_order < 2; at_order++) {
    AUTO m2d_sweep *sweep = NULL;
    OK(m2d_sweep_create(problem, at_order ? fixed : methods, 1, &sweep));
    FAILS(m2d_sweep_set_target(sweep, -1), M2D_ERROR_ARGUMENT, "positive");
    FAILS(m2d_sweep_add_region(sweep, "upper"), M2D_ERROR_NOT_FOUND, "upper");
    OK(m2d_sweep_set_target(sweep, 0.665));
    for (int32_t k = 0; k < 3; k++) {
      const double wavelength = 0.5 + 0.02 * k;
      AUTO m2d_result *r = step_to(sweep, wavelength);
      CLOSE_COMPLEX(mode_value(r, 0, "n_eff"), sqrt(1 - pow(1.5 * wavelength, 2)), 1e-7);
      assert_true(mode_value(r, 0, "position") == -1);
    }
    FAILS(m2d_sweep_set_target(sweep, 0.5), M2D_ERROR_ARGUMENT, "before its first step");
  }
}

TEST(a_missed_tolerance_is_reported_at_each_step) {
  AUTO m2d_problem *problem = corner_problem(1);
  AUTO m2d_method *method = method_within(1e-10);
  for (int64_t budget = 1300; budget <= 1900; budget += 200) {
    AUTO m2d_sweep *sweep = NULL;
    OK(m2d_method_set_budget(method, budget, 0));
    OK(m2d_sweep_create(problem, method, 1, &sweep));
    for (int k = 0; k < 3; k++) {
      AUTO m2d_result *r = NULL;
      FAILS(m2d_sweep_step(sweep, 1.5, &r), M2D_ERROR_ACCURACY, "budget");
      CLOSE_COMPLEX(mode_value(r, 0, "n_eff"), 1.27627404, 1e-2);
    }
  }
}

TEST(a_sweep_goes_on_after_running_out_of_memory) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_within(1e-2);
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_sweep_create(problem, method, 2, &sweep));
  for (int step = 0; step < 2; step++) {
    AUTO m2d_result *r = NULL;
    for (int k = 0;; k += 1 + k / 12) {
      allocation_fail_after(k);
      const m2d_status status = m2d_sweep_step(sweep, 1, &r);
      allocation_fail_after(-1);
      if (status == M2D_OK) break;
      FAILS(status, M2D_ERROR_MEMORY, "out of memory");
    }
    CLOSE_COMPLEX(mode_value(r, 1, "n_eff"), sqrt(0.75), 1e-2);
  }
}

RUN_TESTS(CASE(a_mode_is_followed_through_cut_off_and_crossings),
          CASE(both_copies_of_a_double_mode_keep_their_polarisation_and_sign),
          CASE(small_steps_keep_the_estimate_and_the_position),
          CASE(a_target_chooses_the_mode_that_is_followed), CASE(every_step_meets_the_tolerance),
          CASE(a_missed_tolerance_is_reported_at_each_step),
          CASE(a_sweep_goes_on_after_running_out_of_memory))
