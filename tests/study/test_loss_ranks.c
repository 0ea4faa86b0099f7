#include "../support/guides.h"

static void bend(double *values) {
  AUTO m2d_problem *problem = open_slab();
  AUTO m2d_method *method = method_within(1e-8);
  OK(m2d_problem_set_bend(problem, 10));
  AUTO m2d_sweep *sweep = NULL;
  AUTO m2d_result *first = NULL, *result = NULL;
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  OK(m2d_sweep_step(sweep, 1.54, &first));
  OK(m2d_sweep_step(sweep, 1.55, &result));
  OK(m2d_result_get_named_value(result, 0, "n_eff", values));
}

static void resonances(double *values) {
  AUTO m2d_problem *problem = open_square(12 + 0.1 * I);
  AUTO m2d_method *method = method_of("auto", NULL, 3);
  AUTO m2d_result *result = NULL;
  OK(m2d_solve_eigen(problem, method, 3, &result));
  for (int64_t k = 0; k < 3; k++) OK(m2d_result_get_eigenvalue(result, (int32_t)k, values + 2 * k));
}

static void radiation(double *values) {
  AUTO m2d_problem *problem = open_square(3 + I);
  AUTO m2d_method *method = method_of("auto", NULL, 3);
  AUTO m2d_result *result = NULL;
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_problem_add_line_current(problem, 0.2, 0.1, 1, 0));
  OK(m2d_solve_source(problem, method, 4, 0, &result));
  OK(m2d_result_get_far_field(result, 2, (double[]){0, 2}, values, NULL));
}

TEST(a_bend_does_not_depend_on_the_ranks) { same_on_one_rank(bend, 2, 1e-6); }
TEST(resonances_do_not_depend_on_the_ranks) { same_on_one_rank(resonances, 6, 1e-9); }
TEST(a_far_field_does_not_depend_on_the_ranks) { same_on_one_rank(radiation, 4, 1e-9); }

RUN_TESTS(CASE(a_bend_does_not_depend_on_the_ranks), CASE(resonances_do_not_depend_on_the_ranks),
          CASE(a_far_field_does_not_depend_on_the_ranks))
