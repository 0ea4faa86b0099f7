#include "algebra/petsc_call.h"

#include "algebra/failure.h"

#include <stdarg.h>
#include <stdio.h>

static char first_message[512], first_printed[128];
static int32_t depth; // a solver's callbacks call PETSc again
static PetscErrorCode (*host_printer)(const char *, ...);

static PetscErrorCode remember(MPI_Comm comm, int line, const char *function, const char *file,
                               PetscErrorCode code, PetscErrorType type, const char *message,
                               void *user) {
  (void)comm, (void)line, (void)file, (void)user;
  if (type == PETSC_ERROR_INITIAL)
    (void)snprintf(first_message, sizeof first_message, "%s: %s", function, message ? message : "");
  return code;
}

// CHOLMOD's errors go to PETSc's printer, past the error handler.
__attribute__((format(printf, 1, 2))) static PetscErrorCode overhear(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (!*first_printed) (void)vsnprintf(first_printed, sizeof first_printed, format, arguments);
  va_end(arguments);
  return 0;
}

void petsc_begin(void) {
  first_message[0] = first_printed[0] = '\0';
  if (depth++ == 0) host_printer = PetscErrorPrintf;
  PetscErrorPrintf = overhear;
  PetscPushErrorHandler(remember, NULL);
}

m2d_status petsc_end(m2d_context *context, PetscErrorCode code) {
  PetscPopErrorHandler();
  if (--depth == 0) PetscErrorPrintf = host_printer;
  if (code == 0) return context->shared_failure;
  if (code == PETSC_ERR_MEM)
    return FAIL(context, M2D_ERROR_MEMORY, "PETSc ran out of memory; use a smaller problem");
  const struct failure failure = failure_in_text(*first_printed ? first_printed : first_message);
  if (failure.cause != CAUSE_NONE) return failure_report(context, failure);
  return FAIL(context, M2D_ERROR_EXTERNAL, "PETSc failed in %s (check any -m2d_ options)",
              first_message);
}

bool petsc_alive(void) { return runtime_alive() && PetscInitializeCalled; }

bool has_option(const char *name) {
  PetscBool found = PETSC_FALSE;
  PetscOptionsHasName(NULL, NULL, name, &found);
  return found;
}

PetscErrorCode set_default(struct defaults *defaults, const char *name, const char *value) {
  if (has_option(name)) return 0;
  if (defaults->count == COUNT_OF(defaults->names)) return PETSC_ERR_PLIB;
  (void)snprintf(defaults->names[defaults->count++], sizeof defaults->names[0], "%s", name);
  return PetscOptionsSetValue(NULL, name, value);
}

PetscErrorCode set_default_for(struct defaults *defaults, PC pc, const char *name,
                               const char *value) {
  const char *prefix = NULL;
  char full[sizeof defaults->names[0]];
  PetscCall(PCGetOptionsPrefix(pc, &prefix));
  (void)snprintf(full, sizeof full, "-%s%s", prefix, name);
  return set_default(defaults, full, value);
}

void clear_defaults(struct defaults *defaults) {
  while (defaults->count > 0) PetscOptionsClearValue(NULL, defaults->names[--defaults->count]);
}

PetscErrorCode mat_create_shell(const m2d_context *context, int32_t size, void *user,
                                PetscErrorCode (*multiply)(Mat, Vec, Vec), Mat *shell) {
  PetscCall(
      MatCreateShell(comm_of(context), size, size, PETSC_DETERMINE, PETSC_DETERMINE, user, shell));
#if PETSC_VERSION_GE(3, 24, 0)
  return MatShellSetOperation(*shell, MATOP_MULT, (PetscErrorCodeFn *)(void (*)(void))multiply);
#else
  return MatShellSetOperation(*shell, MATOP_MULT, (void (*)(void))multiply);
#endif
}

PetscErrorCode vec_apply(m2d_context *context, m2d_status (*map)(void *, const double *, double *),
                         void *user, Vec x, Vec y) {
  const double *in = NULL;
  double *out = NULL;
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArrayWrite(y, &out));
  const bool done = checkpoint(context) == M2D_OK && map(user, in, out) == M2D_OK &&
                    checkpoint(context) == M2D_OK;
  PetscCall(VecRestoreArrayRead(x, &in));
  PetscCall(VecRestoreArrayWrite(y, &out));
  return done ? 0 : VecCopy(x, y);
}

PetscErrorCode vec_create_shell(const m2d_context *context, int32_t size, Vec *vec) {
  if (context->size == 1) return VecCreateSeqWithArray(comm_of(context), 1, size, NULL, vec);
  return VecCreateMPIWithArray(comm_of(context), 1, size, PETSC_DETERMINE, NULL, vec);
}
