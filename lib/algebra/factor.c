#include "algebra/factor.h"

#include "core/parallel.h"

static bool user_chose_solver(void) {
  return has_option("-m2d_pc_type") || has_option("-m2d_pc_factor_mat_solver_type");
}

bool solver_takes_upper(const struct solver_options *options) {
  return options->kind != MATRIX_GENERAL && !options->multigrid && !user_chose_solver();
}

// Under nested dissection of a plane mesh; the constant is fitted to CHOLMOD's counts.
static double flops_per_row(const struct matrix *upper) {
  return 0.67 * sqrt(upper->rows) * pow((double)upper->start[upper->rows] / upper->rows, 1.5);
}

static bool has_full_diagonal(const struct matrix *upper) {
  for (int32_t r = 0; r < upper->rows; r++)
    if (upper->value[upper->start[r]] == 0) return false;
  return true;
}

// CHOLMOD's LDL^T does not pivot and does not use the BLAS, but it solves several times faster than
// MUMPS. The pivots of nearly curl-free fields shrink with the mesh size, and in a large matrix
// MUMPS would delay them by the thousand.
enum pivoting first_pivoting(const struct matrix *matrix, const struct solver_options *options,
                             double rows) {
  if (!needs_pivots(options->kind)) return PIVOT_NEVER;
  const bool cholmod = context_of(matrix)->size == 1 && matrix->upper && !options->inertia;
  if (cholmod && rows > 5e3 && flops_per_row(matrix) < (options->many_solves ? 3e4 : 8e3) &&
      has_full_diagonal(matrix))
    return PIVOT_NEVER;
  return rows > 5e4 ? PIVOT_RARELY : PIVOT_FULLY;
}

// Supernodes need positive pivots, and pay only from about 130 flops per entry of the factor. They
// solve at half the speed of plain columns, into which they are turned for many solves.
static PetscErrorCode choose_supernodes(PC pc, const struct solver_options *options,
                                        struct defaults *defaults) {
  if (options->kind != MATRIX_DEFINITE)
    return set_default_for(defaults, pc, "mat_cholmod_factor", "simplicial");
  if (!options->many_solves)
    return set_default_for(defaults, pc, "mat_cholmod_supernodal_switch", "130");
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_supernodal_switch", "200"));
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_final_asis", "0"));
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_final_super", "0"));
  return set_default_for(defaults, pc, "mat_cholmod_final_resymbol", "1");
}

static PetscErrorCode choose_cholmod(PC pc, const struct solver_options *options,
                                     struct defaults *defaults) {
  PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERCHOLMOD));
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_print", "0"));
  PetscCall(choose_supernodes(pc, options, defaults));
  if (!options->ordered) return 0;
  PetscCall(PCFactorSetMatOrderingType(pc, MATORDERINGNATURAL));
  return set_default_for(defaults, pc, "mat_cholmod_nmethods", "1");
}

struct attempt {
  struct matrix *matrix;
  const struct solver_options *options;
  enum pivoting pivoting;
  const char *slack; // MUMPS guesses its workspace, and pivoting may need more: so many per cent
};

// MUMPS orders by approximate minimum fill, since PETSc passes it no order of ours.
static PetscErrorCode choose_mumps(PC pc, const struct attempt *a, struct defaults *defaults) {
  PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  if (a->pivoting == PIVOT_RARELY)
    PetscCall(set_default(defaults, "-m2d_mat_mumps_cntl_1", "1e-6"));
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_14", a->slack));
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_13", "1")); // keeps the inertia exact
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_12", "1")); // orders the graph as it is
  return set_default(defaults, "-m2d_mat_mumps_icntl_7", "2");
}

// Whether each rank factors a copy of its own with CHOLMOD, so that the many solves do not go
// through the distributed triangular solves of MUMPS.
static bool wants_copies(const struct attempt *a, PetscInt rows) {
  return a->options->kind == MATRIX_DEFINITE && a->options->many_solves &&
         context_of(a->matrix)->size <= 8 && rows > 5000 && rows <= 2000000;
}

static PetscErrorCode choose_copies(PC pc, const struct attempt *a, struct defaults *defaults) {
  KSP inner = NULL;
  PC own = NULL;
  PetscCall(PCSetType(pc, PCREDUNDANT));
  PetscCall(PCRedundantGetKSP(pc, &inner));
  PetscCall(KSPGetPC(inner, &own));
  PetscCall(PCSetType(own, PCCHOLESKY));
  return choose_cholmod(own, a->options, defaults);
}

static PetscErrorCode choose_package(KSP ksp, const struct attempt *a, struct defaults *defaults) {
  PC pc = NULL;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, a->options->kind == MATRIX_GENERAL ? PCLU : PCCHOLESKY));
  if (user_chose_solver()) return PCFactorSetMatSolverType(pc, MATSOLVERMUMPS);
  if (a->options->multigrid)
    return choose_multigrid(ksp, a->matrix, a->options->multigrid, defaults);
  if (a->pivoting == PIVOT_NEVER && context_of(a->matrix)->size == 1)
    return choose_cholmod(pc, a->options, defaults);
  PetscInt rows = 0;
  PetscCall(MatGetSize(a->matrix->backend->mat, &rows, NULL));
  return wants_copies(a, rows) ? choose_copies(pc, a, defaults) : choose_mumps(pc, a, defaults);
}

// CHOLMOD's zero pivot arrives as an error, that of MUMPS as a reason.
static PetscErrorCode set_up(KSP ksp, PCFailedReason *reason) {
  const PetscErrorCode code = KSPSetUp(ksp);
  *reason = PC_FACTOR_NUMERIC_ZEROPIVOT;
  if (code != 0) return code == PETSC_ERR_MAT_CH_ZRPVT ? 0 : code;
  PC pc = NULL;
  PetscCall(KSPGetPC(ksp, &pc));
  return PCGetFailedReasonRank(pc, reason);
}

static PetscErrorCode try_factor(const struct attempt *a, KSP *ksp, PCFailedReason *reason) {
  struct defaults defaults __attribute__((cleanup(clear_defaults))) = {0};
  Mat mat = a->matrix->backend->mat;
  if (a->options->kind != MATRIX_GENERAL) PetscCall(MatSetOption(mat, MAT_SYMMETRIC, PETSC_TRUE));
  if (!needs_pivots(a->options->kind)) PetscCall(MatSetOption(mat, MAT_SPD, PETSC_TRUE));
  PetscCall(KSPDestroy(ksp));
  PetscCall(KSPCreate(comm_of(context_of(a->matrix)), ksp));
  PetscCall(KSPSetOptionsPrefix(*ksp, "m2d_"));
  PetscCall(KSPSetOperators(*ksp, mat, mat));
  PetscCall(KSPSetType(*ksp, user_chose_solver() ? KSPGMRES : KSPPREONLY));
  PetscCall(KSPSetTolerances(*ksp, 1e-12, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(choose_package(*ksp, a, &defaults));
  PetscCall(KSPSetFromOptions(*ksp));
  return set_up(*ksp, reason);
}

m2d_status factor_anew(struct matrix *matrix, const struct solver_options *options,
                       enum pivoting pivoting, KSP *ksp, bool *broke_down) {
  static const char *const slacks[] = {"30", "100", "400", "2000", "20000"};
  m2d_context *context = context_of(matrix);
  for (int32_t k = 0; k < COUNT_OF(slacks); k++) {
    const struct attempt attempt = {matrix, options, pivoting, slacks[k]};
    PCFailedReason reason = PC_NOERROR;
    TRY(progress(context, "factoring", -1));
    TRY(PETSC(context, try_factor(&attempt, ksp, &reason)));
    double outcome[2] = {reason == PC_FACTOR_OUTMEMORY, reason != PC_NOERROR};
    TRY(parallel_max(context, 2, outcome));
    *broke_down = outcome[1] > 0;
    if (outcome[0] == 0) return M2D_OK;
  }
  return FAIL(context, M2D_ERROR_MEMORY,
              "the factor does not fit in memory; use a smaller problem or more ranks");
}

static PetscErrorCode renew(Mat mat, Mat values, KSP ksp, PCFailedReason *reason) {
  PetscCall(MatCopy(values, mat, SAME_NONZERO_PATTERN));
  PetscCall(KSPSetOperators(ksp, mat, mat));
  return set_up(ksp, reason);
}

m2d_status factor_again(struct matrix *matrix, const struct matrix *values, KSP ksp,
                        bool *broke_down) {
  m2d_context *context = context_of(matrix);
  PCFailedReason reason = PC_NOERROR;
  TRY(progress(context, "factoring", -1));
  TRY(PETSC(context, renew(matrix->backend->mat, values->backend->mat, ksp, &reason)));
  double failed = reason != PC_NOERROR;
  TRY(parallel_max(context, 1, &failed));
  *broke_down = failed > 0;
  return M2D_OK;
}
