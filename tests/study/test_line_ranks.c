#include "../support/guides.h"

static void plate(double *values) {
  AUTO m2d_problem *problem = parallel_plates(0.05);
  AUTO m2d_method *method = method_within(1e-8);
  AUTO m2d_sweep *sweep = NULL;
  AUTO m2d_result *first = NULL, *result = NULL;
  OK(m2d_problem_set_wall_conductivity(problem, "bottom", 1e7));
  OK(m2d_problem_set_voltage_path(problem, 2, (double[]){1, 1, 1, 0}));
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  OK(m2d_sweep_step(sweep, 3e4, &first));
  OK(m2d_sweep_step(sweep, 4e4, &result));
  OK(m2d_result_get_named_value(result, 0, "impedance_pv", values));
  OK(m2d_result_get_line_matrix(result, M2D_LINE_R, values + 2, NULL));
  OK(m2d_result_get_loss_share(result, 0, 2, "plate", values + 3, NULL));
}

static void box(double *values) {
  AUTO m2d_mesh *mesh = domain("square", 3, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("auto", NULL, 4);
  AUTO m2d_result *result = NULL;
  OK(m2d_problem_set_unit(problem, "mm"));
  OK(m2d_problem_set_wall_conductivity(problem, NULL, 1e6));
  OK(m2d_solve_eigen(problem, method, 3, &result));
  for (int64_t k = 0; k < 3; k++) OK(m2d_result_get_eigenvalue(result, (int32_t)k, values + 2 * k));
}

TEST(a_line_does_not_depend_on_the_ranks) { same_on_one_rank(plate, 4, 1e-6); }
TEST(a_copper_cavity_does_not_depend_on_the_ranks) { same_on_one_rank(box, 6, 1e-8); }

RUN_TESTS(CASE(a_line_does_not_depend_on_the_ranks),
          CASE(a_copper_cavity_does_not_depend_on_the_ranks))
