#include "algebra/factor.h"

#include "core/blas.h"
#include "core/parallel.h"

bool user_chose_solver(void) {
  return has_option("-m2d_pc_type") || has_option("-m2d_pc_factor_mat_solver_type");
}

bool solver_takes_upper(const struct solver_options *options) {
  return options->kind != MATRIX_GENERAL && !options->multigrid && !user_chose_solver();
}

// The work of factoring, under nested dissection of a plane mesh.
static double flops_per_row(const struct matrix *upper) {
  const double fitted = 0.67; // to CHOLMOD's counts
  return fitted * sqrt(upper->rows) * pow((double)upper->start[upper->rows] / upper->rows, 1.5);
}

static bool has_full_diagonal(const struct matrix *upper) {
  for (int32_t r = 0; r < upper->rows; r++)
    if (upper->value[upper->start[r]] == 0) return false;
  return true;
}

// CHOLMOD's LDL^T neither pivots nor uses the BLAS, so it is tried on indefinite matrices only
// while the factor is cheap. The pivots of nearly curl-free fields shrink with the mesh size, and
// in a large matrix MUMPS would delay very many of them, unless told to pivot rarely.
enum pivoting first_pivoting(const struct matrix *matrix, const struct solver_options *options,
                             double rows) {
  // Up to the first, always pivot fully. Each solve with MUMPS has an overhead, whatever the size.
  const double small_rows = options->many_solves ? 200 : 5e3, large_rows = 5e4;
  const double cheap_flops = options->many_solves ? 3e4 : 8e3; // per row; many solves repay more
  if (!needs_pivots(options->kind)) return PIVOT_NEVER;
  const bool cholmod = context_of(matrix)->size == 1 && matrix->upper && !options->inertia;
  if (cholmod && rows > small_rows && flops_per_row(matrix) < cheap_flops &&
      has_full_diagonal(matrix))
    return PIVOT_NEVER;
  return rows > large_rows ? PIVOT_RARELY : PIVOT_FULLY;
}

// Supernodes need positive pivots. They serve the factorisation; for many solves the finished
// factor is turned into plain columns.
static PetscErrorCode choose_supernodes(PC pc, const struct solver_options *options,
                                        struct defaults *defaults) {
  if (options->kind != MATRIX_DEFINITE)
    return set_default_for(defaults, pc, "mat_cholmod_factor", "simplicial");
  const char *least_flops = options->many_solves ? "200" : "130"; // per entry, for supernodes
  PetscCall(set_default_for(defaults, pc, "mat_cholmod_supernodal_switch", least_flops));
  if (!options->many_solves) {
    // Supernodes up to so many columns are merged if at most this share of their entries is zero.
    // That is more than CHOLMOD's own choice, and trades some memory for fewer calls of the BLAS.
    PetscCall(set_default_for(defaults, pc, "mat_cholmod_nrelax", "8,24,48"));
    return set_default_for(defaults, pc, "mat_cholmod_zrelax", "0.8,0.5,0.1");
  }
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

struct factor_attempt {
  struct matrix *matrix;
  const struct solver_options *options;
  enum pivoting pivoting;
  const char *slack; // MUMPS guesses its workspace, and pivoting may need more: so many per cent
};

// MUMPS orders by approximate minimum fill, since PETSc passes it no order of ours.
static PetscErrorCode choose_mumps(PC pc, const struct factor_attempt *a,
                                   struct defaults *defaults) {
  PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  const char *rare_threshold = "1e-6"; // only a pivot below this share of its column is delayed
  if (a->pivoting == PIVOT_RARELY) {
    PetscCall(set_default(defaults, "-m2d_mat_mumps_cntl_1", rare_threshold));
    PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_6", "0")); // no matching and no scaling:
    PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_8", "0")); // the matrix has ours
  }
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_14", a->slack));
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_13", "1")); // keeps the inertia exact
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_12", "1")); // orders the graph as it is
  return set_default(defaults, "-m2d_mat_mumps_icntl_7", "2");
}

// Whether each rank factors a copy of its own with CHOLMOD, so that the many solves do not go
// through the distributed triangular solves of MUMPS.
static bool wants_copies(const struct factor_attempt *a, PetscInt rows) {
  enum { MAX_COPIES = 8, MIN_ROWS = 5000, MAX_ROWS = 2000000 }; // the maxima bound the memory
  return a->options->kind == MATRIX_DEFINITE && a->options->many_solves &&
         context_of(a->matrix)->size <= MAX_COPIES && rows > MIN_ROWS && rows <= MAX_ROWS;
}

static PetscErrorCode choose_copies(PC pc, const struct factor_attempt *a,
                                    struct defaults *defaults) {
  KSP inner = NULL;
  PC own = NULL;
  PetscCall(PCSetType(pc, PCREDUNDANT));
  PetscCall(PCRedundantGetKSP(pc, &inner));
  PetscCall(KSPGetPC(inner, &own));
  PetscCall(PCSetType(own, PCCHOLESKY));
  return choose_cholmod(own, a->options, defaults);
}

static PetscErrorCode choose_package(KSP ksp, const struct factor_attempt *a,
                                     struct defaults *defaults) {
  PC pc = NULL;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, a->options->kind == MATRIX_GENERAL ? PCLU : PCCHOLESKY));
  if (user_chose_solver()) return PCFactorSetMatSolverType(pc, MATSOLVERMUMPS);
  if (a->options->multigrid)
    return choose_multigrid(ksp, a->matrix, a->options->multigrid, a->options->one_cycle, defaults);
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

static PetscErrorCode try_factor(const struct factor_attempt *a, KSP *ksp, PCFailedReason *reason) {
  struct defaults defaults __attribute__((cleanup(clear_defaults))) = {0};
  Mat mat = a->matrix->backend->mat;
  if (a->options->kind != MATRIX_GENERAL) PetscCall(MatSetOption(mat, MAT_SYMMETRIC, PETSC_TRUE));
  if (!needs_pivots(a->options->kind)) PetscCall(MatSetOption(mat, MAT_SPD, PETSC_TRUE));
  PetscCall(KSPDestroy(ksp));
  PetscCall(KSPCreate(comm_of(context_of(a->matrix)), ksp));
  PetscCall(KSPSetOptionsPrefix(*ksp, "m2d_"));
  PetscCall(KSPSetOperators(*ksp, mat, mat));
  PetscCall(KSPSetType(*ksp, user_chose_solver() ? KSPGMRES : KSPPREONLY));
  const double tolerance = 1e-12; // relative, of GMRES around a preconditioner that the user chose
  PetscCall(KSPSetTolerances(*ksp, tolerance, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(choose_package(*ksp, a, &defaults));
  PetscCall(KSPSetFromOptions(*ksp));
  return set_up(*ksp, reason);
}

m2d_status factor_anew(struct matrix *matrix, const struct solver_options *options,
                       enum pivoting pivoting, KSP *ksp, bool *broke_down) {
  static const char *const slacks[] = {"30", "100", "400", "2000", "20000"};
  m2d_context *context = context_of(matrix);
  for (int32_t k = 0; k < COUNT_OF(slacks); k++) {
    const struct factor_attempt attempt = {
        .matrix = matrix, .options = options, .pivoting = pivoting, .slack = slacks[k]};
    PCFailedReason reason = PC_NOERROR;
    TRY(progress(context, "factoring", -1));
    WITHOUT_OPENMP;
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
  WITHOUT_OPENMP;
  TRY(PETSC(context, renew(matrix->backend->mat, values->backend->mat, ksp, &reason)));
  double failed = reason != PC_NOERROR;
  TRY(parallel_max(context, 1, &failed));
  *broke_down = failed > 0;
  return M2D_OK;
}
