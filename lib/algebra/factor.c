#include "algebra/factor.h"

#include "algebra/failure.h"
#include "core/blas.h"
#include "core/parallel.h"

// The solver that holds the factor: `ksp` itself, or that of this rank's copy.
static PetscErrorCode innermost(KSP ksp, KSP *inner, PC *pc) {
  PetscBool copies = PETSC_FALSE;
  *inner = ksp;
  PetscCall(KSPGetPC(ksp, pc));
  PetscCall(PetscObjectTypeCompare((PetscObject)*pc, PCREDUNDANT, &copies));
  if (copies) PetscCall(PCRedundantGetKSP(*pc, inner));
  return KSPGetPC(*inner, pc);
}

// From PETSc 3.25 a copy would be factored only in the first solve, when our defaults are gone.
// Some packages report a zero pivot as an error, others as a reason.
static PetscErrorCode set_up(KSP ksp, struct failure *failure) {
  KSP inner = NULL;
  PC pc = NULL;
  PetscCall(innermost(ksp, &inner, &pc));
  PetscErrorCode code = KSPSetUp(ksp);
  if (code == 0 && inner != ksp) code = KSPSetUp(inner);
  if (code == 0) return failure_of_factor(pc, failure);
  failure->cause = CAUSE_ZERO_PIVOT;
  return code == PETSC_ERR_MAT_CH_ZRPVT || code == PETSC_ERR_MAT_LU_ZRPVT ? 0 : code;
}

static PetscErrorCode try_factor(const struct factor_attempt *a, KSP *ksp,
                                 struct failure *failure) {
  struct defaults defaults __attribute__((cleanup(clear_defaults))) = {0};
  Mat mat = a->matrix->backend->mat;
  if (a->options->kind != MATRIX_GENERAL) PetscCall(MatSetOption(mat, MAT_SYMMETRIC, PETSC_TRUE));
  if (!needs_pivots(a->options->kind)) PetscCall(MatSetOption(mat, MAT_SPD, PETSC_TRUE));
  PetscCall(KSPDestroy(ksp));
  PetscCall(KSPCreate(comm_of(context_of(a->matrix)), ksp));
  PetscCall(KSPSetOptionsPrefix(*ksp, "m2d_"));
  PetscCall(KSPSetOperators(*ksp, mat, mat));
  PetscCall(choose_solver(*ksp, a, &defaults));
  return set_up(*ksp, failure);
}

// Fails unless another attempt may help, and else gives all ranks the gravest cause.
static m2d_status agree_on(m2d_context *context, struct failure *failure) {
  if (failure->cause > CAUSE_WORKSPACE) return failure_report(context, *failure);
  double cause = failure->cause;
  TRY(parallel_max(context, 1, &cause));
  failure->cause = (enum cause)cause;
  return M2D_OK;
}

m2d_status factor_anew(struct matrix *matrix, const struct solver_options *options,
                       enum pivoting pivoting, KSP *ksp, bool *broke_down) {
  static const char *const slacks[] = {"30", "100", "400", "2000", "20000"};
  m2d_context *context = context_of(matrix);
  struct failure failure = {0};
  for (int32_t k = 0; k < COUNT_OF(slacks); k++) {
    const struct factor_attempt attempt = {
        .matrix = matrix, .options = options, .pivoting = pivoting, .slack = slacks[k]};
    TRY(progress(context, "factoring", -1));
    WITHOUT_OPENMP;
    TRY(PETSC(context, try_factor(&attempt, ksp, &failure)));
    TRY(agree_on(context, &failure));
    *broke_down = failure.cause != CAUSE_NONE;
    if (failure.cause != CAUSE_WORKSPACE) return M2D_OK;
  }
  return failure_report(context, failure);
}

static PetscErrorCode renew(Mat mat, Mat values, KSP ksp, struct failure *failure) {
  PetscCall(MatCopy(values, mat, SAME_NONZERO_PATTERN));
  PetscCall(KSPSetOperators(ksp, mat, mat));
  return set_up(ksp, failure);
}

m2d_status factor_again(struct matrix *matrix, const struct matrix *values, KSP ksp,
                        bool *broke_down) {
  m2d_context *context = context_of(matrix);
  struct failure failure = {0};
  TRY(progress(context, "factoring", -1));
  WITHOUT_OPENMP;
  TRY(PETSC(context, renew(matrix->backend->mat, values->backend->mat, ksp, &failure)));
  TRY(agree_on(context, &failure));
  *broke_down = failure.cause != CAUSE_NONE;
  return M2D_OK;
}

static PetscErrorCode read_inertia(KSP ksp, PetscInt *negative) {
  KSP inner = NULL;
  PC pc = NULL;
  Mat factors = NULL;
  PetscCall(innermost(ksp, &inner, &pc));
  PetscCall(PCFactorGetMatrix(pc, &factors));
  return MatGetInertia(factors, negative, NULL, NULL);
}

m2d_status factor_count_negative(m2d_context *context, KSP ksp, int64_t *count) {
  PetscInt negative = 0;
  TRY(PETSC(context, read_inertia(ksp, &negative)));
  *count = negative;
  return M2D_OK;
}
