// Problems at the edge of what the API can state, which a method must treat or refuse.
#include "../support/guides.h"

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

RUN_TESTS(CASE(a_resonance_off_the_real_axis_is_found),
          CASE(a_tolerance_needs_no_second_kind_on_its_layers),
          CASE(axial_modes_have_no_singular_coefficients),
          CASE(an_interior_conductor_stays_one_inside_magnetic_walls))
