// The setting in which the tests run a piece of C from the manual that is no whole program.
#include <math.h>
#include <maxwell2d.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;
  m2d_result *result = NULL;
  m2d_field *field = NULL;
  if (!(m2d_context_create(&context) ||
        m2d_mesh_create_domain(context, "lshape", 2, M2D_TRIANGLE, &mesh) ||
        m2d_problem_create(mesh, &problem) || m2d_method_create(context, "nedelec", &method) ||
        m2d_solve_eigen(problem, method, 5, &result) || m2d_result_get_field(result, 0, &field))) {
    // The fragment.
  }
  // Any call that failed has left its message.
  (void)fputs(m2d_context_message(NULL), stderr);
  return *m2d_context_message(NULL) != '\0';
}
