#include "../../examples/papers/nkemzi-nkeck-2020/solution.h"
#include "../support/polygons.h"
#include "norm/norm.h"
#include "singular/extract.h"

#include <string.h>

static m2d_singularities *list_of(m2d_problem *problem, int32_t terms, int32_t skipped) {
  m2d_singularities *list = NULL;
  int32_t counts[2];
  OK(m2d_singularities_create(problem, &list));
  OK(m2d_singularities_get_count(list, counts, counts + 1));
  assert_int_equal(counts[0], terms);
  assert_int_equal(counts[1], skipped);
  return list;
}

static void expect_term(const m2d_singularities *list, int32_t term, const double expected[6]) {
  double found[6];
  OK(m2d_singularities_get_term(list, term, found, found + 2));
  OK(m2d_singularities_get_sector(list, term, found + 3, found + 4, found + 5));
  for (int k = 0; k < 6; k++) NEAR(found[k], expected[k], 1e-13);
}

TEST(corners_are_found_with_their_sectors) {
  AUTO m2d_mesh *square = domain("square", 2, MIXED), *slit = domain("slit", 3, MIXED),
                *u_shape = tiles("####|####|#..#|#..#|#..#|", 1);
  AUTO m2d_problem *convex = problem_on(square), *cracked = problem_on(slit),
                   *bent = problem_on(u_shape);
  AUTO m2d_singularities *none = list_of(convex, 0, 0), *tip = list_of(cracked, 2, 0),
                         *two = list_of(bent, 4, 0);
  FAILS(m2d_singularities_get_term(none, 0, NULL, NULL), M2D_ERROR_ARGUMENT, "term");
  expect_term(tip, 0, (double[]){0, 0, 0.5, 2 * PI, 0, 1});
  expect_term(tip, 1, (double[]){0, 0, 1.5, 2 * PI, 0, 1});
  expect_term(two, 0, (double[]){1, 2, 2.0 / 3, 1.5 * PI, PI / 2, 1});
  expect_term(two, 3, (double[]){3, 2, 4.0 / 3, 1.5 * PI, PI, 1});
}

static const expansion *printed;
static void printed_field(double x, double y, double complex *v) {
  evaluate(printed, FIELD, (double[]){x, y}, (double *)v);
}
static void printed_source(double x, double y, double complex *v) {
  evaluate(printed, SOURCE, (double[]){x, y}, (double *)v);
}

// The kinks of the paper's cut-off lie on those of its solutions, where the rule is cut.
TEST(the_solutions_of_the_paper_give_their_coefficients) {
  for (int k = 0; k < 2; k++) {
    printed = k ? &lshape_solution : &trapezoid_solution;
    AUTO m2d_mesh *mesh = k ? domain("lshape", 8, M2D_TRIANGLE) : NULL, *coarse = NULL;
    if (!k) {
      OK(m2d_mesh_create(ctx, 4, (double[]){0, 0, 1, 0, 1, 1, -1, 1}, 2, (int32_t[]){3, 3},
                         (int32_t[]){0, 1, 2, 0, 2, 3}, &coarse));
      OK(m2d_mesh_refine(coarse, 4, &mesh));
    }
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_field *u = field_of(2, printed_field), *f = field_of(2, printed_source);
    AUTO struct setting *setting = NULL;
    AUTO struct corners *corners = NULL;
    double complex gamma[2] = {0, 0};
    OK(m2d_problem_set_source(problem, f));
    OK(problem_setting(problem, &setting));
    OK(corners_find(setting, HUGE_VAL, &corners));
    assert_int_equal(corners->term_count, printed->count);
    const struct extraction paper = {corners, 1.0 / 3, 1};
    OK(extract_fields(&paper, 1, &u, (double complex[]){-1}, gamma));
    OK(extract_sources(&paper, -1, true, gamma));
    for (int l = 0; l <= k; l++) NEAR(cabs(gamma[l] - printed->gamma[l]), 0, 1e-10);
  }
}

// At the corner of a fan: the singular fields with the coefficients l + i, each with a rotational
// companion Curl (r^(a+2) cos), and the gradient of a polynomial that vanishes on the conductors.
static struct {
  double direction, opening, gradient;
  bool magnetic[2];
  int count;
  double exponents[4];
  double complex omega2, eps, mu;
} wedge;

static void wedge_gradient(double x, double y, double complex v[2]) {
  struct jet p = jet_linear(1 + x - 2 * y, 1, -2);
  for (int side = 0; side < 2; side++) {
    const double angle = wedge.direction + side * wedge.opening, c = cos(angle), s = sin(angle);
    if (!wedge.magnetic[side]) p = jet_multiply(p, jet_linear(c * y - s * x, -s, c));
  }
  v[0] = wedge.gradient * p.x;
  v[1] = wedge.gradient * p.y;
}

// The field times `scale`, plus Curl curl of it times `stiffness`.
static void wedge_sum(double x, double y, double complex scale, double complex stiffness,
                      double complex *v) {
  const double r = hypot(x, y),
               theta = wedge.opening / 2 +
                       remainder(atan2(y, x) - wedge.direction - wedge.opening / 2, 2 * PI);
  wedge_gradient(x, y, v);
  for (int c = 0; c < 2; c++) v[c] *= scale;
  for (int l = 0; l < wedge.count; l++) {
    const double a = wedge.exponents[l], turn = a * theta + (wedge.magnetic[0] ? PI / 2 : 0);
    const double complex singular = (scale * (l + I) + stiffness * 4 * a * (a + 1)) * pow(r, a - 1);
    const double complex radial = (singular - scale * a * pow(r, a + 1)) * sin(turn);
    const double complex angular = (singular - scale * (a + 2) * pow(r, a + 1)) * cos(turn);
    v[0] += (radial * x - angular * y) / r;
    v[1] += (radial * y + angular * x) / r;
  }
}
static void wedge_field(double x, double y, double complex *v) { wedge_sum(x, y, 1, 0, v); }
static void wedge_source(double x, double y, double complex *v) {
  wedge_sum(x, y, -wedge.omega2 * wedge.eps, 1 / wedge.mu, v);
}

static m2d_problem *wedge_problem(int32_t levels) {
  AUTO m2d_mesh *mesh = fan(wedge.direction, wedge.opening, levels);
  AUTO m2d_field *f = field_of(2, wedge_source);
  m2d_problem *problem = problem_on(mesh);
  const double shift = wedge.magnetic[0] != wedge.magnetic[1] ? 0.5 : 0;
  wedge.count = 0;
  for (int l = 1; l <= 4; l++) {
    const double a = (l - shift) * PI / wedge.opening;
    if (a < 2 && a != 1) wedge.exponents[wedge.count++] = a;
  }
  for (int side = 0; side < 2; side++)
    if (wedge.magnetic[side]) OK(m2d_problem_set_wall(problem, side ? "second" : "first", M2D_PMC));
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, creal(wedge.eps), cimag(wedge.eps)));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, creal(wedge.mu), cimag(wedge.mu)));
  OK(m2d_problem_set_source(problem, f));
  return problem;
}

// With the data on them, the rim's corners are skipped.
static double wedge_error(int32_t levels) {
  AUTO m2d_problem *problem = wedge_problem(levels);
  AUTO m2d_field *u = field_of(2, wedge_field), *gradient = field_of(2, wedge_gradient),
                 *div = NULL, *charge = NULL;
  AUTO m2d_singularities *list = NULL;
  double complex gamma[MOST_TERMS], expected[4];
  OK(m2d_problem_set_tangential(problem, "rim", u));
  OK(m2d_field_derive(gradient, M2D_DIV, &div));
  OK(m2d_field_combine(div, creal(wedge.eps), cimag(wedge.eps), NULL, 0, 0, &charge));
  OK(m2d_problem_set_divergence(problem, charge));
  OK(m2d_singularities_extract_field(problem, u, creal(wedge.omega2), cimag(wedge.omega2), &list));
  assert_int_equal(coefficients_in(list, 0, gamma), wedge.count);
  for (int l = 0; l < wedge.count; l++) expected[l] = l + I;
  return largest_difference(wedge.count, gamma, expected);
}

TEST(closed_forms_give_their_coefficients_between_any_walls) {
  for (int k = 0; k < 24; k++) {
    wedge.direction = random_uniform(-PI, PI);
    wedge.opening = k < 4 ? 2 * PI : k < 8 ? 1.5 * PI : random_uniform(0.6 * PI, 1.95 * PI);
    wedge.magnetic[0] = k % 2;
    wedge.magnetic[1] = k / 2 % 2;
    wedge.omega2 = random_uniform(-5, 5) + I * (k % 3);
    wedge.eps = 2 + 0.3 * I;
    wedge.mu = 0.7;
    wedge.gradient = 1;
    const double error = wedge_error(k % 3);
    // This source is as singular as the field, and the innermost ring magnifies that.
    NEAR(error, 0, 1e-6 + 1e-11 * pow(6e4, wedge.exponents[wedge.count - 1] - wedge.exponents[0]));
  }
}

TEST(the_stated_divergence_counts_at_zero_frequency_and_a_low_one_does_no_harm) {
  wedge.direction = 1;
  wedge.opening = 4;
  wedge.magnetic[0] = wedge.magnetic[1] = false;
  wedge.eps = 3;
  wedge.mu = 2;
  for (int k = 0; k < 2; k++) {
    wedge.omega2 = k * 1e-12;
    wedge.gradient = !k;
    NEAR(wedge_error(1), 0, k ? 1e-9 : 1e-5);
  }
}

static m2d_singularities *modes_on(m2d_mesh *coarse, int32_t layers, m2d_field **first) {
  AUTO m2d_mesh *graded = graded_to_corners(coarse, layers);
  AUTO m2d_problem *problem = problem_on(coarse), *fine = problem_on(graded);
  AUTO m2d_method *method = method_of("nedelec", NULL, 6);
  AUTO m2d_result *result = NULL;
  m2d_singularities *list = NULL;
  OK(m2d_solve_eigen(fine, method, 2, &result));
  OK(m2d_singularities_extract(problem, result, &list));
  if (first) OK(m2d_result_get_field(result, 0, first));
  return list;
}

// Away from the origin, the innermost cells are smaller than the rounding of their coordinates.
TEST(modes_on_deeply_graded_meshes_show_their_coefficients) {
  const double scale = 1e-3, r = 1e-3;
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE),
                *far =
                    moved(mesh, (struct motion){.scale = scale, .angle = 2, .shift = {0.3, 0.1}});
  AUTO m2d_field *mode = NULL;
  AUTO m2d_singularities *here = modes_on(mesh, 14, &mode), *there = modes_on(far, 32, NULL);
  double complex gamma[2][MOST_TERMS], moved_gamma[MOST_TERMS], value[2];
  for (int m = 0; m < 2; m++) {
    assert_int_equal(coefficients_in(here, m, gamma[m]), 2);
    assert_int_equal(coefficients_in(there, m, moved_gamma), 2);
    NEAR(cabs(gamma[m][!m]), 0, 1e-5); // the modes are odd and even
    CLOSE(cabs(moved_gamma[m]) * pow(scale, 2.0 * (m + 1) / 3), cabs(gamma[m][m]), 1e-5);
  }
  OK(m2d_field_evaluate(mode, M2D_VALUE, 1, (double[]){-r * cos(1), r * sin(1)}, (double *)value));
  CLOSE(creal(gamma[0][0]) * pow(r, -1.0 / 3) * cos((PI - 1) / 3), creal(value[1]), 2e-3);
}

// The value is that of table 6 of the paper in the limit. Most cells here get a single point.
TEST(the_lowest_edge_elements_give_a_coefficient_better_than_their_field) {
  AUTO m2d_mesh *mesh = domain("lshape", 64, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  AUTO m2d_field *f = NULL;
  double complex gamma[MOST_TERMS];
  OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 1, 0}, &f));
  OK(m2d_problem_set_source(problem, f));
  assert_int_equal(solve_and_extract(problem, method, -1, NULL, gamma), 2);
  NEAR(largest_difference(2, gamma, (double complex[]){0, 0.446026}), 0, 2e-4);
}

static void expect_skipped(m2d_problem *problem, int32_t terms, int32_t skipped,
                           const char *words) {
  AUTO m2d_singularities *list = list_of(problem, terms, skipped);
  const char *reason = NULL;
  OK(m2d_singularities_get_skipped(list, 0, NULL, &reason));
  assert_non_null(strstr(reason, words));
}

static void bulge(double x[2]) { x[1] += 0.05 * x[0] * x[0]; }
static void slope(double x, double y, double complex *v) { v[0] = 3 + x + y; }
static void block(double x, double y, double complex *v) { v[0] = x < -0.5 && y < 1 ? 3 : 1; }

TEST(corners_without_the_expansion_are_skipped) {
  AUTO m2d_mesh *mesh = domain("lshape", 4, M2D_TRIANGLE),
                *curved = moved(mesh, (struct motion){.warp = bulge, .degree = 2});
  AUTO m2d_mesh *graded = graded_to_corners(mesh, 40);
  AUTO m2d_problem *bent = problem_on(curved), *driven = problem_on(mesh),
                   *filled = problem_on(mesh), *deep = problem_on(graded), *driven_deep = NULL;
  AUTO m2d_field *varying = field_of(1, slope), *jumping = field_of(1, block), *tensor = NULL,
                 *data = NULL;
  expect_skipped(bent, 0, 1, "curved");
  OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 0, 0}, &data));
  OK(m2d_problem_set_tangential(driven, NULL, data));
  expect_skipped(driven, 0, 1, "tangential");
  OK(m2d_problem_copy(driven, graded, &driven_deep));
  expect_skipped(driven_deep, 0, 1, "tangential");
  OK(m2d_field_create_constant(ctx, 3, (double[]){2, 0, 0, 0, 1, 0}, &tensor));
  OK(m2d_problem_set_material_field(filled, M2D_EPS, NULL, tensor));
  expect_skipped(filled, 0, 1, "material");
  OK(m2d_problem_set_material_field(deep, M2D_MU, NULL, varying));
  expect_skipped(deep, 0, 1, "material");
  OK(m2d_problem_set_material_field(filled, M2D_EPS, NULL, jumping));
  AUTO m2d_singularities *narrowed = list_of(filled, 2, 0);
  expect_term(narrowed, 0, (double[]){0, 0, 2.0 / 3, 1.5 * PI, 0, 0.5});
}

// Over all interior edges.
static double largest_jump(m2d_mesh *mesh, m2d_field *field) {
  struct plan plan;
  double largest = 0, square = 0;
  OK(plan_init_fixed(&plan, mesh, 3, SPLIT_NONE));
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!on_boundary(mesh, e)) OK(edge_jump_square(&plan, field, M2D_VALUE, e, &square));
    largest = fmax(largest, sqrt(square));
  }
  return largest;
}

TEST(singular_fields_are_continuous_in_a_spiral_and_around_a_hole) {
  for (int hole = 0; hole < 2; hole++) {
    AUTO m2d_mesh *grid = tiles(hole ? "###|#.#|###|" : "#####|#...#|#.#.#|#.###|#....|#####|", 1);
    AUTO m2d_mesh *mesh = moved(grid, (struct motion){.angle = 2.5, .scramble = true});
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_singularities *list = list_of(problem, hole ? 8 : 10, 0);
    for (int32_t t = 0; t < (hole ? 8 : 10); t++) {
      AUTO m2d_field *s = NULL, *plain = NULL;
      double complex exact[4], quotient[4];
      OK(m2d_singularities_get_field(list, t, &s));
      NEAR(largest_jump(mesh, s), 0, 1e-12);
      OK(m2d_field_derive(s, M2D_VALUE, &plain)); // which hides the derivatives
      for (int32_t c = 0; c < mesh->cell_count; c++) {
        OK(m2d_field_evaluate_in_cell(s, M2D_GRAD, mesh, c, 1, (double[]){1.0 / 3, 1.0 / 3},
                                      (double *)exact));
        OK(m2d_field_evaluate_in_cell(plain, M2D_GRAD, mesh, c, 1, (double[]){1.0 / 3, 1.0 / 3},
                                      (double *)quotient));
        NEAR(largest_difference(4, exact, quotient), 0, 1e-7);
        if (!hole) assert_true(cabs(exact[0]) + cabs(exact[1]) > 1e-3);
      }
    }
  }
}

TEST(wrong_arguments_are_named) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_singularities *list = list_of(problem, 2, 0), *other = NULL;
  AUTO m2d_field *scalar = field_of(1, slope);
  double value[2];
  FAILS(m2d_singularities_get_coefficient(list, 0, 0, value), M2D_ERROR_ARGUMENT,
        "no coefficients");
  FAILS(m2d_singularities_get_term(list, 2, value, NULL), M2D_ERROR_ARGUMENT, "term");
  FAILS(m2d_singularities_get_skipped(list, 0, value, NULL), M2D_ERROR_ARGUMENT, "index");
  FAILS(m2d_singularities_extract_field(problem, scalar, 1, 0, &other), M2D_ERROR_ARGUMENT,
        "2 components");
  FAILS(m2d_singularities_extract(problem, NULL, &other), M2D_ERROR_ARGUMENT, "result");
}

RUN_TESTS(CASE(corners_are_found_with_their_sectors),
          CASE(the_solutions_of_the_paper_give_their_coefficients),
          CASE(closed_forms_give_their_coefficients_between_any_walls),
          CASE(the_stated_divergence_counts_at_zero_frequency_and_a_low_one_does_no_harm),
          CASE(modes_on_deeply_graded_meshes_show_their_coefficients),
          CASE(the_lowest_edge_elements_give_a_coefficient_better_than_their_field),
          CASE(corners_without_the_expansion_are_skipped),
          CASE(singular_fields_are_continuous_in_a_spiral_and_around_a_hole),
          CASE(wrong_arguments_are_named))
