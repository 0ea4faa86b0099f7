// The fields of modes, what is derived from them, and what must not change them.
#include "../support/guides.h"
#include "../support/mesh_files.h"
#include "mesh/grade.h"

static double complex component(const m2d_result *result, int32_t index, const char *name,
                                m2d_operator op, int c, const double xy[2]) {
  AUTO m2d_field *field = NULL;
  double values[8];
  OK(m2d_result_get_named_field(result, index, name, &field));
  OK(m2d_field_evaluate(field, op, 1, xy, values));
  return values[c + c] + values[c + c + 1] * I;
}

// In the guide (0,2) x (0,0.9): Ey = A sin(pi x / 2) for TE10, and Ez = B sin(..) sin(..) for TM11.
TEST(fields_of_the_hollow_guide_match_their_closed_forms) {
  const double k = 5, u = PI / 2, v = PI / 0.9, xy[2] = {0.7, 0.2};
  AUTO m2d_mesh *mesh = rectangle_mesh(2, 0.9);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 9);
  AUTO m2d_result *r = modes_of(problem, method, 2 * PI / k, 5);
  const double beta = sqrt(k * k - u * u), amplitude = sqrt(4 * k / (beta * 1.8));
  CLOSE_COMPLEX(component(r, 0, "e_t", M2D_VALUE, 1, xy), amplitude * sin(u * xy[0]), 1e-7);
  CLOSE_COMPLEX(component(r, 0, "h_t", M2D_VALUE, 0, xy), -beta / k * amplitude * sin(u * xy[0]),
                1e-7);
  CLOSE_COMPLEX(component(r, 0, "h_z", M2D_VALUE, 0, xy), -I * u / k * amplitude * cos(u * xy[0]),
                1e-7);
  CLOSE_COMPLEX(mode_value(r, 0, "group_index"), k / beta, 1e-10);
  CLOSE_COMPLEX(mode_value(r, 0, "effective_area"), 1.8 * 2 / 3, 1e-8);
  NEAR(creal(mode_value(r, 0, "te_fraction")), 0, 1e-12);
  NEAR(creal(mode_value(r, 2, "te_fraction")), 1, 1e-12); // TE01

  const int32_t tm = creal(mode_value(r, 3, "ez_fraction")) > 0.1 ? 3 : 4;
  const double cut_off = u * u + v * v, gamma = sqrt(k * k - cut_off);
  const double complex ez = component(r, tm, "e_z", M2D_VALUE, 0, xy);
  NEAR(creal(mode_value(r, 7 - tm, "ez_fraction")), 0, 1e-10);
  CLOSE_COMPLEX(mode_value(r, tm, "ez_fraction"), cut_off / (k * k), 1e-8);
  CLOSE(cabs(ez), sqrt(8 * cut_off / (1.8 * k * gamma)) * sin(u * xy[0]) * sin(v * xy[1]), 1e-6);
  CLOSE_COMPLEX(component(r, tm, "e_t", M2D_VALUE, 0, xy),
                I * gamma * u / cut_off * ez / tan(u * xy[0]), 1e-6);
  CLOSE_COMPLEX(component(r, tm, "h_t", M2D_VALUE, 1, xy),
                I * k * u / cut_off * ez / tan(u * xy[0]), 1e-6);
}

static void lens(double x, double y, double complex *eps) {
  eps[0] = 2 + x * y;
  eps[1] = 0.3 * x;
  eps[2] = 3 - y * y;
}

static void ramp(double x, double y, double complex *value) { value[0] = 1 + 0.5 * x + 0.2 * y; }

static m2d_problem *graded_filling(void) {
  AUTO m2d_mesh *mesh = domain("square", 2, MIXED);
  AUTO m2d_field *eps = field_of(3, lens), *scalar = field_of(1, ramp);
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_problem_set_material_field(problem, M2D_EPS_AXIAL, NULL, scalar));
  OK(m2d_problem_set_material_field(problem, M2D_MU, NULL, scalar));
  return problem;
}

// curl H = -i k eps E holds only weakly, so it tests the solution and not the way H is made.
TEST(the_six_components_satisfy_amperes_law) {
  const double k = 2, xy[2] = {0.3, 0.65};
  AUTO m2d_problem *problem = graded_filling();
  AUTO m2d_method *method = method_of("nedelec", NULL, 8);
  AUTO m2d_result *r = modes_of(problem, method, 2 * PI / k, 4);
  double complex eps[3], axial = 0;
  lens(xy[0], xy[1], eps);
  ramp(xy[0], xy[1], &axial);
  for (int32_t i = 0; i < 4; i++) {
    const double complex beta = mode_value(r, i, "beta"),
                         ex = component(r, i, "e_t", M2D_VALUE, 0, xy),
                         ey = component(r, i, "e_t", M2D_VALUE, 1, xy);
    CLOSE_COMPLEX(component(r, i, "h_z", M2D_GRAD, 1, xy) -
                      I * beta * component(r, i, "h_t", M2D_VALUE, 1, xy),
                  -I * k * (eps[0] * ex + eps[1] * ey), 1e-3);
    CLOSE_COMPLEX(component(r, i, "h_t", M2D_CURL, 0, xy),
                  -I * k * axial * component(r, i, "e_z", M2D_VALUE, 0, xy), 1e-3);
  }
}

TEST(the_group_index_matches_a_finite_difference) {
  const double k = 2, step = 1e-5;
  AUTO m2d_problem *problem = graded_filling();
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  AUTO m2d_result *r = modes_of(problem, method, 2 * PI / k, 4),
                  *below = modes_of(problem, method, 2 * PI / (k - step), 4),
                  *above = modes_of(problem, method, 2 * PI / (k + step), 4);
  assert_true(cimag(mode_value(r, 0, "beta")) == 0 && cimag(mode_value(r, 3, "beta")) > 0);
  for (int32_t i = 0; i < 4; i++)
    CLOSE_COMPLEX(mode_value(r, i, "group_index"),
                  (mode_value(above, i, "beta") - mode_value(below, i, "beta")) / (2 * step), 1e-7);
}

// The square has modes of multiplicity 2 and 4, on both sides of cut-off.
TEST(multiple_modes_are_complete_and_orthogonal) {
  static const int squares[] = {1, 1, 2, 2, 4, 4, 5, 5, 5, 5};
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 10);
  AUTO m2d_result *r = modes_of(problem, method, 1.6, 10), *cut = modes_of(problem, method, 1.6, 3);
  for (int32_t i = 0; i < 10; i++) {
    CLOSE_COMPLEX(mode_value(r, i, "n_eff"), csqrt(1 - 0.64 * squares[i]), 1e-8);
    for (int32_t j = 0; j <= i; j++) NEAR(cabs(mode_overlap(r, i, r, j) - (i == j)), 0, 1e-9);
  }
  NEAR(creal(mode_value(r, 0, "te_fraction")), 1, 1e-9);
  NEAR(creal(mode_value(r, 1, "te_fraction")), 0, 1e-9);
  CLOSE_COMPLEX(mode_overlap(cut, 2, r, 2), 1, 1e-9);
}

// Between plates across two layers, the static D is uniform and the power divides like 1 / eps.
TEST(layered_plates_reach_their_static_limit) {
  AUTO m2d_mesh *mesh = rectangle_mesh(1, 1);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  OK(m2d_problem_set_material(problem, M2D_EPS, "lower", 4, 0));
  OK(m2d_problem_set_wall(problem, "left", M2D_PMC));
  OK(m2d_problem_set_wall(problem, "right", M2D_PMC));
  for (int digits = 7; digits <= 25; digits += 9) {
    AUTO m2d_result *r = modes_of(problem, method, pow(10, digits), 1);
    double share = 0;
    OK(m2d_mode_power_share(r, 0, "lower", &share));
    CLOSE(share, 0.2, 1e-10);
    CLOSE_COMPLEX(mode_value(r, 0, "n_eff"), sqrt(1.6), 1e-12);
    CLOSE_COMPLEX(mode_value(r, 0, "group_index"), sqrt(1.6), 1e-11);
  }
  WARNS(NULL);
}

TEST(each_inner_conductor_has_one_tem_mode) {
  AUTO m2d_problem *air = coupled_strips(1), *loaded = coupled_strips(9);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  AUTO m2d_result *slow = modes_of(loaded, method, 1e6, 3),
                  *still = modes_of(loaded, method, 1e14, 3);
  for (int digits = 2; digits <= 14; digits += 6) {
    AUTO m2d_result *r = modes_of(air, method, pow(10, digits), 3);
    for (int32_t i = 0; i < 2; i++) CLOSE_COMPLEX(mode_value(r, i, "n_eff"), 1, 1e-12);
    NEAR(cabs(mode_overlap(r, 0, r, 1)), 0, 1e-10);
    CLOSE_COMPLEX(mode_value(r, 2, "beta"), PI * csqrt(pow(2 / pow(10, digits), 2) - 1.0 / 36),
                  1e-3);
  }
  for (int32_t i = 0; i < 2; i++) {
    BETWEEN(creal(mode_value(still, i, "n_eff")), 2, 3);
    CLOSE_COMPLEX(mode_value(still, i, "n_eff"), mode_value(slow, i, "n_eff"), 1e-9);
  }
  CLOSE_COMPLEX(mode_value(still, 2, "beta"), mode_value(slow, 2, "beta"), 1e-9);
}

// The TE modes of a hollow guide have beta^2 = k^2 - lambda, for the cavity's eigenvalues.
TEST(cells_of_1e_minus_15_at_a_metal_edge_do_no_harm) {
  AUTO m2d_mesh *coarse = domain("slit", 2, M2D_TRIANGLE), *mesh = NULL;
  int32_t layers[64] = {0};
  for (int32_t v = 0; v < coarse->vertex_count; v++)
    layers[v] = coarse->xy[v][0] == 0 && coarse->xy[v][1] == 0 ? 25 : 0;
  OK(mesh_grade(coarse, coarse->vertex_count, layers, &mesh));
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 4);
  AUTO m2d_result *fast = modes_of(problem, method, PI, 1),
                  *slow = modes_of(problem, method, 1e9, 1);
  const double complex cut_off = -cpow(mode_value(slow, 0, "beta"), 2);
  CLOSE_COMPLEX(cut_off, slit_modes[0], 1e-4);
  CLOSE_COMPLEX(4 - cpow(mode_value(fast, 0, "beta"), 2), cut_off, 1e-11);
}

TEST(the_unit_of_length_changes_nothing) {
  AUTO m2d_problem *in_um = corner_problem(1);
  AUTO m2d_method *method = method_within(1e-2);
  AUTO m2d_result *expected = modes_of(in_um, method, 1.5, 2);
  const double units[] = {1e-6, 1e3};
  for (int k = 0; k < 2; k++) {
    AUTO m2d_problem *problem = corner_problem(units[k]);
    AUTO m2d_result *r = modes_of(problem, method, 1.5 * units[k], 2);
    for (int32_t i = 0; i < 2; i++) {
      CLOSE_COMPLEX(mode_value(r, i, "n_eff"), mode_value(expected, i, "n_eff"), 1e-10);
      CLOSE_COMPLEX(mode_value(r, i, "effective_area") / pow(units[k], 2),
                    mode_value(expected, i, "effective_area"), 1e-8);
    }
  }
}

// A core in the middle of the floor of a box; `cells` is 4 for the whole and 2 for the left half.
static m2d_result *channel(int32_t cells, m2d_wall mirror) {
  AUTO m2d_mesh *mesh = grid_mesh(cells, (double[]){-1, -0.4, 0, 0.4, 1}, 2, (double[]){0, 0.4, 1});
  name_cells(mesh, "core", (double[]){-0.4, 0, 0.4, 0.4});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 5);
  OK(m2d_problem_set_material(problem, M2D_EPS, "core", 2, 0));
  OK(m2d_problem_set_wall(problem, "right", mirror));
  return modes_of(problem, method, 1.4, 5);
}

TEST(two_half_models_give_the_spectrum_of_the_whole) {
  AUTO m2d_result *whole = channel(4, M2D_PEC), *electric = channel(2, M2D_PEC),
                  *magnetic = channel(2, M2D_PMC);
  int32_t taken[2] = {0, 0};
  for (int32_t i = 0; i < 5; i++) {
    const double complex next[2] = {mode_value(electric, taken[0], "n_eff"),
                                    mode_value(magnetic, taken[1], "n_eff")};
    const int half = creal(next[1] * next[1]) > creal(next[0] * next[0]);
    CLOSE_COMPLEX(next[half], mode_value(whole, i, "n_eff"), 1e-10);
    taken[half]++;
  }
  assert_true(taken[0] >= 2 && taken[1] >= 2);
}

// With a common E, the overlap is the mean of the two admittances over their geometric mean.
TEST(modes_of_two_guides_overlap_across_meshes) {
  AUTO m2d_mesh *first = domain("square", 2, M2D_TRIANGLE),
                *second = domain("square", 1, M2D_QUADRILATERAL);
  AUTO m2d_problem *hollow = problem_on(first), *filled = problem_on(second);
  AUTO m2d_method *method = method_of("nedelec", "nedelec2", 7),
                  *other = method_of("auto", NULL, 9);
  OK(m2d_problem_set_material(filled, M2D_EPS, NULL, 3, 0));
  OK(m2d_problem_set_wall(hollow, "top", M2D_PMC));
  OK(m2d_problem_set_wall(filled, "top", M2D_PMC));
  AUTO m2d_result *a = modes_of(hollow, method, 2, 1), *b = modes_of(filled, other, 2, 1);
  CLOSE_COMPLEX(mode_overlap(a, 0, b, 0), (sqrt(0.75) + sqrt(2.75)) / 2 / pow(0.75 * 2.75, 0.25),
                1e-9);
}

// Inside magnetic walls TM10 has Ez = B cos(pi x), without a constant.
TEST(magnetic_walls_around_a_hole_carry_a_tem_mode) {
  AUTO m2d_mesh *frame = domain("frame", 1, MIXED),
                *square = domain("square", 1, M2D_QUADRILATERAL);
  AUTO m2d_problem *line = problem_on(frame), *guide = problem_on(square);
  AUTO m2d_method *low = method_of("nedelec", NULL, 2), *high = method_of("nedelec", NULL, 8);
  OK(m2d_problem_set_wall(line, NULL, M2D_PMC));
  OK(m2d_problem_set_wall(guide, NULL, M2D_PMC));
  for (int digits = 1; digits <= 15; digits += 7) {
    AUTO m2d_result *r = modes_of(line, low, pow(10, digits), 1);
    CLOSE_COMPLEX(mode_value(r, 0, "n_eff"), 1, 1e-12);
  }
  AUTO m2d_result *r = modes_of(guide, high, 1, 2);
  CLOSE(cabs(component(r, 0, "e_z", M2D_VALUE, 0, (double[]){0.2, 0.4})),
        cos(0.2 * PI) / pow(0.75, 0.25), 1e-6);
}

TEST(a_mode_at_cut_off_is_found_and_flagged) {
  AUTO m2d_mesh *mesh = rectangle_mesh(1, 0.4);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_within(1e-6);
  AUTO m2d_result *r = modes_of(problem, method, 2, 2);
  NEAR(cabs(mode_value(r, 0, "n_eff")), 0, 1e-5);
  CLOSE_COMPLEX(mode_value(r, 1, "n_eff"), sqrt(3) * I, 1e-6);
  WARNS("cut-off");
}

static void absorber(double x, double y, double complex *eps) { eps[0] = 2 + (x + y > 1.8) * I; }

TEST(bad_requests_are_refused) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2), *hodge = method_of("hodge", NULL, 0),
                  *second = method_of("nedelec", "nedelec2", 2), *within = method_within(1e-3);
  AUTO m2d_result *cavity = NULL, *modes = modes_of(problem, method, 1, 4);
  m2d_result *r = NULL;
  double value[2];
  FAILS(m2d_solve_modes(problem, method, 1, 0, &r), M2D_ERROR_ARGUMENT, "wavelength");
  FAILS(m2d_solve_modes(problem, method, 1, NAN, &r), M2D_ERROR_ARGUMENT, "wavelength");
  FAILS(m2d_solve_modes(problem, within, 1, 1e-6, &r), M2D_ERROR_LIMIT, "mesh's unit");
  FAILS(m2d_solve_modes(problem, method, 0, 1, &r), M2D_ERROR_ARGUMENT, "at least 1");
  FAILS(m2d_solve_modes(problem, method, 5, 1, &r), M2D_ERROR_LIMIT, "only 4 modes");
  FAILS(m2d_solve_modes(problem, hodge, 1, 1, &r), M2D_ERROR_UNSUPPORTED, "nedelec");
  FAILS(m2d_solve_modes(problem, second, 1, 1, &r), M2D_ERROR_UNSUPPORTED, "spurious");
  FAILS(m2d_mode_power_share(modes, 0, "core", value), M2D_ERROR_NOT_FOUND, "core");
  FAILS(m2d_mode_overlap(modes, 0, modes, 4, value), M2D_ERROR_ARGUMENT, "index");
  OK(m2d_solve_eigen(problem, method, 1, &cavity));
  FAILS(m2d_mode_overlap(modes, 0, cavity, 0, value), M2D_ERROR_NOT_FOUND, "no waveguide modes");
  assert_null(r);
}

TEST(loss_in_a_corner_of_a_cell_is_not_overlooked) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_QUADRILATERAL);
  AUTO m2d_method *method = method_of("nedelec", NULL, 4);
  AUTO m2d_field *lossy = field_of(1, absorber);
  for (m2d_material material = M2D_EPS; material <= M2D_MU; material++) {
    AUTO m2d_problem *problem = problem_on(mesh);
    OK(m2d_problem_set_material_field(problem, material, NULL, lossy));
    AUTO m2d_result *result = modes_of(problem, method, 1, 1);
    assert_true(cimag(mode_value(result, 0, "n_eff")) > 1e-6);
  }
}

TEST(many_modes_of_a_coarse_mesh_meet_a_loose_tolerance) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_within(1e-2);
  AUTO m2d_result *r = modes_of(problem, method, 10, 20);
  CLOSE_COMPLEX(mode_value(r, 19, "n_eff"), csqrt(1 - 25 * 13), 1e-2); // TE23 and its like
}

// TM11 has |E|^2 = (sin sin)^2 + a (cos sin)^2 + b (sin cos)^2, but for a factor.
TEST(the_effective_area_counts_the_axial_field) {
  const double k = 5, u = PI / 2, v = PI / 0.9, cut_off = u * u + v * v;
  const double a = (k * k - cut_off) * pow(u / cut_off, 2), b = a * pow(v / u, 2);
  AUTO m2d_mesh *mesh = rectangle_mesh(2, 0.9);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 9);
  AUTO m2d_result *r = modes_of(problem, method, 2 * PI / k, 5);
  const int32_t tm = creal(mode_value(r, 3, "ez_fraction")) > 0.1 ? 3 : 4;
  const double square = (1 + a + b) / 4,
               fourth = (9 * (1 + a * a + b * b) + 6 * (a + b) + 2 * a * b) / 64;
  CLOSE_COMPLEX(mode_value(r, tm, "effective_area"), 1.8 * square * square / fourth, 1e-6);
}

// The admittance below cut-off is imaginary. The square leaves out the free signs of the modes.
TEST(the_overlap_with_an_evanescent_mode_is_complex) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_QUADRILATERAL);
  AUTO m2d_problem *hollow = problem_on(mesh), *filled = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 9);
  OK(m2d_problem_set_material(filled, M2D_EPS, NULL, 3, 0));
  OK(m2d_problem_set_wall(hollow, "top", M2D_PMC));
  OK(m2d_problem_set_wall(filled, "top", M2D_PMC));
  AUTO m2d_result *a = modes_of(hollow, method, 5, 1), *b = modes_of(filled, method, 5, 1);
  const double complex n_a = 0.75 * I, n_b = sqrt(3 - 1.25 * 1.25),
                       overlap = mode_overlap(a, 0, b, 0);
  CLOSE_COMPLEX(overlap * overlap, (n_a + n_b) * (n_a + n_b) / (4 * n_a * n_b), 1e-9);
}

RUN_TESTS(
    CASE(fields_of_the_hollow_guide_match_their_closed_forms),
    CASE(the_six_components_satisfy_amperes_law), CASE(the_group_index_matches_a_finite_difference),
    CASE(multiple_modes_are_complete_and_orthogonal), CASE(layered_plates_reach_their_static_limit),
    CASE(each_inner_conductor_has_one_tem_mode),
    CASE(cells_of_1e_minus_15_at_a_metal_edge_do_no_harm), CASE(the_unit_of_length_changes_nothing),
    CASE(two_half_models_give_the_spectrum_of_the_whole),
    CASE(modes_of_two_guides_overlap_across_meshes), CASE(a_mode_at_cut_off_is_found_and_flagged),
    CASE(magnetic_walls_around_a_hole_carry_a_tem_mode), CASE(bad_requests_are_refused),
    CASE(loss_in_a_corner_of_a_cell_is_not_overlooked),
    CASE(many_modes_of_a_coarse_mesh_meet_a_loose_tolerance),
    CASE(the_effective_area_counts_the_axial_field),
    CASE(the_overlap_with_an_evanescent_mode_is_complex))
