// The library in a host that has started PETSc, but not SLEPc, and ends it too.
#include "../support/fixtures.h"
#include "../support/host.h"

#include <maxwell2d/petsc.h>
#include <stdlib.h>

static int errors_seen;

static PetscErrorCode count_error(MPI_Comm comm, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *message,
                                  void *user) {
  (void)comm, (void)line, (void)function, (void)file, (void)type, (void)message, (void)user;
  errors_seen++;
  return code;
}

TEST(options_and_error_handler_stay_the_hosts) {
  AUTO m2d_mesh *mesh = domain("lshape", 6, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  m2d_result *result = NULL;
  char *before = NULL, *after = NULL;
  double values[SOLVER_KINDS];
  PetscOptionsSetValue(NULL, "-pc_type", "none"); // without the prefix, so not for the library
  PetscOptionsGetAll(NULL, &before);
  PetscPushErrorHandler(count_error, NULL);
  use_every_solver(mesh, values);
  CLOSE(values[0], lshape_modes[0], 0.03);
  PetscOptionsGetAll(NULL, &after);
  assert_string_equal(after, before);
  PetscFree(before);
  PetscFree(after);
  PetscOptionsSetValue(NULL, "-m2d_pc_type", "unheard-of");
  FAILS(m2d_solve_eigen(problem, method, 1, &result), M2D_ERROR_EXTERNAL, "unheard-of");
  PetscOptionsClearValue(NULL, "-m2d_pc_type");
  assert_int_equal(errors_seen, 0);
  PetscError(PETSC_COMM_SELF, __LINE__, __func__, __FILE__, PETSC_ERR_USER, PETSC_ERROR_INITIAL,
             "the host's own");
  assert_int_equal(errors_seen, 1);
  PetscPopErrorHandler();
}

// The projection of a constant field on edge elements is that field.
TEST(the_host_can_solve_with_the_assembled_matrix) {
  AUTO m2d_mesh *mesh = domain("square", 3, MIXED);
  AUTO m2d_space *space = NULL;
  AUTO m2d_form *form = NULL;
  AUTO m2d_field *constant = NULL, *projection = NULL;
  Mat mass = NULL;
  Vec load = NULL;
  KSP ksp = NULL;
  OK(m2d_space_create(mesh, M2D_NEDELEC1, 2, &space));
  OK(m2d_form_create(1, &space, &form));
  OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 2, 0}, &constant));
  OK(m2d_form_add(form, M2D_CELLS, 1, NULL, 0, M2D_VALUE, 0, M2D_VALUE));
  OK(m2d_form_add_load(form, M2D_CELLS, 1, constant, 0, M2D_VALUE));
  OK(m2d_form_assemble_mat(form, &mass));
  OK(m2d_form_assemble_vec(form, &load));
  KSPCreate(PETSC_COMM_WORLD, &ksp);
  KSPSetOperators(ksp, mass, mass);
  KSPSetTolerances(ksp, 1e-13, 0, PETSC_DEFAULT, PETSC_DEFAULT);
  KSPSolve(ksp, load, load);
  OK(m2d_form_create_fields(form, load, &projection));
  NEAR(error_of(projection, constant, M2D_NORM_L2), 0, 1e-10);
  KSPDestroy(&ksp);
  VecDestroy(&load);
  MatDestroy(&mass);
  m2d_context *none = NULL;
  FAILS(m2d_context_create_on(MPI_COMM_NULL, &none), M2D_ERROR_ARGUMENT, "MPI_COMM_NULL");
  FAILS(m2d_form_assemble_mat(NULL, &mass), M2D_ERROR_ARGUMENT, "NULL");
  FAILS(m2d_form_assemble_vec(form, NULL), M2D_ERROR_ARGUMENT, "NULL");
  FAILS(m2d_form_create_fields(form, NULL, (m2d_field *[]){NULL}), M2D_ERROR_ARGUMENT, "NULL");
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(options_and_error_handler_stay_the_hosts),
                                     CASE(the_host_can_solve_with_the_assembled_matrix)};
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // processes would race for one folder
  if (PetscInitializeNoArguments()) return 1;
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  return PetscFinalize() || failed;
}
