// Adaptive refinement. The lowest mode of the L-shape is unbounded at the inner corner, so uniform
// meshes converge slowly at any order. The loop refines where the estimated error is largest.
#include <maxwell2d.h>
#include <stdio.h>

// Called after each solve. A positive return would end the loop.
static int32_t report(int32_t step, m2d_problem *problem, const m2d_result *result,
                      const double *indicators, double estimate, void *user) {
  int64_t unknowns = 0;
  double omega2[2];
  (void)problem, (void)indicators, (void)user;
  if (m2d_result_get_unknowns(result, &unknowns) || m2d_result_get_eigenvalue(result, 0, omega2))
    return -1;
  printf("%4d %9lld %10.2e %13.9f\n", step, (long long)unknowns, estimate, omega2[0]);
  return 0;
}

int main(void) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;
  m2d_adapt *adapt = NULL;
  m2d_result *result = NULL;

  puts("step  unknowns   estimate       omega^2   (exact: 1.475621824)");
  const int failed = m2d_context_create(&context) ||
                     m2d_mesh_create_domain(context, "lshape", 2, M2D_TRIANGLE, &mesh) ||
                     m2d_problem_create(mesh, &problem) ||
                     m2d_method_create(context, "hodge", &method) || // or "nedelec"
                     m2d_method_set_order(method, 3) || m2d_adapt_create(context, &adapt) ||
                     m2d_adapt_set_stop(adapt, M2D_STOP_RELATIVE, 1e-3) ||
                     m2d_adapt_set_callback(adapt, report, NULL) ||
                     m2d_adapt_solve_eigen(adapt, problem, method, 1, 0, 0, &result);
  if (failed) (void)fprintf(stderr, "%s\n", m2d_context_message(NULL));

  m2d_result_destroy(&result);
  m2d_adapt_destroy(&adapt);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return failed;
}
