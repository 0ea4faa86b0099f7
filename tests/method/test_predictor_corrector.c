#include "../support/gauss_fixtures.h"
#include "../support/polygons.h"
#include "system/spectrum.h"

#include <stdio.h>
#include <string.h>

static void solenoidal(double x, double y, double complex *v) {
  v[0] = 1 + y;
  v[1] = 1 + x * x;
}
static void charged(double x, double y, double complex *v) {
  v[0] = 1 + y + sin(x);
  v[1] = x * y + I;
}

static m2d_method *corrector(int32_t order) {
  return method_of("predictor-corrector", NULL, order);
}

static m2d_problem *driven(m2d_mesh *mesh, formula source) {
  AUTO m2d_field *f = field_of(2, source);
  m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_source(problem, f));
  return problem;
}

// The L2 norm of a - b by one small rule, which spares the time of grading it.
static double distance(m2d_field *a, m2d_field *b, m2d_mesh *mesh) {
  SCRATCH(scratch, ctx);
  AUTO m2d_field *difference = NULL;
  double *squares = arena_allocate(&scratch, mesh->cell_count, sizeof *squares), sum = 0;
  OK(m2d_field_combine(a, 1, 0, b, -1, 0, &difference));
  OK(m2d_field_cell_norms(difference, mesh, M2D_NORM_L2, 5, squares));
  for (int32_t c = 0; c < mesh->cell_count; c++) sum += squares[c];
  return sqrt(sum);
}

// Two levels of the method against edge elements of order 6 on a graded mesh.
struct study {
  int32_t count;
  double complex reference[MOST_TERMS], gamma[MOST_TERMS]; // the latter on the finer level
  double norm, error, gamma_error, order, gamma_order;
};

static struct study study(m2d_problem *problem, double complex omega2, int32_t order,
                          int32_t level) {
  AUTO m2d_mesh *coarse = NULL;
  AUTO m2d_problem *on_graded = NULL;
  AUTO m2d_method *edge = method_of("nedelec", NULL, 6), *nodal = corrector(order);
  AUTO m2d_field *reference = NULL;
  struct study s = {0};
  OK(m2d_problem_get_mesh(problem, &coarse));
  AUTO m2d_mesh *graded = graded_to_corners(coarse, 8);
  OK(m2d_problem_copy(problem, graded, &on_graded));
  s.count = solve_and_extract(on_graded, edge, omega2, &reference, s.reference);
  for (int32_t k = 0; k < 2; k++) {
    AUTO m2d_mesh *mesh = NULL;
    AUTO m2d_problem *refined = NULL;
    AUTO m2d_field *u = NULL;
    OK(m2d_mesh_refine(coarse, level + k, &mesh));
    OK(m2d_problem_copy(problem, mesh, &refined));
    assert_int_equal(solve_and_extract(refined, nodal, omega2, &u, s.gamma), s.count);
    const double error = distance(u, reference, mesh),
                 gamma_error = largest_difference(s.count, s.gamma, s.reference);
    s.order = log2(s.error / error);
    s.gamma_order = log2(s.gamma_error / gamma_error);
    s.error = error;
    s.gamma_error = gamma_error;
  }
  s.norm = norm_of(reference, M2D_NORM_L2);
  print_message("L2 error %.2e of %.6f, order %.2f; gamma error %.2e, order %.2f\n", s.error,
                s.norm, s.order, s.gamma_error, s.gamma_order);
  return s;
}

static struct study second_order(m2d_mesh *mesh, double complex omega2, int32_t level) {
  AUTO m2d_problem *problem = driven(mesh, solenoidal);
  const struct study s = study(problem, omega2, 1, level);
  BETWEEN(s.order, 1.9, 2.2);
  BETWEEN(s.gamma_order, 1.8, 2.3);
  return s;
}

// The values in this test and the next are those of an independent Hodge solver.
TEST(two_corners_converge_at_second_order) {
  AUTO m2d_mesh *mesh = tiles("###|#.#|", 0);
  const struct study s = second_order(mesh, -1, 3);
  NEAR(
      largest_difference(4, s.reference, (double complex[]){-1.45321, 0.61189, -1.15368, -2.09837}),
      0, 3e-5);
  CLOSE(s.norm, 3.76995, 1e-5);
}

TEST(a_crack_converges_at_second_order) {
  AUTO m2d_mesh *mesh = domain("slit", 1, M2D_TRIANGLE);
  const struct study s = second_order(mesh, -1, 3);
  NEAR(largest_difference(2, s.reference, (double complex[]){-0.203034, 0.222722}), 0, 3e-5);
  CLOSE(s.norm, 0.824546, 2e-5);
}

TEST(ordinary_frequencies_converge_at_second_order) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  const double complex frequencies[] = {2, 5, 5 + 2 * I};
  for (int k = 0; k < 3; k++) second_order(mesh, frequencies[k], 3);
}

TEST(a_rotated_spiral_converges_at_second_order) {
  AUTO m2d_mesh *grid = tiles("####|#..#|#.##|#...|##..|", 0);
  AUTO m2d_mesh *mesh =
      moved(grid, (struct motion){.angle = 0.7, .shift = {0.3, -1}, .scramble = true});
  assert_int_equal(second_order(mesh, -1, 2).count, 8);
}

TEST(oblique_corners_converge_at_second_order) {
  AUTO m2d_mesh *mesh = fan(0.3, 1.35 * PI, 0);
  assert_int_equal(second_order(mesh, -1, 3).count, 5);
}

TEST(the_frame_converges_at_second_order) {
  AUTO m2d_mesh *mesh = domain("frame", 1, M2D_TRIANGLE);
  assert_int_equal(second_order(mesh, -1, 3).count, 8);
}

TEST(quadratic_elements_gain_accuracy) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = driven(mesh, solenoidal);
  const struct study s = study(problem, 2, 2, 1);
  BETWEEN(s.order, 2, 4);
  NEAR(s.error, 0, 1e-3 * s.norm);
}

TEST(a_complex_source_with_divergence_in_a_lossy_medium_gets_its_gradient_part) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = driven(mesh, charged);
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 2, 0.5));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, 1.5, 0));
  const struct study s = study(problem, 0.7, 1, 3);
  BETWEEN(s.order, 1.6, 2.2);
  NEAR(s.error, 0, 5e-3 * s.norm);
  BETWEEN(s.gamma_order, 1.8, 2.3);
}

static void density(double x, double y, double complex *v) { v[0] = x + y * y; }
static void voltage(double x, double y, double complex *v) {
  v[0] = y * (1 - x * x);
  v[1] = 0;
}

TEST(a_static_problem_takes_its_charge_and_its_wall_data) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = driven(mesh, solenoidal);
  AUTO m2d_field *g = field_of(1, density), *data = field_of(2, voltage);
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 2, 0));
  OK(m2d_problem_set_divergence(problem, g));
  OK(m2d_problem_set_tangential(problem, NULL, data));
  const struct study s = study(problem, 0, 1, 3);
  BETWEEN(s.order, 4.0 / 3, 2.2); // a charge at a corner of 3 pi / 2 leaves r log r in the field
  BETWEEN(s.gamma_order, 1.8, 2.3);
}

// The first eigenvalue of (curl, curl) + (div, div) on continuous vectors, by which the method's
// matrix is singular. On the L-shape it is no mode of Maxwell's equations.
static double first_nodal_eigenvalue(m2d_mesh *mesh) {
  AUTO m2d_space *space = NULL;
  AUTO m2d_form *a = NULL, *b = NULL;
  AUTO m2d_spectrum *spectrum = NULL;
  OK(m2d_space_create_constrained(mesh, M2D_LAGRANGE_VECTOR, 1, M2D_FIX_TRACE, NULL, &space));
  OK(m2d_form_create(1, &space, &a));
  OK(m2d_form_create(1, &space, &b));
  OK(m2d_form_add(a, M2D_CELLS, 1, NULL, 0, M2D_CURL, 0, M2D_CURL));
  OK(m2d_form_add(a, M2D_CELLS, 1, NULL, 0, M2D_DIV, 0, M2D_DIV));
  OK(m2d_form_add(b, M2D_CELLS, 1, NULL, 0, M2D_VALUE, 0, M2D_VALUE));
  OK(m2d_spectrum_create(a, b, 1, -1, &spectrum));
  return creal(spectrum->values[0]);
}

// 15.197 is a Dirichlet eigenvalue of the L-shape, and so a resonance of the gradients. The error
// there is no larger than at a frequency beside it.
TEST(false_resonances_do_not_show) {
  AUTO m2d_mesh *coarse = domain("lshape", 1, M2D_TRIANGLE), *mesh = NULL;
  AUTO m2d_problem *problem = driven(coarse, solenoidal);
  OK(m2d_mesh_refine(coarse, 3, &mesh));
  const double frequencies[] = {first_nodal_eigenvalue(mesh), 15.197252};
  for (int k = 0; k < 2; k++) {
    const struct study s = study(problem, frequencies[k], 1, 2),
                       beside = study(problem, frequencies[k] - (k ? 1 : 0.01), 1, 2);
    BETWEEN(s.order, 1.7, 2.7);
    NEAR(s.error / s.norm, 0, 1.5 * beside.error / beside.norm);
    assert_true(cimag(s.gamma[0]) == 0 && cimag(s.gamma[1]) == 0);
  }
}

static double complex named(const m2d_result *result, const char *name) {
  double complex value = 0;
  OK(m2d_result_get_named_value(result, 0, name, (double *)&value));
  return value;
}

// The secant method finds the pole of gamma that belongs to the first, singular mode.
TEST(a_true_resonance_is_an_error) {
  AUTO m2d_mesh *mesh = domain("lshape", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = driven(mesh, solenoidal);
  AUTO m2d_method *method = corrector(1);
  double x[2] = {1.45, 1.55}, y = 0;
  m2d_status status = M2D_OK;
  for (int k = 0; k < 12; k++) {
    AUTO m2d_result *result = NULL;
    status = m2d_solve_source(problem, method, x[k > 0], 0, &result);
    if (status != M2D_OK) break;
    const double inverse = 1 / creal(named(result, "gamma1"));
    if (k > 0)
      memcpy(x, (double[]){x[1], x[1] - inverse * (x[1] - x[0]) / (inverse - y)}, sizeof x);
    y = inverse;
  }
  FAILS(status, M2D_ERROR_SINGULAR, "resonance");
  CLOSE(x[1], lshape_modes[0], 0.05);
}

TEST(the_iteration_reaches_the_direct_solution_or_reports_divergence) {
  AUTO m2d_mesh *mesh = tiles("###|#.#|", 2);
  AUTO m2d_problem *problem = driven(mesh, solenoidal);
  AUTO m2d_method *method = corrector(1);
  AUTO m2d_result *direct = NULL, *iterated = NULL, *early = NULL, *diverged = NULL;
  OK(m2d_solve_source(problem, method, -1, 0, &direct));
  OK(m2d_method_set_parameter(method, "corrections", 60));
  OK(m2d_solve_source(problem, method, -1, 0, &iterated));
  assert_null(m2d_context_next_warning(ctx));
  CLOSE(creal(named(iterated, "gamma3")), creal(named(direct, "gamma3")), 1e-10);
  OK(m2d_method_set_parameter(method, "corrections", 1));
  OK(m2d_solve_source(problem, method, -1, 0, &early));
  assert_true(warned_of("corrections leave"));
  FAILS(m2d_solve_source(problem, method, 2, 0, &diverged), M2D_ERROR_CONVERGENCE, "diverges");
}

static double unit;
static void scaled_source(double x, double y, double complex *v) {
  charged(x / unit - 100, y / unit, v);
  for (int c = 0; c < 2; c++) v[c] /= unit * unit;
}

TEST(the_unit_and_the_position_do_not_matter) {
  double complex gamma[2][MOST_TERMS];
  AUTO m2d_mesh *mesh = domain("lshape", 4, MIXED);
  AUTO m2d_method *method = corrector(2);
  for (int k = 0; k < 2; k++) {
    unit = k ? 1e-6 : 1;
    AUTO m2d_mesh *placed =
        moved(mesh, (struct motion){.scale = unit, .shift = {100 * unit, 0}, .scramble = k});
    AUTO m2d_problem *problem = driven(placed, scaled_source);
    solve_and_extract(problem, method, 7 / (unit * unit), NULL, gamma[k]);
    for (int l = 0; l < 2; l++) gamma[k][l] *= pow(unit, (2.0 * l - 1) / 3);
  }
  NEAR(largest_difference(2, gamma[0], gamma[1]), 0, 1e-6);
}

static void refused(m2d_problem *problem, double omega2, int32_t order, const char *words) {
  AUTO m2d_method *method = corrector(order);
  AUTO m2d_result *result = NULL;
  FAILS(m2d_solve_source(problem, method, omega2, 0, &result), M2D_ERROR_UNSUPPORTED, words);
  assert_non_null(strstr(m2d_context_message(ctx), "nedelec"));
}

static double step;
static void half_plane(double x, double y, double complex *v) {
  v[0] = x < step;
  v[1] = 0 * y;
}

TEST(what_the_method_cannot_treat_is_refused) {
  AUTO m2d_mesh *mesh = domain("lshape", 4, M2D_TRIANGLE),
                *board = domain("checkerboard", 2, MIXED), *frame = domain("frame", 4, MIXED);
  AUTO m2d_mesh *curved = moved(mesh, (struct motion){.warp = wobble, .degree = 2});
  AUTO m2d_problem *bent = driven(curved, solenoidal), *jumping = driven(board, solenoidal),
                   *holed = driven(frame, solenoidal), *plain = driven(mesh, charged),
                   *cut = driven(mesh, half_plane);
  AUTO m2d_field *data = field_of(2, solenoidal);
  refused(bent, -1, 1, "curved");
  OK(m2d_problem_set_material(jumping, M2D_EPS, "diagonal", 2, 0));
  refused(jumping, -1, 1, "jumps");
  refused(holed, 0, 1, "inner conductor");
  refused(plain, -1, 3, "orders 1 and 2");
  refused(plain, 0, 1, "without divergence");
  for (int k = 0; k < 2; k++) {
    step = k ? -0.5 : -0.6;
    refused(cut, -1, 1, "charge on a line");
  }
  OK(m2d_problem_set_tangential(plain, "notch", data));
  refused(plain, -1, 1, "tangential data");
  OK(m2d_problem_set_wall(plain, "top", M2D_PMC));
  refused(plain, -1, 1, "magnetic");
}

TEST(an_unresolved_corner_draws_a_warning) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = driven(mesh, solenoidal);
  AUTO m2d_method *method = corrector(1);
  AUTO m2d_field *u = solution_of(problem, method, -1);
  assert_true(warned_of("does not resolve"));
}

TEST(failed_allocations_leak_nothing) {
  AUTO m2d_mesh *mesh = fan(0, 2, 0);
  AUTO m2d_problem *problem = driven(mesh, charged);
  AUTO m2d_method *method = corrector(1);
  for (int k = 0;; k += 1 + k / 12) {
    AUTO m2d_result *result = NULL;
    allocation_fail_after(k);
    const m2d_status status = m2d_solve_source(problem, method, 30, 0, &result);
    allocation_fail_after(-1);
    if (status == M2D_OK) break;
    FAILS(status, M2D_ERROR_MEMORY, "out of memory");
  }
}

RUN_TESTS(CASE(two_corners_converge_at_second_order), CASE(a_crack_converges_at_second_order),
          CASE(ordinary_frequencies_converge_at_second_order),
          CASE(a_rotated_spiral_converges_at_second_order),
          CASE(oblique_corners_converge_at_second_order), CASE(the_frame_converges_at_second_order),
          CASE(quadratic_elements_gain_accuracy),
          CASE(a_complex_source_with_divergence_in_a_lossy_medium_gets_its_gradient_part),
          CASE(a_static_problem_takes_its_charge_and_its_wall_data),
          CASE(false_resonances_do_not_show), CASE(a_true_resonance_is_an_error),
          CASE(the_iteration_reaches_the_direct_solution_or_reports_divergence),
          CASE(the_unit_and_the_position_do_not_matter),
          CASE(what_the_method_cannot_treat_is_refused), CASE(an_unresolved_corner_draws_a_warning),
          CASE(failed_allocations_leak_nothing))
