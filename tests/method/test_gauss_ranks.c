#include "../support/gauss_fixtures.h"

static void current(double x, double y, double complex *v) {
  v[0] = sin(y) + x * I;
  v[1] = x * y;
}

static void compute(double *values) {
  AUTO m2d_mesh *grid = domain("frame", 1, MIXED),
                *mesh = moved(grid, (struct motion){.scramble = true});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, current);
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_tangential(problem, "hole", f));
  for (int e = 0; e < 2; e++, values += 3) {
    AUTO m2d_method *method = method_of("gauss", gauss_elements[e], 2);
    AUTO m2d_result *result = NULL;
    OK(m2d_solve_eigen(problem, method, 1, &result));
    OK(m2d_result_get_eigenvalue(result, 0, values));
    OK(m2d_result_get_suspect(result, 0, NULL, &values[1]));
    AUTO m2d_field *solution = solution_of(problem, method, e ? 0.5 + I : 0);
    values[2] = norm_of(solution, M2D_NORM_HCURL);
  }
}

TEST(modes_indicators_and_solutions_do_not_depend_on_the_ranks) {
  same_on_one_rank(compute, 6, 1e-8);
}

RUN_TESTS(CASE(modes_indicators_and_solutions_do_not_depend_on_the_ranks))
