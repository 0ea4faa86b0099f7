#include "../support/fixtures.h"

#include <petscsys.h>

// m^2 + n^2 on the unit square, in units of pi^2.
static const double square_modes[] = {1, 1, 2, 4, 4, 5, 5, 8, 9, 9, 10, 10, 13, 13};

static void modes_on(m2d_mesh *mesh, const char *element, int order, int count, double *values) {
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", element, order);
  eigenvalues_of(problem, method, count, values);
}

TEST(eigenvalues_converge_at_twice_the_order) {
  const m2d_shape shapes[] = {M2D_TRIANGLE, M2D_QUADRILATERAL, MIXED};
  for (int s = 0; s < 3; s++)
    for (int order = 1; order <= 4; order++) {
      AUTO m2d_mesh *grid = domain("square", order == 1 ? 8 : 4, shapes[s]), *fine = NULL;
      AUTO m2d_mesh *coarse = moved(grid, (struct motion){.scramble = true, .warp = wobble});
      OK(m2d_mesh_refine(coarse, 1, &fine));
      double a[3], b[3];
      modes_on(coarse, NULL, order, 3, a);
      modes_on(fine, NULL, order, 3, b);
      NEAR(log2(fabs((a[2] - 2 * PI * PI) / (b[2] - 2 * PI * PI))), 2 * order, 0.3);
    }
}

TEST(order_ten_reaches_rounding_level_on_curved_cells) {
  AUTO m2d_mesh *grid = domain("square", 3, MIXED);
  AUTO m2d_mesh *mesh = moved(grid, (struct motion){.scramble = true, .warp = wobble, .degree = 3});
  AUTO m2d_mesh *triangles = domain("square", 3, M2D_TRIANGLE);
  for (int kind = 0; kind < 2; kind++) {
    double values[5];
    modes_on(kind ? triangles : mesh, kind ? "nedelec2" : "nedelec1", 10, 5, values);
    for (int k = 0; k < 5; k++) CLOSE(values[k], square_modes[k] * PI * PI, 1e-11);
  }
}

// Duan, Ma and Zou's closed form: the lowest value of the grid, repeated 2n + 2 times.
TEST(the_second_kind_on_squares_repeats_eigenvalues_and_says_so) {
  const int n = 8;
  const double lowest = 6 * n * n * (1 - cos(PI / n)) / (2 + cos(PI / n));
  AUTO m2d_mesh *mesh = domain("square", n, M2D_QUADRILATERAL);
  double values[19];
  modes_on(mesh, "nedelec2", 1, 19, values);
  for (int k = 0; k < 19; k++) CLOSE(values[k], k < 18 ? lowest : 2 * lowest, 1e-11);
  assert_non_null(m2d_context_next_warning(ctx));
}

TEST(each_list_begins_the_next) {
  for (m2d_shape shape = 3; shape <= 4; shape++) {
    AUTO m2d_mesh *mesh = domain("square", 8, shape);
    double previous[13], values[13];
    for (int count = 1; count <= 13; count++) {
      modes_on(mesh, NULL, 2, count, values);
      CLOSE(values[count - 1], square_modes[count - 1] * PI * PI, 5e-3);
      for (int k = 0; k < count - 1; k++) CLOSE(values[k], previous[k], 1e-11);
      for (int k = 0; k < count; k++) previous[k] = values[k];
    }
  }
}

// Walls along all grid lines x, y = 0, 1/3, 2/3 leave nine equal cavities.
TEST(no_copy_of_a_multiple_eigenvalue_is_missed) {
  AUTO m2d_mesh *mesh = domain("square", 12, M2D_QUADRILATERAL);
  int32_t pairs[200], count = 0;
  for (int line = 4; line < 12; line += 4)
    for (int k = 0; k < 12; k++) {
      const int32_t ends[] = {13 * line + k, 13 * line + k + 1, 13 * k + line, 13 * k + 13 + line};
      for (int i = 0; i < 4; i++) pairs[count++] = ends[i];
    }
  OK(m2d_mesh_add_curve(mesh, 9, "grid", count / 2, pairs));
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  OK(m2d_problem_set_wall(problem, "grid", M2D_PEC));
  double values[28];
  eigenvalues_of(problem, method, 28, values);
  for (int k = 0; k < 28; k++) CLOSE(values[k], 9 * PI * PI * (k < 18 ? 1 : k < 27 ? 2 : 4), 2e-4);
}

TEST(eigenvalues_ignore_numbering_position_and_unit) {
  const struct motion motions[] = {{.scale = 1, .scramble = true},
                                   {.scale = 1, .angle = 2.1},
                                   {.scale = 1, .shift = {100, -40}},
                                   {.scale = 1e-9, .scramble = true},
                                   {.scale = 1e6, .angle = 0.5, .shift = {3e6, 0}}};
  AUTO m2d_mesh *grid = domain("lshape", 4, MIXED);
  for (int order = 1; order <= 3; order += 2) {
    AUTO m2d_mesh *original = moved(grid, (struct motion){.warp = wobble, .degree = order});
    double expected[6], values[6];
    modes_on(original, NULL, order, 6, expected);
    for (int m = 0; m < COUNT_OF(motions); m++) {
      struct motion motion = motions[m];
      motion.warp = wobble;
      motion.degree = order;
      AUTO m2d_mesh *mesh = moved(grid, motion);
      modes_on(mesh, NULL, order, 6, values);
      for (int k = 0; k < 6; k++)
        CLOSE(values[k] * motion.scale * motion.scale, expected[k], 1e-10);
    }
  }
}

// The error of a mode like r^a falls as h^(2a).
TEST(singular_modes_converge_to_the_benchmarks) {
  const struct {
    const char *name;
    const double *modes;
    int singular;
    double exponent;
  } cases[] = {{"lshape", lshape_modes, 0, 2.0 / 3},
               {"slit", slit_modes, 0, 0.5},
               {"checkerboard", checkerboard_modes, 1, 0.7836531},
               {"frame", frame_modes, 0, 2.0 / 3}};
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  for (int c = 0; c < COUNT_OF(cases); c++) {
    double values[2][6];
    for (int level = 0; level < 2; level++) {
      AUTO m2d_mesh *mesh = domain(cases[c].name, 6 << level, M2D_TRIANGLE);
      AUTO m2d_problem *problem = problem_on(mesh);
      if (c == 2) OK(m2d_problem_set_material(problem, M2D_EPS, "diagonal", 0.5, 0));
      eigenvalues_of(problem, method, 6, values[level]);
    }
    const int k = cases[c].singular;
    const double ratio = pow(4, cases[c].exponent);
    CLOSE((values[0][k] - cases[c].modes[k]) / (values[1][k] - cases[c].modes[k]), ratio, 0.02);
    for (int i = 0; i < 6; i++) // Richardson's extrapolation
      CLOSE((ratio * values[1][i] - values[0][i]) / (ratio - 1), cases[c].modes[i], 5e-5);
  }
}

TEST(an_interior_conductor_is_a_slit) {
  AUTO m2d_mesh *slit = domain("slit", 2, M2D_TRIANGLE),
                *whole = domain("checkerboard", 2, M2D_TRIANGLE);
  OK(m2d_mesh_add_curve(whole, 9, "strip", 2, (int32_t[]){12, 13, 13, 14}));
  AUTO m2d_problem *problem = problem_on(whole);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  OK(m2d_problem_set_wall(problem, "strip", M2D_PEC));
  double expected[5], values[5];
  modes_on(slit, NULL, 2, 5, expected);
  eigenvalues_of(problem, method, 5, values);
  for (int k = 0; k < 5; k++) CLOSE(values[k], expected[k], 1e-11);
}

// H = cos(m pi x) cos(n pi y) has (m^2 / eps_yy + n^2 / eps_xx) pi^2 / mu; a magnetic wall at x = 1
// makes m a half-integer. The tensor turns with the domain.
TEST(tensors_and_magnetic_walls_match_closed_forms) {
  const double angle = 0.7, c = cos(angle), s = sin(angle), a = 2, b = 5, mu = 3;
  AUTO m2d_mesh *grid = domain("square", 3, MIXED),
                *mesh = moved(grid, (struct motion){.angle = angle});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 8);
  AUTO m2d_field *eps = NULL;
  OK(m2d_field_create_constant(
      ctx, 3, (double[]){a * c * c + b * s * s, 0, (a - b) * c * s, 0, a * s * s + b * c * c, 0},
      &eps));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, "domain", eps));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, mu, 0));
  OK(m2d_problem_set_wall(problem, "right", M2D_PMC));
  const double expected[] = {0.25 / b, 2.25 / b, 0.25 / b + 1 / a, 2.25 / b + 1 / a};
  double values[4];
  eigenvalues_of(problem, method, 4, values);
  for (int k = 0; k < 4; k++) CLOSE(values[k], expected[k] * PI * PI / mu, 1e-11);
}

static int statics(const char *name, const char *first, const char *second) {
  AUTO m2d_mesh *mesh = domain(name, 2, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  AUTO m2d_result *result = NULL;
  if (first) OK(m2d_problem_set_wall(problem, first, M2D_PMC));
  if (second) OK(m2d_problem_set_wall(problem, second, M2D_PMC));
  OK(m2d_solve_eigen(problem, method, 1, &result));
  int32_t count = 0;
  double lowest[2];
  OK(m2d_result_get_static_count(result, &count));
  OK(m2d_result_get_eigenvalue(result, 0, lowest));
  assert_true(lowest[0] > 0.01);
  return count;
}

TEST(static_fields_are_counted_apart) {
  assert_int_equal(statics("square", NULL, NULL), 0);
  assert_int_equal(statics("square", "left", "right"), 1);
  assert_int_equal(statics("square", "boundary", NULL), 0);
  assert_int_equal(statics("frame", NULL, NULL), 1);
  assert_int_equal(statics("frame", "hole", NULL), 0);
  assert_int_equal(statics("frame", "hole", "left"), 1);
  assert_int_equal(statics("frame", "boundary", NULL), 1);
}

TEST(a_target_selects_the_nearest) {
  AUTO m2d_mesh *mesh = domain("square", 6, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  double all[14];
  eigenvalues_of(problem, method, 14, all);
  const struct {
    double target;
    int first, count;
  } cases[] = {{-5, 0, 3},     {1e-6, 0, 3}, {12, 0, 2},    {all[2], 0, 3},
               {all[5], 3, 4}, {85, 7, 3},   {all[7], 7, 1}};
  for (int c = 0; c < COUNT_OF(cases); c++) {
    AUTO m2d_result *result = NULL;
    OK(m2d_solve_eigen_near(problem, method, cases[c].count, cases[c].target, 0, &result));
    for (int k = 0; k < cases[c].count; k++) {
      double value[2];
      OK(m2d_result_get_eigenvalue(result, k, value));
      CLOSE(value[0], all[cases[c].first + k], 1e-10);
    }
  }
}

static void third_mode(double x, double y, double complex *v) {
  v[0] = sqrt(2) * cos(PI * x) * sin(PI * y);
  v[1] = -sqrt(2) * sin(PI * x) * cos(PI * y);
}

TEST(modes_are_normalised_fields) {
  AUTO m2d_mesh *mesh = domain("square", 3, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 9);
  AUTO m2d_result *result = NULL;
  AUTO m2d_field *mode = NULL, *exact = field_of(2, third_mode), *aligned = NULL;
  OK(m2d_solve_eigen(problem, method, 3, &result));
  OK(m2d_result_get_field(result, 2, &mode));
  double curl[2];
  OK(m2d_field_evaluate(mode, M2D_CURL, 1, (double[]){0, 0}, curl));
  CLOSE(fabs(curl[0]), sqrt(8) * PI, 1e-7);
  OK(m2d_field_combine(mode, curl[0] < 0 ? 1 : -1, 0, NULL, 0, 0, &aligned));
  NEAR(error_of(aligned, exact, M2D_NORM_L2), 0, 1e-8);
  FAILS(m2d_field_evaluate(mode, M2D_VALUE, 1, (double[]){2, 0}, curl), M2D_ERROR_NOT_FOUND,
        "outside");
}

static void flatten(double x[2]) { x[1] *= 1e-3; }

// Magnetic walls along a thin strip put the lowest mode far above the first guess of the shift.
TEST(thin_domains_need_no_hint) {
  AUTO m2d_mesh *grid = domain("square", 4, M2D_QUADRILATERAL),
                *mesh = moved(grid, (struct motion){.warp = flatten});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 6);
  double values[2];
  eigenvalues_of(problem, method, 2, values);
  CLOSE(values[1], 4 * PI * PI, 1e-7);
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  eigenvalues_of(problem, method, 2, values);
  CLOSE(values[0], 0.25e6 * PI * PI, 1e-11);
  CLOSE(values[1], (0.25e6 + 1) * PI * PI, 1e-11);
}

TEST(tiny_meshes_give_all_that_they_have) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE),
                *cell = domain("square", 1, M2D_QUADRILATERAL);
  double values[3];
  modes_on(mesh, NULL, 1, 1, values);
  CLOSE(values[0], 12, 1e-13);
  modes_on(cell, NULL, 2, 3, values);
  CLOSE(values[0] + values[1] + values[2], 40, 1e-13);
  AUTO m2d_problem *problem = problem_on(cell);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  m2d_result *result = NULL;
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_LIMIT, "only 0 modes");
}

TEST(failures_name_their_cause) {
  AUTO m2d_mesh *mesh = domain("lshape", 8, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  m2d_result *result = NULL;
  PetscOptionsSetValue(NULL, "-m2d_eps_max_it", "1");
  FAILS(m2d_solve_eigen(problem, method, 6, &result), M2D_ERROR_CONVERGENCE, "did not converge");
  PetscOptionsClearValue(NULL, "-m2d_eps_max_it");
  FAILS(m2d_solve_eigen_near(problem, method, 1, 1e12, 0, &result), M2D_ERROR_LIMIT, "far above");
  FAILS(m2d_problem_set_wall(problem, "rim", M2D_PMC), M2D_ERROR_NOT_FOUND, "'notch' (6)");
  FAILS(m2d_problem_set_material(problem, M2D_EPS, NULL, 0, 0), M2D_ERROR_MATERIAL, "permittivity");
  FAILS(m2d_problem_set_material(problem, M2D_MU, NULL, -1, 0), M2D_ERROR_MATERIAL, "positive");
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 1, 0.1));
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_UNSUPPORTED, "lossy");
  assert_null(result);
}

RUN_TESTS(CASE(eigenvalues_converge_at_twice_the_order),
          CASE(order_ten_reaches_rounding_level_on_curved_cells),
          CASE(the_second_kind_on_squares_repeats_eigenvalues_and_says_so),
          CASE(each_list_begins_the_next), CASE(no_copy_of_a_multiple_eigenvalue_is_missed),
          CASE(eigenvalues_ignore_numbering_position_and_unit),
          CASE(singular_modes_converge_to_the_benchmarks), CASE(an_interior_conductor_is_a_slit),
          CASE(tensors_and_magnetic_walls_match_closed_forms),
          CASE(static_fields_are_counted_apart), CASE(a_target_selects_the_nearest),
          CASE(modes_are_normalised_fields), CASE(thin_domains_need_no_hint),
          CASE(tiny_meshes_give_all_that_they_have), CASE(failures_name_their_cause))
