#include "algebra/failure.h"

#include <stdlib.h>
#include <string.h>

// From "Error diagnostics" in the users' guide of MUMPS 5.5.
struct failure failure_of_mumps(int code) {
  static const struct failure known[] = {
      {CAUSE_MEMORY, -5},     {CAUSE_ZERO_PIVOT, -6}, {CAUSE_MEMORY, -7},
      {CAUSE_WORKSPACE, -8},  {CAUSE_WORKSPACE, -9},  {CAUSE_ZERO_PIVOT, -10},
      {CAUSE_WORKSPACE, -11}, {CAUSE_WORKSPACE, -12}, {CAUSE_MEMORY, -13},
      {CAUSE_WORKSPACE, -14}, {CAUSE_WORKSPACE, -15}, {CAUSE_WORKSPACE, -17},
      {CAUSE_ALLOWANCE, -19}, {CAUSE_WORKSPACE, -20}, {CAUSE_ZERO_PIVOT, -40},
      {CAUSE_INDICES, -51}};
  for (int32_t k = 0; k < COUNT_OF(known); k++)
    if (known[k].code == code) return known[k];
  return (struct failure){code < 0 ? CAUSE_OTHER : CAUSE_NONE, code};
}

static struct failure failure_of_cholmod(int status) {
  enum { OUT_OF_MEMORY = -2, TOO_LARGE = -3 }; // as in cholmod.h
  if (status == OUT_OF_MEMORY) return (struct failure){CAUSE_MEMORY, status};
  return (struct failure){status == TOO_LARGE ? CAUSE_INDICES : CAUSE_NONE, status};
}

// PETSc's reason puts some of MUMPS's codes together that have different remedies.
static PetscErrorCode ask_mumps(PC pc, struct failure *failure) {
#if PetscDefined(HAVE_MUMPS)
  MatSolverType package = NULL;
  Mat factors = NULL;
  PetscInt code = 0;
  PetscCall(PCFactorGetMatSolverType(pc, &package));
  if (!package || strcmp(package, MATSOLVERMUMPS) != 0) return 0;
  PetscCall(PCFactorGetMatrix(pc, &factors));
  PetscCall(MatMumpsGetInfog(factors, 1, &code));
  if (code < 0) *failure = failure_of_mumps(code);
#endif
  (void)pc, (void)failure;
  return 0;
}

PetscErrorCode failure_of_factor(PC pc, struct failure *failure) {
  PCFailedReason reason = PC_NOERROR;
  *failure = (struct failure){0};
  PetscCall(PCGetFailedReason(pc, &reason));
  if (reason == PC_NOERROR) return 0;
  failure->cause = reason == PC_FACTOR_OUTMEMORY ? CAUSE_MEMORY : CAUSE_ZERO_PIVOT;
  return ask_mumps(pc, failure);
}

// The number that follows `label`, or 0.
static int number_after(const char *text, const char *label) {
  const char *found = strstr(text, label);
  return found ? (int)strtol(found + strlen(label), NULL, 10) : 0;
}

struct failure failure_in_text(const char *text) {
  const int mumps = number_after(text, "INFOG(1)=");
  if (mumps < 0) return failure_of_mumps(mumps);
  // PETSc does not pass UMFPACK's status on. For a valid matrix only memory can fail it.
  if (strstr(text, "umfpack_UMF_")) return (struct failure){CAUSE_MEMORY, 0};
  const int status = strstr(text, "CHOLMOD") ? number_after(text, "with status ") : 0;
  return failure_of_cholmod(status ? status : number_after(text, "CHOLMOD error "));
}

m2d_status failure_report(m2d_context *context, struct failure failure) {
  const char *remedy = "use a smaller problem, more ranks or the iterative solver";
  switch (failure.cause) {
  case CAUSE_WORKSPACE:
    return FAIL(context, M2D_ERROR_MEMORY,
                "MUMPS has too little workspace (its error %d); raise -m2d_mat_mumps_icntl_14",
                failure.code);
  case CAUSE_MEMORY:
    return FAIL(context, M2D_ERROR_MEMORY, "the factor does not fit in memory; %s", remedy);
  case CAUSE_ALLOWANCE:
    return FAIL(context, M2D_ERROR_MEMORY,
                "the factor does not fit in the memory that -m2d_mat_mumps_icntl_23 allows");
  case CAUSE_INDICES:
    return FAIL(context, M2D_ERROR_LIMIT, "the factor overflows 32-bit indices; %s", remedy);
  default:
    return FAIL(context, M2D_ERROR_EXTERNAL,
                "MUMPS failed with INFOG(1) = %d; see its manual, and check any -m2d_ options",
                failure.code);
  }
}
