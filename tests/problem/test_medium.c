// What is derived from the materials, and their exchange in the out-of-plane polarisation.
#include "../support/fixtures.h"
#include "problem/polarisation.h"
#include "problem/setting.h"

static const double point[2] = {0.3, 0.6};

static void value_at_point(m2d_field *field, double complex *values) {
  OK(m2d_field_evaluate(field, M2D_VALUE, 1, point, (double *)values));
}

// Ez = A sin(pi x) sin(pi y), and (dEz/dy, -dEz/dx) = i omega mu H.
TEST(an_axial_mode_obeys_faradays_law) {
  const double eps_z = 2, mu = 3, omega = PI * sqrt(2 / (eps_z * mu));
  AUTO m2d_mesh *mesh = domain("square", 2, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 8);
  AUTO m2d_result *result = NULL;
  AUTO m2d_field *electric = NULL, *magnetic = NULL;
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_problem_set_material(problem, M2D_EPS_AXIAL, NULL, eps_z, 0));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, mu, 0));
  OK(m2d_solve_eigen(problem, method, 1, &result));
  OK(m2d_result_get_field(result, 0, &electric));
  OK(m2d_result_get_named_field(result, 0, "h_t", &magnetic));
  double complex ez = 0, h[2];
  value_at_point(electric, &ez);
  value_at_point(magnetic, h);
  CLOSE(cabs(ez), 2 / sqrt(eps_z) * sin(PI * point[0]) * sin(PI * point[1]), 1e-5);
  NEAR(cabs(I * omega * mu * h[0] - PI * ez / tan(PI * point[1])), 0, 1e-4);
  NEAR(cabs(I * omega * mu * h[1] + PI * ez / tan(PI * point[0])), 0, 1e-4);
}

static void crystal(double x, double y, double complex *v) {
  v[0] = 2 + x + 0.3 * I;
  v[1] = 0.5 + x * y + 0.1 * I;
  v[2] = 3 + y;
}

static void multiply(const double complex tensor[3], double complex v[2]) {
  const double complex x = v[0], y = v[1];
  v[0] = tensor[0] * x + tensor[1] * y;
  v[1] = tensor[1] * x + tensor[2] * y;
}

// The dual problem has the tensor as its mu, and mu (z x (inverse_mu_t v)) = z x v.
TEST(the_inverses_of_a_tensor_undo_it) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh), *dual = NULL;
  AUTO m2d_field *eps = field_of(3, crystal), *inverse_eps = NULL;
  AUTO struct setting *setting = NULL;
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_problem_get_field(problem, "1/eps", &inverse_eps));
  OK(problem_dual(problem, &dual));
  OK(problem_setting(dual, &setting));
  double complex tensor[3], inverse[3], inverse_mu_t[3];
  OK(m2d_field_evaluate_in_cell(eps, M2D_VALUE, mesh, 0, 1, point, (double *)tensor));
  OK(m2d_field_evaluate_in_cell(inverse_eps, M2D_VALUE, mesh, 0, 1, point, (double *)inverse));
  OK(m2d_field_evaluate_in_cell(setting->medium.inverse_mu_t, M2D_VALUE, mesh, 0, 1, point,
                                (double *)inverse_mu_t));
  for (int k = 0; k < 2; k++) {
    double complex u[2] = {1 - k, k}, v[2] = {1 - k, k};
    multiply(inverse, u);
    multiply(tensor, u);
    NEAR(cabs(u[0] - (1 - k)) + cabs(u[1] - k), 0, 1e-14);
    multiply(inverse_mu_t, v);
    double complex turned[2] = {-v[1], v[0]};
    multiply(tensor, turned);
    NEAR(cabs(turned[0] + k) + cabs(turned[1] - (1 - k)), 0, 1e-14);
  }
}

RUN_TESTS(CASE(an_axial_mode_obeys_faradays_law), CASE(the_inverses_of_a_tensor_undo_it))
