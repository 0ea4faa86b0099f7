#include "../support/fixtures.h"

#include <string.h>

static void current(double x, double y, double complex *v) {
  v[0] = 1 + y;
  v[1] = x * x + y;
}

// Returns the iterations, after comparing the solution with the direct one.
static double iterations(const char *name, int n, int order) {
  AUTO m2d_mesh *mesh = domain("lshape", n, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of(name, NULL, order);
  AUTO m2d_field *f = field_of(2, current), *iterated = NULL;
  AUTO m2d_result *result = NULL;
  double count[2];
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_DIRECT));
  AUTO m2d_field *direct = solution_of(problem, method, -1);
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  OK(m2d_solve_source(problem, method, -1, 0, &result));
  OK(m2d_result_get_field(result, 0, &iterated));
  OK(m2d_result_get_named_value(result, 0, "iterations", count));
  NEAR(error_of(iterated, direct, M2D_NORM_HCURL), 0, 1e-8);
  assert_null(m2d_context_next_warning(ctx));
  return count[0];
}

TEST(iterations_do_not_grow_with_the_mesh) {
  CLOSE(iterations("nedelec", 32, 1), iterations("nedelec", 8, 1), 0.3);
  CLOSE(iterations("nedelec", 16, 3), iterations("nedelec", 4, 3), 0.3);
  CLOSE(iterations("hodge", 24, 2), iterations("hodge", 8, 2), 0.3);
}

TEST(the_lowest_modes_match_the_direct_ones) {
  AUTO m2d_mesh *mesh = domain("frame", 2, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  for (int hodge = 0; hodge < 2; hodge++) {
    AUTO m2d_method *method = method_of(hodge ? "hodge" : "nedelec", NULL, 2);
    double values[2][3];
    for (m2d_solver solver = M2D_SOLVER_DIRECT; solver <= M2D_SOLVER_ITERATIVE; solver++) {
      OK(m2d_context_set_solver(ctx, solver));
      eigenvalues_of(problem, method, 3, values[solver]);
    }
    for (int k = 0; k < 3; k++) CLOSE(values[1][k], values[0][k], 1e-9);
  }
}

TEST(an_indefinite_system_is_factored_with_a_warning) {
  AUTO m2d_mesh *mesh = domain("lshape", 12, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  AUTO m2d_field *solution = solution_of(problem, method, 2);
  assert_non_null(strstr(m2d_context_next_warning(ctx), "factored instead"));
}

RUN_TESTS(CASE(iterations_do_not_grow_with_the_mesh), CASE(the_lowest_modes_match_the_direct_ones),
          CASE(an_indefinite_system_is_factored_with_a_warning))
