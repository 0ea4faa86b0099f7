// A source problem with a known solution, E = (sin pi y, sin pi x): the error falls with the order.
#include <math.h>
#include <maxwell2d.h>
#include <stdio.h>

static const double pi = 3.14159265358979323846, omega2 = 2;

// Each point has two complex components: re Ex, im Ex, re Ey, im Ey.
static int32_t exact_field(int32_t count, const double *xy, int32_t region, double *values,
                           void *user) {
  (void)region, (void)user;
  for (int32_t k = 0; k < count; k++, xy += 2, values += 4) {
    values[0] = sin(pi * xy[1]);
    values[2] = sin(pi * xy[0]);
  }
  return 0;
}

static int print_error(m2d_problem *problem, const m2d_method *method, m2d_field *exact) {
  m2d_result *result = NULL;
  m2d_field *solution = NULL;
  int64_t unknowns = 0;
  double error = 0;
  const int failed = m2d_solve_source(problem, method, omega2, 0, &result) ||
                     m2d_result_get_field(result, 0, &solution) ||
                     m2d_result_get_unknowns(result, &unknowns) ||
                     m2d_field_error(solution, exact, M2D_NORM_HCURL, &error);
  if (!failed) printf("%5d unknowns: error %.1e in H(curl)\n", (int)unknowns, error);
  m2d_field_destroy(&solution);
  m2d_result_destroy(&result);
  return failed;
}

int main(void) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;
  m2d_field *exact = NULL, *f = NULL;
  int failed = m2d_context_create(&context) ||
               m2d_mesh_create_domain(context, "square", 4, M2D_TRIANGLE, &mesh) ||
               m2d_field_create_callback(context, 2, exact_field, NULL, &exact) ||
               m2d_field_combine(exact, pi * pi - omega2, 0, NULL, 0, 0, &f) ||
               m2d_problem_create(mesh, &problem) || m2d_problem_set_source(problem, f) ||
               m2d_method_create(context, "nedelec", &method);
  for (int32_t order = 1; order <= 6 && !failed; order++)
    failed = m2d_method_set_order(method, order) || print_error(problem, method, exact);
  if (failed) fprintf(stderr, "%s\n", m2d_context_message(context));
  m2d_field_destroy(&f);
  m2d_field_destroy(&exact);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return failed;
}
