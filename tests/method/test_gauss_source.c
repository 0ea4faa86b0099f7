#include "../support/gauss_fixtures.h"

#include <stdlib.h>
#include <string.h>

// E = (sin (x + 2 y), cos (2 x - y) / 2) has curl, divergence and tangential traces everywhere.
static double complex omega2, eps_value, mu_value;

static void exact(double x, double y, double complex *v) {
  v[0] = sin(x + 2 * y);
  v[1] = cos(2 * x - y) / 2;
}

static void exact_curl(double x, double y, double complex *v) {
  v[0] = -sin(2 * x - y) - 2 * cos(x + 2 * y);
}

static void current(double x, double y, double complex *v) {
  exact(x, y, v);
  v[0] = (cos(2 * x - y) + 4 * sin(x + 2 * y)) / mu_value - omega2 * eps_value * v[0];
  v[1] = (2 * cos(2 * x - y) - 2 * sin(x + 2 * y)) / mu_value - omega2 * eps_value * v[1];
}

static void charge(double x, double y, double complex *v) {
  v[0] = eps_value * (cos(x + 2 * y) + sin(2 * x - y) / 2);
}

struct errors {
  double l2, curl;
};

static struct errors errors_on(m2d_mesh *mesh, const m2d_method *method, double complex frequency,
                               double complex eps, double complex mu) {
  omega2 = frequency, eps_value = eps, mu_value = mu;
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *e = field_of(2, exact), *curl = field_of(1, exact_curl), *both = NULL;
  AUTO m2d_field *f = field_of(2, current), *g = field_of(1, charge);
  OK(m2d_field_with_derivative(e, M2D_CURL, curl, &both));
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, creal(eps), cimag(eps)));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, creal(mu), cimag(mu)));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_divergence(problem, g));
  OK(m2d_problem_set_tangential(problem, NULL, e));
  AUTO m2d_field *solution = solution_of(problem, method, frequency);
  return (struct errors){error_of(solution, both, M2D_NORM_L2),
                         error_of(solution, both, M2D_NORM_CURL)};
}

static m2d_mesh *square(m2d_shape shape, bool distorted, int32_t refinements) {
  AUTO m2d_mesh *grid = domain("square", 2, shape);
  AUTO m2d_mesh *coarse =
      moved(grid, (struct motion){.warp = distorted ? wobble : NULL, .scramble = true});
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_refine(coarse, refinements, &mesh));
  return mesh;
}

// At omega^2 = 0 the charge drives the divergence, and at any other the source does.
TEST(solutions_converge_with_the_order_of_their_element) {
  for (int e = 0; e < GAUSS_ELEMENTS; e++)
    for (int order = 1; order <= 3; order++)
      for (m2d_shape shape = M2D_TRIANGLE; shape <= M2D_QUADRILATERAL; shape++) {
        const int32_t lost = order_lost(gauss_elements[e]);
        const bool distorted = shape == M2D_TRIANGLE || order > lost;
        const int32_t level = 1 + (lost && order == 3 && shape == M2D_TRIANGLE); // settles later
        const double frequency = (e / 2 + order + shape) % 2 ? 0 : 3;
        AUTO m2d_method *method = method_of("gauss", gauss_elements[e], order);
        AUTO m2d_mesh *coarse = square(shape, distorted, level),
                      *fine = square(shape, distorted, level + 1);
        OK(m2d_method_set_parameter(method, "delta", 0));
        const struct errors a = errors_on(coarse, method, frequency, 2, 0.5);
        const struct errors b = errors_on(fine, method, frequency, 2, 0.5);
        assert_true(log2(a.l2 / b.l2) > order + 1 - lost - 0.1);
        assert_true(log2(a.curl / b.curl) > order - 0.1);
      }
}

// 150 lies above the spurious branch that the eigenproblem's default would leave.
TEST(any_frequency_and_lossy_materials_are_consistent) {
  const struct {
    double complex omega2, eps, mu;
  } cases[] = {{-5, 1, 1},           {1e-3, 1, 1},      {0, 3, 2},
               {150, 1, 1},          {4 + 2 * I, 1, 1}, {4, 2 + I, 1 + 0.5 * I},
               {0, 1 + 3 * I, 1 + I}};
  AUTO m2d_mesh *mesh = square(MIXED, true, 0);
  for (int k = 0; k < COUNT_OF(cases); k++) {
    AUTO m2d_method *method = method_of("gauss", k % 3 == 1 ? "nedelec2" : "dg", 6);
    const struct errors error = errors_on(mesh, method, cases[k].omega2, cases[k].eps, cases[k].mu);
    NEAR(error.l2, 0, 1e-5);
    NEAR(error.curl, 0, 1e-4);
    assert_false(warned_of(""));
  }
}

TEST(kikuchis_and_the_classical_formulation_solve_sources) {
  AUTO m2d_mesh *mesh = square(M2D_TRIANGLE, true, 0);
  for (int e = 0; e < GAUSS_ELEMENTS; e++) {
    AUTO m2d_method *method = method_of("gauss", gauss_elements[e], 5);
    OK(m2d_method_set_parameter(method, "formulation", 1));
    NEAR(errors_on(mesh, method, 0, 2, 1).l2, 0, 1e-4);
    const double kikuchi = errors_on(mesh, method, 3, 2, 1).l2;
    NEAR(kikuchi, 0, 1e-4);
    OK(m2d_method_set_parameter(method, "formulation", 2));
    CLOSE(errors_on(mesh, method, 3, 2, 1).l2, kikuchi, 1e-4);
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_result *result = NULL;
    FAILS(m2d_solve_source(problem, method, 0, 0, &result), M2D_ERROR_UNSUPPORTED, "formulation 0");
  }
}

static void crystal(double x, double y, double complex *v) {
  v[0] = 2 + x * y;
  v[1] = 0.4 * sin(x + y);
  v[2] = 1 + x;
}

// A curl-free E solves the problem for f = -omega^2 eps E, whatever the walls.
static double curl_free_error(m2d_problem *problem, formula field, const char *element,
                              double frequency) {
  AUTO m2d_field *e = field_of(2, field), *eps = field_of(3, crystal), *flux = NULL, *f = NULL;
  AUTO m2d_method *method = method_of("gauss", element, 5);
  OK(m2d_field_multiply(eps, e, &flux));
  OK(m2d_field_combine(flux, -frequency, 0, NULL, 0, 0, &f));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_problem_set_source(problem, f));
  AUTO m2d_field *solution = solution_of(problem, method, frequency);
  return error_of(solution, e, M2D_NORM_L2) / norm_of(solution, M2D_NORM_L2);
}

// The gradient of |x - 1/2| y exp(x + y), whose normal part jumps.
static void kinked(double x, double y, double complex *v) {
  v[0] = (x < 0.5 ? -1 : 1) * (x + 0.5) * y * exp(x + y);
  v[1] = fabs(x - 0.5) * (1 + y) * exp(x + y);
}

TEST(surface_charges_inside_and_on_magnetic_walls_are_consistent) {
  const double frequencies[] = {1e-12, 1e-3, 3, -2};
  AUTO m2d_mesh *mesh = domain("square", 2, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
  OK(m2d_problem_set_wall(problem, "bottom", M2D_PEC));
  for (int k = 0; k < 4; k++)
    NEAR(curl_free_error(problem, kinked, gauss_elements[k], frequencies[k]), 0, 1e-5);
}

// The gradient of the angle around the hole of the frame.
static void circulating(double x, double y, double complex *v) {
  const double complex w = I / conj(x - 2 + (y - 2) * I);
  v[0] = creal(w);
  v[1] = cimag(w);
}

// The gradient of the logarithm of the distance from its centre.
static void radial(double x, double y, double complex *v) {
  circulating(x, y, v);
  const double complex turned = v[0];
  v[0] = v[1];
  v[1] = -turned;
}

TEST(the_source_drives_the_static_fields_of_holes) {
  AUTO m2d_mesh *mesh = domain("frame", 1, M2D_QUADRILATERAL);
  AUTO m2d_problem *magnetic = problem_on(mesh), *electric = problem_on(mesh);
  AUTO m2d_field *data = field_of(2, radial);
  OK(m2d_problem_set_wall(magnetic, NULL, M2D_PMC));
  OK(m2d_problem_set_tangential(electric, NULL, data));
  NEAR(curl_free_error(magnetic, circulating, "dg", -1), 0, 1e-3);
  NEAR(curl_free_error(magnetic, circulating, "dg", 1e-9), 0, 1e-3);
  NEAR(curl_free_error(electric, radial, "dg", -1), 0, 1e-3);
}

static void rough_current(double x, double y, double complex *v) {
  v[0] = x < 0.5 ? 1 + y : x * I;
  v[1] = x * y - 1;
}

// The gradient in f makes a field of size 1 / omega^2, which must not spoil the curl.
TEST(the_curl_agrees_with_edge_elements_down_to_zero_frequency) {
  const double frequencies[] = {0, 1e-9, 1e-3, 0.3, 3, -2};
  AUTO m2d_field *f = field_of(2, rough_current);
  AUTO m2d_method *method = method_of("gauss", NULL, 2), *edges = method_of("nedelec", NULL, 4);
  AUTO m2d_mesh *mesh = domain("square", 4, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_source(problem, f));
  for (int k = 0; k < COUNT_OF(frequencies); k++) {
    AUTO m2d_field *reference = solution_of(problem, edges, frequencies[k]);
    warned_of("");
    AUTO m2d_field *solution = solution_of(problem, method, frequencies[k]);
    assert_int_equal(warned_of("must be free of divergence"), frequencies[k] == 0);
    NEAR(error_of(solution, reference, M2D_NORM_CURL) / norm_of(reference, M2D_NORM_CURL), 0, 0.03);
  }
}

static void shear(double x, double y, double complex *v) {
  (void)x;
  v[0] = y * y - 1;
}

TEST(a_singular_field_on_a_coarse_mesh_gets_a_warning) {
  AUTO m2d_mesh *mesh = domain("slit", 2, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, shear);
  AUTO m2d_method *method = paper_method("nedelec2", 1, 0);
  OK(m2d_problem_set_source(problem, f));
  AUTO m2d_field *solution = solution_of(problem, method, 0.5);
  assert_true(warned_of("the Gauss terms hold"));
}

TEST(a_frequency_among_spurious_resonances_gets_a_warning) {
  AUTO m2d_mesh *mesh = square(M2D_TRIANGLE, false, 0);
  AUTO m2d_method *method = paper_method("nedelec2", 2, 0);
  errors_on(mesh, method, 7, 1, 1);
  assert_true(warned_of("spurious resonances"));
}

// At the same omega^2 mu the field is only scaled, so each term keeps its share of the energy.
TEST(the_share_of_the_gauss_terms_ignores_the_scale_of_mu) {
  AUTO m2d_mesh *mesh = domain("slit", 2, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, shear);
  AUTO m2d_method *method = paper_method("nedelec2", 1, 0);
  OK(m2d_problem_set_source(problem, f));
  double shares[3] = {0};
  for (int k = 0; k < 3; k++) {
    const double mu = pow(100, k - 1);
    OK(m2d_problem_set_material(problem, M2D_MU, NULL, mu, 0));
    OK(m2d_method_set_parameter(method, "mu_ref", mu));
    AUTO m2d_field *solution = solution_of(problem, method, 0.5 / mu);
    static const char words[] = "the Gauss terms hold ";
    for (const char *text = NULL; (text = m2d_context_next_warning(ctx));)
      if (strstr(text, words)) shares[k] = strtod(strstr(text, words) + strlen(words), NULL);
    BETWEEN(shares[k], 5, 100);
    NEAR(shares[k], shares[0], 0);
  }
}

RUN_TESTS(CASE(solutions_converge_with_the_order_of_their_element),
          CASE(any_frequency_and_lossy_materials_are_consistent),
          CASE(kikuchis_and_the_classical_formulation_solve_sources),
          CASE(surface_charges_inside_and_on_magnetic_walls_are_consistent),
          CASE(the_curl_agrees_with_edge_elements_down_to_zero_frequency),
          CASE(the_source_drives_the_static_fields_of_holes),
          CASE(a_singular_field_on_a_coarse_mesh_gets_a_warning),
          CASE(a_frequency_among_spurious_resonances_gets_a_warning),
          CASE(the_share_of_the_gauss_terms_ignores_the_scale_of_mu))
