#include "algebra/petsc_call.h"

#include <stdio.h>

_Static_assert(sizeof(PetscInt) == sizeof(int32_t), "PETSc must be built with 32-bit indices");
_Static_assert(sizeof(PetscScalar) == sizeof(double), "PETSc must be built with real doubles");

static char first_message[512];

static PetscErrorCode remember(MPI_Comm comm, int line, const char *function, const char *file,
                               PetscErrorCode code, PetscErrorType type, const char *message,
                               void *user) {
  (void)comm, (void)line, (void)file, (void)user;
  if (type == PETSC_ERROR_INITIAL)
    (void)snprintf(first_message, sizeof first_message, "%s: %s", function, message ? message : "");
  return code;
}

void petsc_begin(void) {
  first_message[0] = '\0';
  PetscPushErrorHandler(remember, NULL);
}

m2d_status petsc_end(m2d_context *context, PetscErrorCode code) {
  PetscPopErrorHandler();
  if (code == 0) return context->shared_failure;
  if (code == PETSC_ERR_MEM)
    return FAIL(context, M2D_ERROR_MEMORY, "PETSc ran out of memory; use a smaller problem");
  return FAIL(context, M2D_ERROR_EXTERNAL, "PETSc failed in %s (check any -m2d_ options)",
              first_message);
}

bool petsc_alive(void) { return runtime_alive() && PetscInitializeCalled; }

PetscErrorCode vec_create_shell(const m2d_context *context, int32_t size, Vec *vec) {
  if (context->size == 1) return VecCreateSeqWithArray(comm_of(context), 1, size, NULL, vec);
  return VecCreateMPIWithArray(comm_of(context), 1, size, PETSC_DETERMINE, NULL, vec);
}
