// Materials and walls: the lowest mode of a cavity with two dielectrics and a magnetic lid, its
// field at a point, and the share of its energy in one region.
#include <maxwell2d.h>
#include <stdio.h>

static int report(m2d_problem *problem, m2d_mesh *mesh, const m2d_result *modes) {
  m2d_field *e = NULL, *eps = NULL, *d = NULL, *energy = NULL;
  double omega2[2], at_point[4], inside[2];
  const int failed =
      m2d_result_get_eigenvalue(modes, 0, omega2) || m2d_result_get_field(modes, 0, &e) ||
      m2d_field_evaluate(e, M2D_VALUE, 1, (double[]){0.5, 0.25}, at_point) ||
      m2d_problem_get_field(problem, "eps", &eps) || m2d_field_multiply(eps, e, &d) ||
      m2d_field_multiply(d, e, &energy) || m2d_field_integrate(energy, mesh, "diagonal", inside);
  if (!failed) // complex numbers are pairs, and a mode has a total energy of 1
    printf("omega^2 = %.6f, E(0.5, 0.25) = (%.4f, %.4f), %.1f%% of the energy in the dielectric\n",
           omega2[0], at_point[0], at_point[2], 100 * inside[0]);
  m2d_field_destroy(&energy);
  m2d_field_destroy(&d);
  m2d_field_destroy(&eps);
  m2d_field_destroy(&e);
  return failed;
}

int main(void) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL, *graded = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;
  m2d_result *modes = NULL;
  const int failed = m2d_context_create(&context) ||
                     m2d_mesh_create_domain(context, "checkerboard", 1, M2D_TRIANGLE, &mesh) ||
                     m2d_problem_create(mesh, &problem) ||
                     m2d_problem_set_material(problem, M2D_EPS, "diagonal", 2.25, 0) ||
                     m2d_problem_set_wall(problem, "top", M2D_PMC) ||
                     m2d_method_create(context, "auto", &method) ||
                     m2d_solve_eigen(problem, method, 1, &modes) ||
                     m2d_result_get_mesh(modes, &graded) || report(problem, graded, modes);
  if (failed) fprintf(stderr, "%s\n", m2d_context_message(context));
  m2d_result_destroy(&modes);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  m2d_mesh_destroy(&graded);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return failed;
}
