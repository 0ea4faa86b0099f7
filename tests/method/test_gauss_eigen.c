// Values with ten digits come from an independent implementation of Duan, Ma and Zou's method.
#include "../support/gauss_fixtures.h"

static m2d_problem *problem_in(const char *name, int32_t n, m2d_shape shape, struct motion motion) {
  AUTO m2d_mesh *grid = domain(name, n, shape), *mesh = moved(grid, motion);
  return problem_on(mesh);
}

static const struct motion still = {.scale = 1}, to_pi = {.scale = PI};

static double eigenvalue(m2d_problem *problem, const m2d_method *method, int32_t index) {
  double values[10];
  eigenvalues_of(problem, method, index + 1, values);
  return values[index];
}

static int32_t is_suspect(const m2d_result *result, int32_t index) {
  int32_t suspect = 0;
  OK(m2d_result_get_suspect(result, index, &suspect, NULL));
  return suspect;
}

static double named(const m2d_result *result, int32_t index, const char *name) {
  double value[2];
  OK(m2d_result_get_named_value(result, index, name, value));
  return value[0];
}

TEST(discontinuous_elements_match_independent_values) {
  const double square[2][3] = {{1.0222529434, 1.0039114221, 1.0008515522},
                               {1.0002490687, 1.0000150492, 1.0000009354}};
  const double lshape[2][2] = {{1.5429198781, 1.5022703122}, {1.5131089601, 1.4905845147}};
  for (int order = 1; order <= 2; order++) {
    AUTO m2d_method *method = paper_method("dg", order, 0);
    OK(m2d_method_set_parameter(method, "alpha", 10 * order * order));
    for (int level = 0; level < 3; level++) {
      AUTO m2d_problem *problem = problem_in("square", 4 << level, M2D_TRIANGLE, to_pi);
      CLOSE(eigenvalue(problem, method, 0), square[order - 1][level], 1e-8);
    }
    for (int level = 0; level < 2; level++) {
      AUTO m2d_problem *problem = problem_in("lshape", 4 << level, M2D_TRIANGLE, still);
      CLOSE(eigenvalue(problem, method, 0), lshape[order - 1][level], 1e-8);
    }
  }
}

TEST(the_floating_multiplier_removes_the_static_mode_of_a_hole) {
  const double expected[3][4] = {{0.3639949015, 0.3639949015, 1.0514821658, 1.5637317612},
                                 {0.3373196309, 0.3373196309, 1.0440343441, 1.5126506839},
                                 {0.3253508615, 0.3253508615, 1.0421654505, 1.4912783261}};
  const double broken[3] = {0.3492437706, 0.3552387489, 1.0466373950};
  AUTO m2d_method *method = paper_method("nedelec2", 1, 0), *dg = paper_method("dg", 1, 0);
  double values[4];
  for (int level = 0; level < 3; level++) {
    AUTO m2d_problem *problem = problem_in("frame", 4 << level, M2D_QUADRILATERAL, still);
    eigenvalues_of(problem, method, 4, values);
    for (int k = 0; k < 4; k++) CLOSE(values[k], expected[level][k], 1e-8);
  }
  AUTO m2d_problem *problem = problem_in("frame", 4, M2D_TRIANGLE, still);
  OK(m2d_method_set_parameter(dg, "alpha", 10));
  eigenvalues_of(problem, dg, 3, values);
  for (int k = 0; k < 3; k++) CLOSE(values[k], broken[k], 1e-8);
}

// The sum of the errors of the three lowest modes of the unit square.
static double square_error(const m2d_method *method, int32_t level, m2d_shape shape,
                           bool distorted) {
  AUTO m2d_mesh *grid = domain("square", 2, shape), *mesh = NULL;
  AUTO m2d_mesh *coarse = moved(grid, (struct motion){.warp = distorted ? wobble : NULL});
  OK(m2d_mesh_refine(coarse, level, &mesh));
  AUTO m2d_problem *problem = problem_on(mesh);
  double values[3], error = 0;
  eigenvalues_of(problem, method, 3, values);
  for (int k = 0; k < 3; k++) error += fabs(values[k] - (k < 2 ? 1 : 2) * PI * PI);
  return error;
}

TEST(eigenvalues_converge_with_twice_the_order) {
  for (int e = 0; e < GAUSS_ELEMENTS; e++)
    for (int order = 1; order <= 3; order++)
      for (m2d_shape shape = M2D_TRIANGLE; shape <= M2D_QUADRILATERAL; shape++) {
        AUTO m2d_method *method = method_of("gauss", gauss_elements[e], order);
        OK(m2d_method_set_parameter(method, "delta", 0));
        const bool distorted = shape == M2D_TRIANGLE || order > order_lost(gauss_elements[e]);
        // The first kind settles later, the more so under a heavy a_div.
        const int32_t lost = order_lost(gauss_elements[e]), level = 1 + lost;
        if (lost) OK(m2d_method_set_parameter(method, "length", 0.4));
        const double rate = log2(square_error(method, level, shape, distorted) /
                                 square_error(method, level + 1, shape, distorted));
        assert_true(rate > 2 * order - 0.25);
      }
}

TEST(order_six_works_on_mixed_non_affine_cells) {
  AUTO m2d_problem *problem =
      problem_in("square", 2, MIXED, (struct motion){.warp = wobble, .scramble = true});
  for (int e = 0; e < GAUSS_ELEMENTS; e++) {
    AUTO m2d_method *method = method_of("gauss", gauss_elements[e], 6);
    CLOSE(eigenvalue(problem, method, 0), PI * PI, 1e-8);
  }
}

static void crystal(double x, double y, double complex *v) {
  v[0] = 2 + x * y;
  v[1] = 0.4 * sin(PI * x) * sin(PI * y);
  v[2] = 1 + x;
}

static void graded_mu(double x, double y, double complex *v) { v[0] = 1 + x + y * y; }

static void agrees_with_edge_elements(m2d_problem *problem, int32_t order, double tolerance) {
  AUTO m2d_method *reference = method_of("nedelec", NULL, 6);
  double expected[3], values[3];
  eigenvalues_of(problem, reference, 3, expected);
  for (int e = 0; e < GAUSS_ELEMENTS; e++) {
    const char *element = gauss_elements[e];
    AUTO m2d_method *method = method_of("gauss", element, order + order_lost(element));
    eigenvalues_of(problem, method, 3, values);
    for (int k = 0; k < 3; k++) CLOSE(values[k], expected[k], tolerance);
  }
}

TEST(an_anisotropic_medium_agrees_with_edge_elements) {
  AUTO m2d_problem *problem =
      problem_in("square", 3, MIXED, (struct motion){.warp = wobble, .degree = 2});
  AUTO m2d_field *eps = field_of(3, crystal), *mu = field_of(1, graded_mu);
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_problem_set_material_field(problem, M2D_MU, NULL, mu));
  agrees_with_edge_elements(problem, 4, 1e-4);
}

TEST(layers_of_different_materials_agree_with_edge_elements) {
  AUTO m2d_mesh *mesh = domain("square", 2, M2D_QUADRILATERAL);
  AUTO m2d_field *eps = NULL;
  OK(m2d_mesh_add_region(mesh, 7, "layer", 2, (int32_t[]){0, 1}));
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_field_create_constant(ctx, 3, (double[]){4, 0, 0, 0, 2, 0}, &eps));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, "layer", eps));
  OK(m2d_problem_set_material(problem, M2D_MU, "layer", 3, 0));
  agrees_with_edge_elements(problem, 5, 1e-4);
}

TEST(magnetic_walls_give_the_modes_of_the_square) {
  const double one_wall[3] = {0.25, 1.25, 2.25}, all_walls[3] = {2, 5, 5};
  for (int k = 0; k < 4; k++) {
    AUTO m2d_problem *problem = problem_in("square", 3, MIXED, to_pi);
    AUTO m2d_method *method = method_of("gauss", gauss_elements[k % 2], 4);
    double values[3];
    OK(m2d_problem_set_wall(problem, k < 2 ? "top" : NULL, M2D_PMC));
    eigenvalues_of(problem, method, 3, values);
    for (int i = 0; i < 3; i++) CLOSE(values[i], (k < 2 ? one_wall : all_walls)[i], 1e-4);
  }
}

// A static field that slipped through would come first, far below the others.
TEST(no_field_circulates_around_a_magnetic_hole) {
  AUTO m2d_problem *problem = problem_in("frame", 2, M2D_TRIANGLE, still);
  AUTO m2d_method *reference = method_of("nedelec", NULL, 4), *method = method_of("gauss", "dg", 2);
  OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
  CLOSE(eigenvalue(problem, method, 0), eigenvalue(problem, reference, 0), 0.05);
}

TEST(defaults_do_not_depend_on_units_position_or_numbering) {
  const double length = 1e-6, eps = 8.85e-12, mu = 1.26e-6;
  for (int e = 0; e < 2; e++) {
    AUTO m2d_method *method = method_of("gauss", gauss_elements[e], 2);
    AUTO m2d_problem *unit = problem_in("checkerboard", 2, MIXED, (struct motion){.warp = wobble});
    AUTO m2d_problem *si = problem_in("checkerboard", 2, MIXED,
                                      (struct motion){length, 0.7, {3e-5, 1e-5}, true, wobble, 1});
    OK(m2d_problem_set_material(unit, M2D_EPS, "diagonal", 2, 0));
    OK(m2d_problem_set_material(si, M2D_EPS, NULL, eps, 0));
    OK(m2d_problem_set_material(si, M2D_EPS, "diagonal", 2 * eps, 0));
    OK(m2d_problem_set_material(si, M2D_MU, NULL, mu, 0));
    CLOSE(eigenvalue(si, method, 1) * length * length * eps * mu, eigenvalue(unit, method, 1),
          1e-10);
  }
}

// Tables 5 and 6 of the paper. Bit k stands for the eigenvalue k + 1.
TEST(the_flag_marks_the_spurious_entries_of_the_tables) {
  const struct {
    int32_t n;
    double delta;
    unsigned spurious, mixed; // physical modes beside spurious ones mix with them
  } cases[] = {{4, 0, 0x1a8, 0x200},   {8, 0, 0x188, 0x240}, {16, 0, 0x188, 0},
               {4, 0.3, 0x280, 0x100}, {8, 0.3, 0, 0},       {4, 0.7, 0, 0}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    AUTO m2d_problem *problem = problem_in("checkerboard", cases[i].n, M2D_QUADRILATERAL, still);
    AUTO m2d_method *method = paper_method("nedelec2", 1, cases[i].delta);
    AUTO m2d_result *result = NULL;
    OK(m2d_problem_set_material(problem, M2D_EPS, "diagonal", 0.5, 0));
    OK(m2d_solve_eigen(problem, method, 10, &result));
    for (int k = 0; k < 10; k++) {
      assert_int_equal(is_suspect(result, k), (cases[i].spurious | cases[i].mixed) >> k & 1);
      NEAR(named(result, k, "spurious"), cases[i].spurious >> k & 1, 0);
    }
    assert_int_equal(warned_of("lower the parameter length"), cases[i].spurious != 0);
  }
}

TEST(the_default_leaves_ten_modes_unflagged) {
  const char *names[] = {"lshape", "slit"};
  const double *exact[] = {lshape_modes, slit_modes};
  for (int i = 0; i < 4; i++) {
    AUTO m2d_problem *problem = problem_in(names[i % 2], i < 2 ? 6 : 4, 3 + i % 2, still);
    AUTO m2d_method *method = method_of("gauss", NULL, i < 2 ? 1 : 2);
    AUTO m2d_result *result = NULL;
    OK(m2d_solve_eigen(problem, method, 10, &result));
    for (int k = 0; k < 10; k++) {
      double value[2];
      OK(m2d_result_get_eigenvalue(result, k, value));
      assert_false(is_suspect(result, k));
      if (k > 0) CLOSE(value[0], exact[i % 2][k], 0.08);
    }
    // The singular first mode is physical but inaccurate, and says so.
    assert_true(warned_of("the Gauss terms make up"));
  }
}

TEST(without_gauss_terms_the_elements_give_the_classical_values) {
  AUTO m2d_problem *problem =
      problem_in("frame", 1, M2D_TRIANGLE, (struct motion){.scramble = true});
  for (int e = 0; e < GAUSS_ELEMENTS; e++)
    for (int formulation = 1; formulation <= 2; formulation++) {
      AUTO m2d_method *method = method_of("gauss", gauss_elements[e], 2);
      AUTO m2d_method *edges = method_of("nedelec", gauss_elements[e - e % 2], 2);
      OK(m2d_method_set_parameter(method, "formulation", formulation));
      OK(m2d_method_set_parameter(method, "alpha", 1e6)); // makes the broken fields continuous
      CLOSE(eigenvalue(problem, method, 2), eigenvalue(problem, edges, 2), e % 2 ? 1e-6 : 1e-10);
    }
}

// Opposite magnetic walls leave zeros that no multiplier removes.
TEST(kikuchis_multiplier_does_not_cure_the_second_kind_on_squares) {
  const double h = PI / 4, m1 = 6 * (1 - cos(h)) / (h * h * (2 + cos(h)));
  AUTO m2d_problem *problem = problem_in("square", 4, M2D_QUADRILATERAL, to_pi);
  AUTO m2d_method *method = method_of("gauss", NULL, 1),
                  *edges = method_of("nedelec", "nedelec2", 1);
  AUTO m2d_result *result = NULL;
  double values[11];
  OK(m2d_method_set_parameter(method, "formulation", 1));
  eigenvalues_of(problem, method, 11, values);
  for (int k = 0; k < 11; k++) CLOSE(values[k], k < 10 ? m1 : 2 * m1, 1e-10);
  assert_true(warned_of("use formulation 0"));
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  OK(m2d_problem_set_wall(problem, "bottom", M2D_PMC));
  CLOSE(eigenvalue(problem, method, 0), eigenvalue(problem, edges, 0), 1e-10);
}

TEST(bad_choices_get_a_message) {
  AUTO m2d_problem *problem =
      problem_in("square", 4, M2D_QUADRILATERAL, (struct motion){.warp = wobble});
  AUTO m2d_method *method = method_of("gauss", "nedelec1", 1);
  AUTO m2d_result *result = NULL;
  FAILS(m2d_method_set_parameter(method, "delta", -0.1), M2D_ERROR_ARGUMENT, "delta");
  FAILS(m2d_method_set_parameter(method, "delta", 1), M2D_ERROR_ARGUMENT, "from 0 to 0.99");
  FAILS(m2d_method_set_parameter(method, "alpha", 0), M2D_ERROR_ARGUMENT, "alpha");
  FAILS(m2d_method_set_parameter(method, "length", NAN), M2D_ERROR_ARGUMENT, "length");
  FAILS(m2d_method_set_parameter(method, "formulation", 0.5), M2D_ERROR_ARGUMENT, "whole number");
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_UNSUPPORTED, "element nedelec2");
  OK(m2d_method_set_element(method, "dg1"));
  FAILS(m2d_solve_source(problem, method, 1, 0, &result), M2D_ERROR_UNSUPPORTED, "non-affine");
  OK(m2d_method_set_element(method, "dg"));
  OK(m2d_method_set_parameter(method, "alpha", 2));
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_ARGUMENT, "too small");
}

TEST(singularities_that_delta_forbids_get_a_warning) {
  AUTO m2d_problem *slit = problem_in("slit", 1, M2D_TRIANGLE, still);
  AUTO m2d_problem *board = problem_in("checkerboard", 1, M2D_TRIANGLE, still);
  AUTO m2d_method *method = method_of("gauss", NULL, 1), *strong = paper_method(NULL, 1, 0.5);
  eigenvalue(slit, method, 0);
  assert_false(warned_of("singular at"));
  eigenvalue(slit, strong, 0);
  assert_true(warned_of("(0, 0), with regularity 0.5, do not converge"));
  OK(m2d_problem_set_material(board, M2D_EPS, "diagonal", 100, 0));
  eigenvalue(board, method, 0);
  assert_true(warned_of("regularity 0.13, converge very slowly"));
}

RUN_TESTS(CASE(discontinuous_elements_match_independent_values),
          CASE(the_floating_multiplier_removes_the_static_mode_of_a_hole),
          CASE(eigenvalues_converge_with_twice_the_order),
          CASE(order_six_works_on_mixed_non_affine_cells),
          CASE(an_anisotropic_medium_agrees_with_edge_elements),
          CASE(layers_of_different_materials_agree_with_edge_elements),
          CASE(magnetic_walls_give_the_modes_of_the_square),
          CASE(no_field_circulates_around_a_magnetic_hole),
          CASE(defaults_do_not_depend_on_units_position_or_numbering),
          CASE(the_flag_marks_the_spurious_entries_of_the_tables),
          CASE(the_default_leaves_ten_modes_unflagged),
          CASE(without_gauss_terms_the_elements_give_the_classical_values),
          CASE(kikuchis_multiplier_does_not_cure_the_second_kind_on_squares),
          CASE(bad_choices_get_a_message), CASE(singularities_that_delta_forbids_get_a_warning))
