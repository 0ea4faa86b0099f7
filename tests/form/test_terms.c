#include "../support/gauss_fixtures.h"

static m2d_field *constant(int32_t components, const double *values) {
  m2d_field *field = NULL;
  OK(m2d_field_create_constant(ctx, components, values, &field));
  return field;
}

static m2d_form *form_on(m2d_space *space) {
  m2d_form *form = NULL;
  OK(m2d_form_create(1, &space, &form));
  return form;
}

static m2d_form *mass_on(m2d_space *space) {
  m2d_form *mass = form_on(space);
  OK(m2d_form_add(mass, M2D_CELLS, 1, NULL, 0, M2D_VALUE, 0, M2D_VALUE));
  return mass;
}

static int64_t negative_eigenvalues(m2d_space *space, m2d_field *inverse_mu, double alpha) {
  AUTO m2d_form *a = form_on(space), *mass = mass_on(space);
  int64_t count = 0;
  OK(m2d_form_add_interior_penalty(a, 0, inverse_mu, NULL, alpha, NULL));
  OK(m2d_form_count_below(a, mass, -1e-4, &count));
  return count;
}

TEST(the_penalty_is_semidefinite_from_its_known_thresholds) {
  const double thresholds[2][3] = {{5.4, 11.1, 20.1}, {6.1, 15.3, 28.7}};
  AUTO m2d_field *one = constant(1, (double[]){1, 0});
  for (m2d_shape shape = M2D_TRIANGLE; shape <= M2D_QUADRILATERAL; shape++)
    for (int l = 1; l <= 3; l++) {
      AUTO m2d_mesh *mesh = domain("square", 4, shape);
      AUTO m2d_space *space = NULL;
      double bound = 0;
      OK(m2d_space_create(mesh, M2D_DG2, l, &space));
      OK(m2d_space_get_penalty_bound(space, one, &bound));
      CLOSE(bound, 4 * (l + 1) * (shape == M2D_TRIANGLE ? l : l + 1), 1e-12);
      assert_int_equal(negative_eigenvalues(space, one, 1.02 * thresholds[shape - 3][l - 1]), 0);
      assert_true(negative_eigenvalues(space, one, 0.9 * thresholds[shape - 3][l - 1]) > 0);
    }
}

static void squeeze(double x[2]) {
  wobble(x);
  x[1] *= 0.05 + 0.5 * x[0] * x[0];
}

static void rugged(double x, double y, double complex *v) { v[0] = exp(3 * x) * (x < y ? 1 : 2); }

TEST(the_bound_holds_on_thin_and_curved_cells) {
  AUTO m2d_field *inverse_mu = field_of(1, rugged);
  for (int k = 0; k < 12; k++) {
    AUTO m2d_mesh *grid = domain("square", 3, MIXED);
    AUTO m2d_mesh *mesh =
        moved(grid, (struct motion){.scramble = true, .warp = squeeze, .degree = 1 + k / 6});
    AUTO m2d_space *space = NULL;
    double bound = 0;
    OK(m2d_space_create(mesh, k % 2 ? M2D_DG1 : M2D_DG2, 1 + k % 3, &space));
    OK(m2d_space_get_penalty_bound(space, inverse_mu, &bound));
    assert_int_equal(negative_eigenvalues(space, inverse_mu, bound), 0);
  }
}

static void broken_ramp(double x, double y, double complex *v) {
  v[0] = x < 0.5 ? 0 : I;
  v[1] = 3 * y;
}

// With eps = diag(2, 1): div = 3, the flux jumps by 2 at x = 1/2, and 3 leaves through the top.
TEST(the_seminorm_of_a_callback_has_its_closed_form) {
  const double delta = 0.3, h = 0.25, diameter = sqrt(2) * h;
  AUTO m2d_mesh *mesh = domain("square", 4, M2D_QUADRILATERAL);
  AUTO m2d_field *u = field_of(2, broken_ramp), *top = NULL;
  AUTO m2d_field *eps = constant(3, (double[]){2, 0, 0, 0, 1, 0});
  const double inner = 9 * pow(diameter, 2 - 2 * delta) + 4 * pow(h, 1 - 2 * delta);
  double seminorm = 0, indicator = 0;
  OK(m2d_field_gauss_seminorm(u, mesh, eps, NULL, delta, &seminorm, &indicator));
  CLOSE(seminorm, sqrt(inner), 1e-8);
  CLOSE(indicator, inner / (5 * pow(diameter, -2 * delta)), 1e-8);
  OK(m2d_field_create_indicator(mesh, "top", &top));
  OK(m2d_field_gauss_seminorm(u, mesh, eps, top, delta, &seminorm, NULL));
  CLOSE(seminorm, sqrt(inner + 9 * pow(h, 1 - 2 * delta)), 1e-8);
}

static void tensor(double x, double y, double complex *v) {
  v[0] = 2 + x;
  v[1] = x * y / 2;
  v[2] = 1 + y * y;
}

static void wave(double x, double y, double complex *v) {
  v[0] = sin(5 * x + y);
  v[1] = cos(4 * x * y);
}

TEST(the_gauss_form_is_the_square_of_the_seminorm) {
  AUTO m2d_mesh *grid = domain("square", 3, MIXED);
  AUTO m2d_mesh *mesh = moved(grid, (struct motion){.scramble = true, .warp = wobble, .degree = 2});
  AUTO m2d_field *eps = field_of(3, tensor), *smooth = field_of(2, wave), *left = NULL;
  OK(m2d_field_create_indicator(mesh, "left", &left));
  for (m2d_family family = M2D_NEDELEC1; family <= M2D_LAGRANGE_VECTOR; family++) {
    AUTO m2d_space *space = NULL;
    AUTO m2d_field *u = NULL;
    const double delta = random_uniform(0, 1);
    double seminorm = 0, square[2];
    OK(m2d_space_create(mesh, family, 2, &space));
    OK(m2d_space_interpolate(space, smooth, &u));
    AUTO m2d_form *form = form_on(space);
    OK(m2d_form_add_gauss(form, 0, 3, eps, left, delta, NULL));
    OK(m2d_form_evaluate(form, &u, &u, square));
    OK(m2d_field_gauss_seminorm(u, mesh, eps, left, delta, &seminorm, NULL));
    CLOSE(square[0], 3 * seminorm * seminorm, 1e-7);
  }
}

// The value is that of an independent implementation.
TEST(the_terms_compose_the_method) {
  AUTO m2d_mesh *mesh = domain("frame", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *one = constant(1, (double[]){1, 0});
  AUTO m2d_space *space = NULL;
  AUTO m2d_spectrum *spectrum = NULL;
  int32_t blocks = 0;
  double lambda[2];
  OK(m2d_space_create(mesh, M2D_DG2, 1, &space));
  AUTO m2d_form *a = form_on(space), *mass = mass_on(space);
  OK(m2d_form_add_interior_penalty(a, 0, one, NULL, 10, NULL));
  OK(m2d_form_add_gauss(a, 0, 1, one, NULL, 0, NULL));
  OK(m2d_form_add_multipliers(a, mass, problem, 1, &blocks));
  assert_int_equal(blocks, 2);
  OK(m2d_spectrum_create(a, mass, 1, -0.3, &spectrum));
  OK(m2d_spectrum_get(spectrum, 0, 0, lambda, NULL));
  CLOSE(lambda[0], 0.3492437706, 1e-8);
}

TEST(bad_arguments_get_a_message) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE), *other = domain("square", 2, MIXED);
  AUTO m2d_problem *problem = problem_on(other);
  AUTO m2d_field *one = constant(1, (double[]){1, 0}), *vector = field_of(2, wave);
  AUTO m2d_space *scalars = NULL, *vectors = NULL;
  OK(m2d_space_create(mesh, M2D_LAGRANGE, 1, &scalars));
  OK(m2d_space_create(mesh, M2D_DG1, 1, &vectors));
  AUTO m2d_form *s = form_on(scalars), *v = form_on(vectors);
  const m2d_status bad = M2D_ERROR_ARGUMENT;
  FAILS(m2d_form_add_interior_penalty(s, 0, one, NULL, 0, NULL), bad, "edge elements");
  FAILS(m2d_form_add_interior_penalty(v, 1, one, NULL, 0, NULL), bad, "no block 1");
  FAILS(m2d_form_add_interior_penalty(v, 0, one, NULL, -1, NULL), bad, "alpha");
  FAILS(m2d_form_add_interior_penalty(v, 0, one, NULL, 0, one), bad, "tangential data");
  FAILS(m2d_form_add_gauss(s, 0, 1, one, NULL, 0, NULL), bad, "vectors");
  FAILS(m2d_form_add_gauss(v, 0, 1, vector, NULL, 0, NULL), bad, "permittivity");
  FAILS(m2d_form_add_gauss(v, 0, 1, one, NULL, 1, NULL), bad, "delta");
  FAILS(m2d_form_add_multipliers(v, NULL, problem, 1, NULL), bad, "problem's mesh");
  FAILS(m2d_field_gauss_seminorm(one, mesh, one, NULL, 0, NULL, NULL), bad, "2 components");
}

TEST(running_out_of_memory_leaks_nothing) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("gauss", "dg", 1);
  AUTO m2d_field *f = field_of(2, wave);
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_tangential(problem, "left", f));
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  for (int eigen = 0; eigen < 2; eigen++)
    for (int k = 0;; k += 3) {
      AUTO m2d_result *result = NULL;
      allocation_fail_after(k);
      const m2d_status status = eigen ? m2d_solve_eigen(problem, method, 1, &result)
                                      : m2d_solve_source(problem, method, -1, 0, &result);
      allocation_fail_after(-1);
      if (status == M2D_OK) break;
      FAILS(status, M2D_ERROR_MEMORY, "out of memory");
    }
}

static void lowest_at_shifts(m2d_form *a, m2d_form *b, double values[3]) {
  for (int k = 0; k < 3; k++) {
    AUTO m2d_spectrum *spectrum = NULL;
    double value[2];
    OK(m2d_spectrum_create(a, b, 1, -10 * pow(10, k), &spectrum));
    OK(m2d_spectrum_get(spectrum, 0, 0, value, NULL));
    values[k] = value[0];
  }
}

static void rippled(double x, double y, double complex *v) { v[0] = 2 + sin(9 * x * y); }

// The rules differ by choice, or by default, as only one form has a callback on curved cells.
TEST(each_form_of_a_pencil_keeps_its_quadrature) {
  AUTO m2d_mesh *straight = domain("square", 4, M2D_TRIANGLE);
  AUTO m2d_mesh *curved = moved(straight, (struct motion){.scale = 1, .warp = wobble, .degree = 3});
  AUTO m2d_field *weight = field_of(1, rippled);
  for (int k = 0; k < 3; k++) {
    AUTO m2d_space *space = NULL;
    OK(m2d_space_create_constrained(k < 2 ? straight : curved, M2D_LAGRANGE, 2, M2D_FIX_TRACE, NULL,
                                    &space));
    AUTO m2d_form *a = form_on(space), *b = mass_on(space);
    OK(m2d_form_add(a, M2D_CELLS, 1, k < 2 ? NULL : weight, 0, M2D_GRAD, 0, M2D_GRAD));
    if (k < 2) OK(m2d_form_set_quadrature(k ? b : a, k ? 3 : 2));
    double values[3];
    int64_t below = 0, above = 0;
    lowest_at_shifts(a, b, values);
    for (int i = 1; i < 3; i++) CLOSE(values[i], values[0], 1e-11);
    if (k == 0) NEAR(values[0], 19.80512, 1e-5);
    OK(m2d_form_count_below(a, b, values[0] * (1 - 1e-8), &below));
    OK(m2d_form_count_below(a, b, values[0] * (1 + 1e-8), &above));
    assert_int_equal(above - below, 1);
  }
}

// With D = eps u for a discontinuous u, the load is the form at u, so u itself is the solution.
TEST(the_gauss_load_is_consistent_with_a_flux_that_jumps) {
  AUTO m2d_mesh *mesh = domain("square", 3, MIXED);
  AUTO m2d_field *eps = constant(3, (double[]){2, 0, 0.5, 0, 1, 0}), *smooth = field_of(2, wave);
  AUTO m2d_field *left = NULL, *u = NULL, *flux = NULL, *solution = NULL;
  AUTO m2d_space *space = NULL;
  AUTO m2d_system *system = NULL;
  OK(m2d_field_create_indicator(mesh, "left", &left));
  OK(m2d_space_create(mesh, M2D_DG2, 1, &space));
  OK(m2d_space_interpolate(space, smooth, &u));
  OK(m2d_field_multiply(eps, u, &flux));
  AUTO m2d_form *form = mass_on(space);
  OK(m2d_form_add_load(form, M2D_CELLS, 1, u, 0, M2D_VALUE));
  OK(m2d_form_add_gauss(form, 0, 3, eps, left, 0.3, flux));
  OK(m2d_system_create(form, &system));
  OK(m2d_system_solve(system, form, NULL, &solution));
  NEAR(error_of(solution, u, M2D_NORM_L2), 0, 1e-11);
}

RUN_TESTS(CASE(each_form_of_a_pencil_keeps_its_quadrature),
          CASE(the_penalty_is_semidefinite_from_its_known_thresholds),
          CASE(the_bound_holds_on_thin_and_curved_cells),
          CASE(the_seminorm_of_a_callback_has_its_closed_form),
          CASE(the_gauss_form_is_the_square_of_the_seminorm), CASE(the_terms_compose_the_method),
          CASE(bad_arguments_get_a_message), CASE(running_out_of_memory_leaks_nothing),
          CASE(the_gauss_load_is_consistent_with_a_flux_that_jumps))
