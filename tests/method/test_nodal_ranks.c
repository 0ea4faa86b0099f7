#include "nodal_variants.h"

static const int variants[] = {CP1, CP2, P2, UNSYMMETRIC_P2};

static void drift(double x, double y, double complex *v) {
  v[0] = x * y;
  v[1] = cos(x) + y;
}

static void compute(double *values) {
  AUTO m2d_mesh *grid = domain("lshape", 3, M2D_TRIANGLE);
  AUTO m2d_mesh *mesh = moved(grid, (struct motion){.angle = 0.5, .warp = wobble});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, drift);
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_tangential(problem, "notch", f));
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  for (int i = 0; i < COUNT_OF(variants); i++, values += 3) {
    AUTO m2d_method *method = variant(variants[i]);
    AUTO m2d_field *field = solution_of(problem, method, -1);
    eigenvalues_of(problem, method, 2, values);
    values[2] = norm_of(field, M2D_NORM_HCURL);
  }
}

TEST(values_do_not_depend_on_the_ranks) { same_on_one_rank(compute, 3 * COUNT_OF(variants), 1e-9); }

RUN_TESTS(CASE(values_do_not_depend_on_the_ranks))
