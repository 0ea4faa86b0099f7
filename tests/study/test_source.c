#include "../support/fixtures.h"

#include <petscsys.h>
#include <string.h>

static double complex omega2, loss;

// E = (exp(x) sin 2y, cos(x + y)), eps = [2 + x, y/2; y/2, 3] (1 + loss), 1/mu = 1 + x y.
static void exact_field(double x, double y, double complex *v) {
  v[0] = exp(x) * sin(2 * y);
  v[1] = cos(x + y);
}
static void exact_curl(double x, double y, double complex *v) {
  v[0] = -sin(x + y) - 2 * exp(x) * cos(2 * y);
}
static void permittivity(double x, double y, double complex *v) {
  v[0] = (2 + x) * (1 + loss);
  v[1] = y / 2 * (1 + loss);
  v[2] = 3 * (1 + loss);
}
static void permeability(double x, double y, double complex *v) { v[0] = 1 / (1 + x * y); }
static void current(double x, double y, double complex *v) {
  double complex e[2], eps[3], curl;
  exact_field(x, y, e);
  exact_curl(x, y, &curl);
  permittivity(x, y, eps);
  const double dx = -cos(x + y) - 2 * exp(x) * cos(2 * y),
               dy = -cos(x + y) + 4 * exp(x) * sin(2 * y);
  v[0] = (1 + x * y) * dy + x * curl - omega2 * (eps[0] * e[0] + eps[1] * e[1]);
  v[1] = -(1 + x * y) * dx - y * curl - omega2 * (eps[1] * e[0] + eps[2] * e[1]);
}
static void charge(double x, double y, double complex *v) {
  v[0] = (3.5 + x) * exp(x) * sin(2 * y) + y * exp(x) * cos(2 * y) - (3 + y / 2) * sin(x + y);
}

static double manufactured_error(m2d_mesh *mesh, const char *element, int order, m2d_norm norm) {
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", element, order);
  AUTO m2d_field *value = field_of(2, exact_field), *curl = field_of(1, exact_curl), *exact = NULL;
  AUTO m2d_field *eps = field_of(3, permittivity), *mu = field_of(1, permeability);
  AUTO m2d_field *f = field_of(2, current), *g = field_of(1, charge);
  OK(m2d_field_with_derivative(value, M2D_CURL, curl, &exact));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_problem_set_material_field(problem, M2D_MU, NULL, mu));
  OK(m2d_problem_set_tangential(problem, NULL, exact));
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_divergence(problem, g));
  AUTO m2d_field *solution = solution_of(problem, method, omega2);
  assert_null(m2d_context_next_warning(ctx));
  return error_of(solution, exact, norm);
}

static double rate(m2d_shape shape, const char *element, int order, m2d_norm norm) {
  AUTO m2d_mesh *grid = domain("square", order == 1 ? 16 : 4, shape), *fine = NULL;
  AUTO m2d_mesh *coarse = moved(grid, (struct motion){.scramble = true, .warp = wobble});
  OK(m2d_mesh_refine(coarse, 1, &fine));
  return log2(manufactured_error(coarse, element, order, norm) /
              manufactured_error(fine, element, order, norm));
}

TEST(errors_fall_at_the_order) {
  const m2d_shape shapes[] = {M2D_TRIANGLE, M2D_QUADRILATERAL, MIXED};
  const double frequencies[] = {-1, 0, 6};
  loss = 0;
  for (int s = 0; s < 3; s++)
    for (int order = 1; order <= 4; order++) {
      omega2 = frequencies[(s + order) % 3];
      NEAR(rate(shapes[s], NULL, order, M2D_NORM_HCURL), order, 0.15);
    }
}

TEST(the_second_kind_gains_an_order_in_l2) {
  loss = 0;
  for (int order = 1; order <= 3; order++) {
    omega2 = order - 2;
    NEAR(rate(M2D_TRIANGLE, "nedelec2", order, M2D_NORM_L2), order + 1, 0.15);
  }
}

TEST(complex_frequencies_and_lossy_materials_converge) {
  for (int order = 1; order <= 3; order++) {
    omega2 = order == 2 ? 5 : order == 1 ? 5 + 2 * I : 3 * I;
    loss = order == 2 ? 0.3 * I : 0;
    NEAR(rate(MIXED, NULL, order, M2D_NORM_HCURL), order, 0.15);
  }
}

// A smooth field with a gradient part that omega^2 = 1e-9 blows up: f = Curl(curl u) + grad(b).
static void slow_field(double x, double y, double complex *v) {
  v[0] = sin(PI * y) / (PI * PI - omega2) - PI * cos(PI * x) * sin(PI * y) / omega2;
  v[1] = -PI * sin(PI * x) * cos(PI * y) / omega2;
}
static void slow_current(double x, double y, double complex *v) {
  v[0] = sin(PI * y) + PI * cos(PI * x) * sin(PI * y);
  v[1] = PI * sin(PI * x) * cos(PI * y);
}

TEST(very_low_frequencies_stay_accurate) {
  AUTO m2d_mesh *mesh = domain("square", 4, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 7);
  AUTO m2d_field *f = field_of(2, slow_current), *exact = field_of(2, slow_field);
  OK(m2d_problem_set_source(problem, f));
  for (int k = 2; k <= 20; k += 3) {
    omega2 = pow(-0.1, k);
    AUTO m2d_field *solution = solution_of(problem, method, omega2);
    NEAR(error_of(solution, exact, M2D_NORM_L2) / norm_of(solution, M2D_NORM_L2), 0, 1e-6);
    CLOSE(norm_of(solution, M2D_NORM_CURL), PI / sqrt(2) / (PI * PI - creal(omega2)), 1e-6);
  }
}

// H = sin(pi x) sin(pi y) vanishes on the frame's magnetic walls, and E = Curl H has no static
// part.
static void circling(double x, double y, double complex *v) {
  v[0] = PI * sin(PI * x) * cos(PI * y);
  v[1] = -PI * cos(PI * x) * sin(PI * y);
}

TEST(static_problems_handle_holes_with_magnetic_walls) {
  AUTO m2d_mesh *grid = domain("frame", 2, MIXED),
                *mesh = moved(grid, (struct motion){.scramble = true});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 7);
  AUTO m2d_field *exact = field_of(2, circling), *f = NULL;
  OK(m2d_field_combine(exact, 2 * PI * PI, 0, NULL, 0, 0, &f));
  OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
  OK(m2d_problem_set_source(problem, f));
  AUTO m2d_field *solution = solution_of(problem, method, 0), *one = NULL;
  NEAR(error_of(solution, exact, M2D_NORM_L2), 0, 1e-4);
  OK(m2d_field_create_constant(ctx, 1, (double[]){1, 0}, &one));
  OK(m2d_problem_set_divergence(problem, one));
  m2d_result *result = NULL;
  FAILS(m2d_solve_source(problem, method, 0, 0, &result), M2D_ERROR_SINGULAR, "neutral");
}

TEST(a_resonance_is_refused) {
  AUTO m2d_mesh *mesh = domain("lshape", 8, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, slow_current);
  OK(m2d_problem_set_source(problem, f));
  for (int order = 1; order <= 3; order += 2) {
    AUTO m2d_method *method = method_of("nedelec", NULL, order);
    m2d_result *result = NULL;
    double values[3];
    eigenvalues_of(problem, method, 3, values);
    FAILS(m2d_solve_source(problem, method, values[2], 0, &result), M2D_ERROR_SINGULAR,
          "resonance");
    FAILS(m2d_solve_source(problem, method, values[0] * (1 + 1e-10), 0, &result),
          M2D_ERROR_SINGULAR, "resonance");
    AUTO m2d_field *near = solution_of(problem, method, values[1] * (1 + 1e-6));
    assert_non_null(strstr(m2d_context_next_warning(ctx), "within 1.0e-06"));
  }
}

// With one cell per quarter, omega^2 = 40 is a resonance of each cell's interior but not of the
// whole.
TEST(a_resonant_cell_does_no_harm) {
  AUTO m2d_mesh *mesh = domain("square", 2, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  AUTO m2d_field *f = field_of(2, exact_field);
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
  AUTO m2d_field *at = solution_of(problem, method, 40),
                 *below = solution_of(problem, method, 39.99);
  AUTO m2d_field *above = solution_of(problem, method, 40.01);
  CLOSE(norm_of(at, M2D_NORM_L2), (norm_of(below, M2D_NORM_L2) + norm_of(above, M2D_NORM_L2)) / 2,
        1e-5);
}

static void not_a_number(double x, double y, double complex *v) { v[0] = sqrt(x - y); }
static void negative_somewhere(double x, double y, double complex *v) { v[0] = 0.9 - x * y; }

TEST(bad_data_are_reported) {
  AUTO m2d_mesh *mesh = domain("square", 8, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  AUTO m2d_field *broken = field_of(2, not_a_number), *eps = field_of(1, negative_somewhere);
  AUTO m2d_field *f = field_of(2, slow_current);
  m2d_result *result = NULL;
  OK(m2d_problem_set_source(problem, broken));
  FAILS(m2d_solve_source(problem, method, -1, 0, &result), M2D_ERROR_CALLBACK, "NaN");
  OK(m2d_problem_set_source(problem, f));
  AUTO m2d_field *unbalanced = solution_of(problem, method, 0);
  assert_non_null(strstr(m2d_context_next_warning(ctx), "free of divergence"));
  PetscOptionsInsertString(NULL, "-m2d_pc_type jacobi -m2d_ksp_max_it 3");
  FAILS(m2d_solve_source(problem, method, -1, 0, &result), M2D_ERROR_CONVERGENCE,
        "did not converge");
  PetscOptionsClearValue(NULL, "-m2d_pc_type");
  PetscOptionsClearValue(NULL, "-m2d_ksp_max_it");
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  FAILS(m2d_solve_source(problem, method, -1, 0, &result), M2D_ERROR_MATERIAL, "not positive");
}

TEST(a_low_complex_frequency_sets_the_phase_of_the_gradient_part) {
  AUTO m2d_mesh *mesh = domain("square", 3, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 7);
  AUTO m2d_field *f = field_of(2, slow_current), *exact = field_of(2, slow_field);
  OK(m2d_problem_set_source(problem, f));
  omega2 = 1e-12 * (1 + 2 * I);
  AUTO m2d_field *solution = solution_of(problem, method, omega2);
  NEAR(error_of(solution, exact, M2D_NORM_L2) / norm_of(solution, M2D_NORM_L2), 0, 1e-6);
}

RUN_TESTS(CASE(errors_fall_at_the_order), CASE(the_second_kind_gains_an_order_in_l2),
          CASE(complex_frequencies_and_lossy_materials_converge),
          CASE(very_low_frequencies_stay_accurate),
          CASE(static_problems_handle_holes_with_magnetic_walls), CASE(a_resonance_is_refused),
          CASE(a_resonant_cell_does_no_harm), CASE(bad_data_are_reported),
          CASE(a_low_complex_frequency_sets_the_phase_of_the_gradient_part))
