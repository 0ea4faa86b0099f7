#include "../support/gauss_fixtures.h"
#include "../support/mesh_files.h"
#include "nodal_variants.h"

enum { MOST = 16 };

struct modes {
  double values[MOST], indicators[MOST];
  int32_t suspect[MOST], suspects;
};

static struct modes modes_of(m2d_problem *problem, const m2d_method *method, int count) {
  AUTO m2d_result *result = NULL;
  struct modes m = {0};
  OK(m2d_solve_eigen(problem, method, count, &result));
  for (int k = 0; k < count; k++) {
    double value[2];
    OK(m2d_result_get_eigenvalue(result, k, value));
    OK(m2d_result_get_suspect(result, k, &m.suspect[k], &m.indicators[k]));
    m.values[k] = value[0];
    m.suspects += m.suspect[k];
  }
  return m;
}

static struct modes modes_on(m2d_mesh *mesh, const m2d_method *method, int count) {
  AUTO m2d_problem *problem = problem_on(mesh);
  return modes_of(problem, method, count);
}

TEST(modes_do_not_depend_on_place_or_units) {
  const struct motion motion = {
      .scale = 3e-6, .angle = 0.7, .shift = {2e-5, -1e-5}, .scramble = true};
  for (int v = 0; v < 2 * VARIANTS; v++) {
    AUTO m2d_mesh *mesh = domain(v % 2 ? "slit" : "lshape", 2, M2D_TRIANGLE);
    AUTO m2d_mesh *other = moved(mesh, motion);
    AUTO m2d_problem *problem = problem_on(other);
    AUTO m2d_method *method = variant(v / 2);
    OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 8e-12, 0));
    OK(m2d_problem_set_material(problem, M2D_MU, NULL, 1e-6, 0));
    const struct modes a = modes_on(mesh, method, 3), b = modes_of(problem, method, 3);
    for (int k = 0; k < 3; k++) {
      CLOSE(b.values[k] * 8e-18 * motion.scale * motion.scale, a.values[k], 1e-9);
      NEAR(b.indicators[k], a.indicators[k], 1e-6);
    }
  }
}

TEST(smooth_modes_converge_at_twice_the_order) {
  const int variants[] = {CP1, CP2, P1, P2, P3, P4, NITSCHE_P2};
  for (int i = 0; i < COUNT_OF(variants); i++) {
    AUTO m2d_method *method = variant(variants[i]);
    const int order = variant_order(variants[i]);
    double errors[2];
    for (int k = 0; k < 2; k++) {
      AUTO m2d_mesh *mesh = domain("square",
                                   (order == 1   ? 6
                                    : order == 2 ? 4
                                                 : 2)
                                       << k,
                                   M2D_TRIANGLE);
      errors[k] = fabs(modes_on(mesh, method, 1).values[0] - PI * PI);
    }
    BETWEEN(log2(errors[0] / errors[1]), 2 * order - 0.3, 2 * order + 0.6);
  }
}

// The first mode behaves like r^(s - 1). Its error falls as h^(2 s) with mixed-h1, and as
// h^(2 s - 2 (1 - alpha)) with lagrange. A long reference length comes near that rate on coarse
// meshes.
static void check_corner_rate(m2d_mesh *mesh, double exact, double s) {
  const int variants[] = {CP1, CP2, P2};
  for (int i = 0; i < COUNT_OF(variants); i++) {
    const bool lagrange = variants[i] == P2;
    AUTO m2d_method *method = variant(variants[i]);
    double errors[2];
    OK(m2d_method_set_parameter(method, "length", lagrange ? 0.5 : 2));
    for (int k = 0; k < 2; k++) {
      AUTO m2d_mesh *refined = NULL;
      OK(m2d_mesh_refine(mesh, k + lagrange, &refined));
      errors[k] = modes_on(refined, method, 1).values[0] - exact;
    }
    NEAR(log2(errors[0] / errors[1]), 2 * s - (lagrange ? 0.2 : 0), 0.15);
  }
}

TEST(gmsh_meshes_converge_at_the_rate_of_the_corner) {
  static const double corners[] = {0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 0, -1};
  AUTO m2d_mesh *lshape = NULL, *square = NULL, *slit = NULL;
  OK(m2d_mesh_create_polygon(ctx, 1, (int32_t[]){6}, corners, 0.2, &lshape));
  check_corner_rate(lshape, lshape_modes[0], 2.0 / 3);
  OK(run_script(0.2, &square,
                "Point(1) = {1, 0, 0}; Point(2) = {1, 1, 0}; Point(3) = {-1, 1, 0};\n"
                "Point(4) = {-1, -1, 0}; Point(5) = {1, -1, 0}; Point(6) = {0, 0, 0};\n"
                "For k In {1:5}\nLine(k) = {k, k %% 5 + 1};\nEndFor\nLine(6) = {6, 1};\n"
                "Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Curve{6} In Surface{1};\n"
                "Physical Surface(1) = {1}; Physical Curve(\"slit\") = {6};\n"));
  AUTO m2d_problem *problem = problem_on(square);
  OK(m2d_problem_set_wall(problem, "slit", M2D_PEC));
  OK(m2d_problem_get_mesh(problem, &slit));
  check_corner_rate(slit, slit_modes[0], 0.5);
}

// The eigenvalues of the unit disc are the squares of the zeros of J_n'.
TEST(curved_walls_give_the_modes_of_the_disc) {
  AUTO m2d_mesh *disc = NULL;
  OK(run_script(0.3, &disc, "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1};\n"));
  for (int v = 0; v < VARIANTS; v++) {
    AUTO m2d_method *method = variant(v);
    const struct modes m = modes_on(disc, method, 3);
    const double tolerance = variant_order(v) == 1 ? 5e-2 : 2e-3;
    CLOSE(m.values[0], pow(1.8411837813, 2), tolerance);
    CLOSE(m.values[2], pow(3.0542369282, 2), tolerance);
  }
}

TEST(the_clusters_are_flagged_and_nothing_below) {
  const int variants[] = {CP1, CP2, MIXED_P2, P2, NITSCHE_P2};
  AUTO m2d_mesh *mesh = domain("lshape", 4, M2D_TRIANGLE);
  for (int i = 0; i < COUNT_OF(variants); i++) {
    AUTO m2d_method *method = variant(variants[i]);
    const bool mixed = variants[i] < P1;
    if (mixed) OK(m2d_method_set_parameter(method, "length", 1.2)); // the cluster starts near 16
    const struct modes m = modes_on(mesh, method, 8);
    WARNS("spurious");
    for (int k = 0; k < 8; k++) assert_int_equal(m.suspect[k], k >= 6);
    for (int k = 1; k < 6; k++) CLOSE(m.values[k], lshape_modes[k], 0.05);
    BETWEEN(m.values[6], 14.5, 17.5);
  }
}

TEST(a_target_lifts_the_cluster) {
  AUTO m2d_mesh *mesh = domain("square", 8, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  for (int v = 0; v < 2; v++) {
    AUTO m2d_method *method = variant(v ? P3 : CP2);
    AUTO m2d_result *result = NULL;
    double value[2];
    OK(m2d_solve_eigen_near(problem, method, 1, 180, 0, &result));
    OK(m2d_result_get_eigenvalue(result, 0, value));
    CLOSE(value[0], 18 * PI * PI, 0.02);
    WARNS(NULL);
  }
}

static void check_against_edge_elements(m2d_problem *problem, int count, double tolerance) {
  AUTO m2d_method *edge = method_of("nedelec", NULL, 4);
  const struct modes expected = modes_of(problem, edge, count);
  for (int v = 0; v < 3; v++) {
    AUTO m2d_method *method = variant(v == 0 ? CP2 : v == 1 ? P3 : NITSCHE_P2);
    const struct modes m = modes_of(problem, method, count);
    assert_int_equal(m.suspects, 0);
    for (int k = 0; k < count; k++) CLOSE(m.values[k], expected.values[k], tolerance);
  }
}

static void graded_tensor(double x, double y, double complex *v) {
  v[0] = 2 + x;
  v[1] = x * (1 - x) * y * (1 - y);
  v[2] = 3 - y * y;
}
static void step(double x, double y, double complex *v) { v[0] = x + 0.3 * y < 0.53 ? 1 : 1.5; }

TEST(materials_and_magnetic_walls_agree_with_edge_elements) {
  AUTO m2d_mesh *mesh = domain("square", 5, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *eps = field_of(3, graded_tensor);
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  check_against_edge_elements(problem, 3, 2e-3);
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  check_against_edge_elements(problem, 3, 2e-3);
  OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
  check_against_edge_elements(problem, 1, 2e-3);
}

TEST(mu_may_jump) {
  AUTO m2d_mesh *mesh = domain("checkerboard", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_MU, "diagonal", 3, 0));
  check_against_edge_elements(problem, 3, 5e-3);
}

static void annulus(double x[2]) {
  const double dx = x[0] - 2, dy = x[1] - 2, scale = fmax(fabs(dx), fabs(dy)) / hypot(dx, dy);
  x[0] = dx * scale;
  x[1] = dy * scale;
}

TEST(static_fields_are_not_among_the_modes) {
  AUTO m2d_mesh *frame = domain("frame", 3, M2D_TRIANGLE);
  AUTO m2d_mesh *mesh = moved(frame, (struct motion){.warp = annulus, .degree = 3});
  AUTO m2d_problem *problem = problem_on(mesh);
  check_against_edge_elements(problem, 2, 5e-3);
  OK(m2d_problem_set_wall(problem, "hole", M2D_PMC));
  check_against_edge_elements(problem, 1, 5e-3);
}

TEST(lagrange_takes_quadrilaterals_and_mixed_h1_refuses_them) {
  AUTO m2d_mesh *grid = domain("square", 4, MIXED);
  AUTO m2d_mesh *mesh = moved(grid, (struct motion){.scramble = true, .warp = wobble});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *lagrange = variant(P3), *mixed = variant(MIXED_P2);
  m2d_result *result = NULL;
  CLOSE(modes_of(problem, lagrange, 3).values[2], 2 * PI * PI, 1e-3);
  FAILS(m2d_solve_eigen(problem, mixed, 1, &result), M2D_ERROR_UNSUPPORTED, "lagrange");
}

TEST(a_jump_of_eps_is_refused) {
  AUTO m2d_mesh *mesh = domain("checkerboard", 2, M2D_TRIANGLE);
  AUTO m2d_field *inside_cells = field_of(1, step);
  for (int v = 0; v < 2; v++) {
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_method *method = variant(v ? P1 : CP2);
    m2d_result *result = NULL;
    OK(m2d_problem_set_material(problem, M2D_EPS, "diagonal", 2, 0));
    FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_UNSUPPORTED, "use nedelec");
    OK(m2d_problem_set_material(problem, M2D_EPS, "antidiagonal", 2, 0));
    CLOSE(modes_of(problem, method, 1).values[0], PI * PI / 8, 0.1);
    OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, inside_cells));
    FAILS(m2d_solve_source(problem, method, -1, 0, &result), M2D_ERROR_UNSUPPORTED, "eps jumps");
  }
}

// Each further constraint raises the lowest eigenvalue.
TEST(the_corner_options_are_ordered) {
  AUTO m2d_mesh *mesh = domain("slit", 3, M2D_TRIANGLE);
  AUTO m2d_method *method = variant(CP2);
  double values[3];
  OK(m2d_method_set_parameter(method, "length", 3));
  const double by_default = modes_on(mesh, method, 1).values[0];
  for (int corners = 0; corners < 3; corners++) {
    OK(m2d_method_set_parameter(method, "corners", corners));
    values[corners] = modes_on(mesh, method, 1).values[0];
  }
  CLOSE(by_default, values[0], 1e-12);
  assert_true(values[1] < values[0] && values[0] < values[2]);
}

// A wrong sign of the consistency term would lower the second eigenvalue to 1.96.
TEST(nitsche_works_with_the_authors_setting_and_reports_an_unstable_one) {
  AUTO m2d_mesh *mesh = domain("lshape", 4, M2D_TRIANGLE);
  AUTO m2d_method *method = variant(UNSYMMETRIC_P2);
  OK(m2d_method_set_parameter(method, "gamma", 1));
  CLOSE(modes_on(mesh, method, 2).values[1], lshape_modes[1], 0.03);
  assert_false(warned_of("unstable"));
  OK(m2d_method_set_parameter(method, "chi", 1));
  assert_int_equal(modes_on(mesh, method, 2).suspects, 2);
  WARNS("raise gamma");
  OK(m2d_method_set_parameter(method, "gamma", 50));
  CLOSE(modes_on(mesh, method, 2).values[1], lshape_modes[1], 0.03);
  assert_false(warned_of("unstable"));
}

TEST(parameters_are_checked) {
  AUTO m2d_mesh *mesh = domain("square", 3, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = variant(P1), *by_order = method_of("mixed-h1", NULL, 1);
  AUTO m2d_method *cp1 = variant(CP1);
  m2d_result *result = NULL;
  CLOSE(modes_of(problem, by_order, 1).values[0], modes_of(problem, cp1, 1).values[0], 1e-12);
  FAILS(m2d_method_set_parameter(method, "alpha", 1.1), M2D_ERROR_ARGUMENT, "alpha");
  FAILS(m2d_method_set_parameter(method, "length", 0), M2D_ERROR_ARGUMENT, "length");
  OK(m2d_method_set_parameter(method, "alpha", 0.6));
  modes_of(problem, method, 1);
  WARNS("raise alpha");
  OK(m2d_method_set_parameter(method, "gamma", 9));
  OK(m2d_method_set_parameter(method, "corners", 1));
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_ARGUMENT, "corners");
  OK(m2d_method_set_parameter(method, "nitsche", 0));
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_ARGUMENT, "gamma");
}

RUN_TESTS(CASE(modes_do_not_depend_on_place_or_units),
          CASE(smooth_modes_converge_at_twice_the_order),
          GMSH_CASE(gmsh_meshes_converge_at_the_rate_of_the_corner),
          GMSH_CASE(curved_walls_give_the_modes_of_the_disc),
          CASE(the_clusters_are_flagged_and_nothing_below), CASE(a_target_lifts_the_cluster),
          CASE(materials_and_magnetic_walls_agree_with_edge_elements), CASE(mu_may_jump),
          CASE(static_fields_are_not_among_the_modes),
          CASE(lagrange_takes_quadrilaterals_and_mixed_h1_refuses_them),
          CASE(a_jump_of_eps_is_refused), CASE(the_corner_options_are_ordered),
          CASE(nitsche_works_with_the_authors_setting_and_reports_an_unstable_one),
          CASE(parameters_are_checked))
