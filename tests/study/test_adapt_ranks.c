#include "../support/fixtures.h"

enum { STEPS = 4, PER_RUN = 3 * STEPS, RUNS = 4 };

// The frame is symmetric, so many indicators tie.
static void histories(double *values) {
  const m2d_estimator estimators[RUNS] = {M2D_ETA_R, M2D_ETA_DWR, M2D_ETA_RESIDUAL, M2D_ETA_R};
  AUTO m2d_mesh *mesh = domain("frame", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = NULL;
  AUTO m2d_adapt *adapt = NULL;
  OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 1, 0.5}, &f));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_adapt_create(ctx, &adapt));
  OK(m2d_adapt_set_stop(adapt, M2D_STOP_STEPS, STEPS));
  for (int32_t run = 0; run < RUNS; run++, values += PER_RUN) {
    AUTO m2d_method *method = method_of(run == 2 ? "nedelec" : "hodge", NULL, 1);
    AUTO m2d_result *result = NULL;
    OK(m2d_adapt_set_estimator(adapt, estimators[run]));
    OK(run < 3 ? m2d_adapt_solve_source(adapt, problem, method, -1, 0, &result)
               : m2d_adapt_solve_eigen(adapt, problem, method, 2, 0, 0, &result));
    for (int32_t k = 0; k < PER_RUN; k++)
      OK(m2d_adapt_get_history(adapt, k / 3, k % 3, &values[k]));
  }
}

TEST(histories_do_not_depend_on_the_ranks) { same_on_one_rank(histories, RUNS * PER_RUN, 1e-9); }

RUN_TESTS(CASE(histories_do_not_depend_on_the_ranks))
