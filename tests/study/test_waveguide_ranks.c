#include "../support/guides.h"

static void record(const m2d_result *result, int32_t index, double *values) {
  values[0] = cabs(mode_value(result, index, "n_eff"));
  values[1] = cabs(mode_value(result, index, "group_index"));
  values[2] = creal(mode_value(result, index, "effective_area"));
}

// Two TEM modes of one index, at a frequency low enough for a shift of their own.
static void strips(double *values) {
  AUTO m2d_problem *problem = coupled_strips(1);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  AUTO m2d_result *result = modes_of(problem, method, 1e4, 2);
  record(result, 0, values);
  record(result, 1, values + 3);
}

// The eigensolver works to a share of the tolerance, from a start that depends on the ranks.
static void corner(double *values) {
  AUTO m2d_problem *problem = corner_problem(1);
  AUTO m2d_method *method = method_within(1e-8);
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  for (int k = 0; k < 2; k++, values += 4) {
    AUTO m2d_result *result = NULL;
    OK(m2d_sweep_step(sweep, 1.5 + 0.1 * k, &result));
    record(result, 0, values);
    OK(m2d_mode_power_share(result, 0, "corner", values + 3));
  }
}

TEST(multiple_modes_do_not_depend_on_the_ranks) { same_on_one_rank(strips, 6, 1e-9); }
TEST(a_sweep_does_not_depend_on_the_ranks) { same_on_one_rank(corner, 8, 1e-9); }

RUN_TESTS(CASE(multiple_modes_do_not_depend_on_the_ranks),
          CASE(a_sweep_does_not_depend_on_the_ranks))
