// The lowest modes of the L-shaped cavity, beside their reference values. The first field is
// unbounded at the re-entrant corner, which makes this the standard test of a Maxwell solver.
#include <math.h>
#include <maxwell2d.h>
#include <stdio.h>

enum { COUNT = 5 };

// M. Dauge's benchmark, recomputed to 1e-11 on graded meshes. The third and fourth are pi^2.
static const double reference[COUNT] = {1.475621823974, 3.534031366788, 9.869604401089,
                                        9.869604401089, 11.389479397948};

static m2d_status print_modes(const m2d_result *result) {
  printf("L-shaped cavity: curl curl E = omega^2 E\n\n");
  printf("mode  %15s  %15s  relative error\n", "omega^2", "reference");
  for (int32_t k = 0; k < COUNT; k++) {
    double omega2[2]; // real and imaginary part
    const m2d_status status = m2d_result_get_eigenvalue(result, k, omega2);
    if (status) return status;
    printf("%4d  %15.12f  %15.12f  %.1e\n", k + 1, omega2[0], reference[k],
           fabs(omega2[0] / reference[k] - 1));
  }
  return M2D_OK;
}

int main(void) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;
  m2d_result *result = NULL;

  // The mesh only gives the shape: the method grades it and raises the order as the tolerance
  // needs. Every call returns zero on success, so the chain stops at the first failure.
  const int failed = m2d_context_create(&context) ||
                     m2d_mesh_create_domain(context, "lshape", 1, M2D_TRIANGLE, &mesh) ||
                     m2d_problem_create(mesh, &problem) ||
                     m2d_method_create(context, "auto", &method) ||
                     m2d_method_set_tolerance(method, 1e-10) ||
                     m2d_solve_eigen(problem, method, COUNT, &result) || print_modes(result);
  if (failed) (void)fprintf(stderr, "%s\n", m2d_context_message(context));

  m2d_result_destroy(&result);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return failed;
}
