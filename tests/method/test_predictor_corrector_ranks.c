#include "../support/polygons.h"

#include <string.h>

static void current(double x, double y, double complex *v) {
  v[0] = sin(x + y);
  v[1] = x * y;
}

// The second frequency takes the complex weight.
static void solutions(double *values) {
  AUTO m2d_mesh *mesh = domain("lshape", 3, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, current);
  OK(m2d_problem_set_source(problem, f));
  for (int k = 0; k < 2; k++, values += 3) {
    AUTO m2d_method *method = method_of("predictor-corrector", NULL, 1 + k);
    AUTO m2d_field *u = NULL;
    double complex gamma[MOST_TERMS];
    assert_int_equal(solve_and_extract(problem, method, k ? 7 : -1, &u, gamma), 2);
    memcpy(values, (double[]){creal(gamma[0]), creal(gamma[1]), norm_of(u, M2D_NORM_L2)},
           3 * sizeof *values);
  }
}

TEST(solutions_and_coefficients_do_not_depend_on_the_ranks) {
  same_on_one_rank(solutions, 6, 1e-10);
}

RUN_TESTS(CASE(solutions_and_coefficients_do_not_depend_on_the_ranks))
