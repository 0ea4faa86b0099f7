// A PETSc program that has the library assemble the L-shape's matrices, and solves them itself.
#include <maxwell2d.h>
#include <maxwell2d/petsc.h>

enum { COUNT = 5 };

// The matrix of (op u, op v).
static int assemble(m2d_space *space, m2d_operator op, Mat *matrix) {
  m2d_form *form = NULL;
  const int failed = m2d_form_create(1, &space, &form) ||
                     m2d_form_add(form, M2D_CELLS, 1, NULL, 0, op, 0, op) ||
                     m2d_form_assemble_mat(form, matrix);
  m2d_form_destroy(&form);
  return failed;
}

static int assemble_pencil(Mat *stiffness, Mat *mass) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_space *space = NULL;
  const int failed =
      m2d_context_create_on(PETSC_COMM_WORLD, &context) ||
      m2d_mesh_create_domain(context, "lshape", 8, M2D_TRIANGLE, &mesh) ||
      m2d_space_create_constrained(mesh, M2D_NEDELEC1, 2, M2D_FIX_TRACE, NULL, &space) ||
      assemble(space, M2D_CURL, stiffness) || assemble(space, M2D_VALUE, mass);
  if (failed) (void)fprintf(stderr, "%s\n", m2d_context_message(NULL));
  m2d_space_destroy(&space);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return failed;
}

// The target keeps the gradients, whose eigenvalue is 0, further away than the wanted modes.
static int solve(Mat stiffness, Mat mass, PetscReal values[COUNT]) {
  EPS eps = NULL;
  ST transform = NULL;
  int failed = EPSCreate(PETSC_COMM_WORLD, &eps) || EPSSetOperators(eps, stiffness, mass) ||
               EPSSetProblemType(eps, EPS_GHEP) || EPSSetTarget(eps, 6.2) ||
               EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE) ||
               EPSSetDimensions(eps, COUNT, PETSC_DEFAULT, PETSC_DEFAULT) ||
               EPSGetST(eps, &transform) || STSetType(transform, STSINVERT) || EPSSolve(eps);
  for (PetscInt k = 0; k < COUNT && !failed; k++)
    failed = EPSGetEigenvalue(eps, k, &values[k], NULL);
  return failed || EPSDestroy(&eps) || PetscSortReal(COUNT, values);
}

int main(int argc, char **argv) {
  Mat stiffness = NULL, mass = NULL;
  PetscReal values[COUNT];
  if (SlepcInitialize(&argc, &argv, NULL, NULL) || assemble_pencil(&stiffness, &mass) ||
      solve(stiffness, mass, values))
    return 1;
  for (int k = 0; k < COUNT; k++) printf("%.9f\n", values[k]);
  return MatDestroy(&stiffness) || MatDestroy(&mass) || SlepcFinalize();
}
