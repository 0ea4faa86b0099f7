#include "algebra/solver.h"

#include "algebra/petsc_call.h"
#include "core/parallel.h"

#include <string.h>

struct solver {
  struct object object;
  struct matrix *matrix;
  struct solver_options options;
  bool empty;
  bool small_pivots; // are accepted
  KSP ksp;
  double *scale, *work; // for matrices that need pivoting
};

// The pivots of nearly curl-free fields shrink with the mesh size. Beyond about this many rows
// MUMPS would delay them by the thousand, so it accepts them, for as long as refinement makes up
// for it.
static const double rows_for_small_pivots = 5e4;

static void finalize(void *self) {
  struct solver *solver = self;
  if (petsc_alive()) KSPDestroy(&solver->ksp);
  release(solver->matrix);
  release(solver->options.multigrid);
}

static bool user_chose_solver(void) {
  return has_option("-m2d_pc_type") || has_option("-m2d_pc_factor_mat_solver_type");
}

bool solver_takes_upper(const struct solver_options *options) {
  return options->kind != MATRIX_GENERAL && !options->multigrid && !user_chose_solver();
}

static PetscErrorCode choose_cholmod(const struct solver *solver, PC pc,
                                     struct defaults *defaults) {
  PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERCHOLMOD));
  PetscCall(set_default(defaults, "-m2d_mat_cholmod_print", "0"));
  if (solver->options.many_solves)
    PetscCall(set_default(defaults, "-m2d_mat_cholmod_factor", "simplicial"));
  if (!solver->options.ordered) return 0;
  PetscCall(PCFactorSetMatOrderingType(pc, MATORDERINGNATURAL));
  return set_default(defaults, "-m2d_mat_cholmod_nmethods", "1");
}

// MUMPS guesses its workspace, and pivoting may need more: `slack` is the extra in per cent.
static PetscErrorCode choose_mumps(const struct solver *solver, PC pc, const char *slack,
                                   struct defaults *defaults) {
  PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  if (solver->small_pivots) PetscCall(set_default(defaults, "-m2d_mat_mumps_cntl_1", "1e-6"));
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_14", slack));
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_13", "1")); // keeps the inertia exact
  PetscCall(set_default(defaults, "-m2d_mat_mumps_icntl_12", "1")); // orders the graph as it is
  return set_default(defaults, "-m2d_mat_mumps_icntl_7",
                     "2"); // AMF; PETSc passes it no order of ours
}

static PetscErrorCode factor(struct solver *solver, const char *slack, PCFailedReason *reason) {
  struct defaults defaults __attribute__((cleanup(clear_defaults))) = {0};
  const m2d_context *context = context_of(solver);
  const enum matrix_kind kind = solver->options.kind;
  Mat mat = solver->matrix->backend->mat;
  PC pc = NULL;
  if (kind != MATRIX_GENERAL) PetscCall(MatSetOption(mat, MAT_SYMMETRIC, PETSC_TRUE));
  if (kind == MATRIX_DEFINITE) PetscCall(MatSetOption(mat, MAT_SPD, PETSC_TRUE));
  PetscCall(KSPDestroy(&solver->ksp));
  PetscCall(KSPCreate(comm_of(context), &solver->ksp));
  PetscCall(KSPSetOptionsPrefix(solver->ksp, "m2d_"));
  PetscCall(KSPSetOperators(solver->ksp, mat, mat));
  PetscCall(KSPSetType(solver->ksp, user_chose_solver() ? KSPGMRES : KSPPREONLY));
  PetscCall(KSPSetTolerances(solver->ksp, 1e-12, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(PCSetType(pc, kind == MATRIX_GENERAL ? PCLU : PCCHOLESKY));
  if (solver->options.multigrid && !user_chose_solver())
    PetscCall(choose_multigrid(solver->ksp, solver->matrix, solver->options.multigrid, &defaults));
  else if (kind == MATRIX_DEFINITE && context->size == 1 && !user_chose_solver())
    PetscCall(choose_cholmod(solver, pc, &defaults));
  else if (!user_chose_solver())
    PetscCall(choose_mumps(solver, pc, slack, &defaults));
  else
    PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  PetscCall(KSPSetFromOptions(solver->ksp));
  PetscCall(KSPSetUp(solver->ksp));
  return PCGetFailedReasonRank(pc, reason);
}

static m2d_status singular(m2d_context *context) {
  return FAIL(context, M2D_ERROR_SINGULAR,
              "the matrix is singular to working precision: omega^2 is a resonance, or the form "
              "lacks a constraint; change the frequency or add loss");
}

static m2d_status factor_with_retries(struct solver *solver) {
  static const char *const slacks[] = {"30", "100", "400", "2000", "20000"};
  m2d_context *context = context_of(solver);
  for (int32_t k = 0; k < COUNT_OF(slacks); k++) {
    PCFailedReason reason = PC_NOERROR;
    TRY(progress(context, "factoring", -1));
    TRY(PETSC(context, factor(solver, slacks[k], &reason)));
    double outcome[2] = {reason == PC_FACTOR_OUTMEMORY, reason != PC_NOERROR};
    TRY(parallel_max(context, 2, outcome));
    if (outcome[0] == 0) return outcome[1] == 0 ? M2D_OK : singular(context);
  }
  return FAIL(context, M2D_ERROR_MEMORY,
              "the factor does not fit in memory; use a smaller problem or more ranks");
}

m2d_status solver_create(struct matrix *matrix, const struct solver_options *options,
                         struct solver **out) {
  m2d_context *context = context_of(matrix);
  AUTO struct solver *solver = NULL;
  NEW_OBJECT(context, solver, finalize);
  solver->matrix = retain(matrix);
  solver->options = *options;
  retain(options->multigrid);
  double rows = matrix->rows;
  TRY(parallel_sum(context, 1, &rows));
  solver->empty = rows == 0;
  solver->small_pivots = rows > rows_for_small_pivots && options->kind != MATRIX_DEFINITE;
  if (!solver->empty && options->kind != MATRIX_DEFINITE) {
    NEW(arena_of(solver), solver->scale, matrix->rows);
    NEW(arena_of(solver), solver->work, 3 * (int64_t)matrix->rows);
    TRY(matrix_equilibrate(matrix, solver->scale));
  }
  if (!solver->empty) {
    TRY(matrix_finish(matrix));
    TRY(factor_with_retries(solver));
  }
  *out = retain(solver);
  return M2D_OK;
}

static PetscErrorCode factor_again(struct solver *solver, const struct matrix *matrix,
                                   PCFailedReason *reason) {
  PC pc = NULL;
  PetscCall(MatCopy(matrix->backend->mat, solver->matrix->backend->mat, SAME_NONZERO_PATTERN));
  PetscCall(
      KSPSetOperators(solver->ksp, solver->matrix->backend->mat, solver->matrix->backend->mat));
  PetscCall(KSPSetUp(solver->ksp));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  return PCGetFailedReasonRank(pc, reason);
}

m2d_status solver_update(struct solver *solver, struct matrix *matrix) {
  m2d_context *context = context_of(solver);
  if (solver->empty) return M2D_OK;
  PCFailedReason reason = PC_NOERROR;
  if (solver->scale) TRY(matrix_equilibrate(matrix, solver->scale));
  TRY(matrix_finish(matrix));
  TRY(progress(context, "factoring", -1));
  TRY(PETSC(context, factor_again(solver, matrix, &reason)));
  double failed = reason != PC_NOERROR; // the old pivots may not suit the new values
  TRY(parallel_max(context, 1, &failed));
  return failed > 0 ? factor_with_retries(solver) : M2D_OK;
}

static PetscErrorCode run_ksp(const struct solver *solver, const double *b, double *x,
                              KSPConvergedReason *reason) {
  const struct matrix_backend *backend = solver->matrix->backend;
  PetscCall(VecPlaceArray(backend->range, b));
  PetscCall(VecPlaceArray(backend->domain, x));
  PetscCall(KSPSolve(solver->ksp, backend->range, backend->domain));
  PetscCall(VecResetArray(backend->range));
  PetscCall(VecResetArray(backend->domain));
  PetscInt iterations = 0;
  PetscCall(KSPGetIterationNumber(solver->ksp, &iterations));
  if (solver->options.multigrid)
    context_of(solver)->iterations = MAX_OF(context_of(solver)->iterations, iterations);
  return KSPGetConvergedReason(solver->ksp, reason);
}

static m2d_status solve_once(struct solver *solver, const double *b, double *x) {
  m2d_context *context = context_of(solver);
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  TRY(PETSC(context, run_ksp(solver, b, x, &reason)));
  if (reason == KSP_DIVERGED_PC_FAILED) return singular(context);
  if (reason < 0)
    return FAIL(context, M2D_ERROR_CONVERGENCE,
                "the linear solver did not converge (%s); use the direct solver or allow more "
                "iterations with -m2d_ksp_max_it",
                KSPConvergedReasons[reason]);
  return M2D_OK;
}

// |b - A x| / (|b| + |x|) in the maximum norm, since the entries of A are near 1.
static m2d_status backward_error(struct solver *solver, const double *b, const double *x,
                                 double *residual, double *error) {
  double sizes[2] = {0, 0};
  TRY(matrix_multiply(solver->matrix, x, residual));
  for (int32_t i = 0; i < solver->matrix->rows; i++) {
    residual[i] = b[i] - residual[i];
    sizes[0] = isfinite(residual[i]) ? MAX_OF(sizes[0], fabs(residual[i])) : HUGE_VAL;
    sizes[1] = MAX_OF(sizes[1], fabs(b[i]) + fabs(x[i]));
  }
  TRY(parallel_max(context_of(solver), 2, sizes));
  *error = sizes[0] == 0 ? 0 : sizes[0] / sizes[1];
  return M2D_OK;
}

// Threshold pivoting can lose digits, which iterative refinement wins back.
static m2d_status solve_and_refine(struct solver *solver, const double *b, double *x,
                                   double *error) {
  const int32_t n = solver->matrix->rows;
  double *residual = solver->work + n, *step = residual + n, previous = HUGE_VAL;
  TRY(solve_once(solver, b, x));
  for (;;) {
    TRY(backward_error(solver, b, x, residual, error));
    if (!(*error > 1e-13 && *error < previous / 4)) return M2D_OK;
    previous = *error;
    TRY(solve_once(solver, residual, step));
    for (int32_t i = 0; i < n; i++) x[i] += step[i];
  }
}

m2d_status solver_solve(struct solver *solver, const double *b, double *x) {
  if (solver->empty) return M2D_OK;
  if (!solver->scale) return solve_once(solver, b, x);
  for (int32_t i = 0; i < solver->matrix->rows; i++) solver->work[i] = solver->scale[i] * b[i];
  double error = 0;
  TRY(solve_and_refine(solver, solver->work, x, &error));
  if (solver->small_pivots && !(error < 1e-12)) {
    solver->small_pivots = false;
    TRY(factor_with_retries(solver));
    TRY(solve_and_refine(solver, solver->work, x, &error));
  }
  if (!(error < 1e-9)) return singular(context_of(solver));
  for (int32_t i = 0; i < solver->matrix->rows; i++) x[i] *= solver->scale[i];
  return M2D_OK;
}

static PetscErrorCode read_inertia(const struct solver *solver, PetscInt *negative) {
  PC pc = NULL;
  Mat factors = NULL;
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(PCFactorGetMatrix(pc, &factors));
  return MatGetInertia(factors, negative, NULL, NULL);
}

m2d_status solver_count_negative(struct solver *solver, int64_t *count) {
  PetscInt negative = 0;
  if (!solver->empty) TRY(PETSC(context_of(solver), read_inertia(solver, &negative)));
  *count = negative;
  return M2D_OK;
}
