#include "algebra/solver.h"

#include "algebra/factor.h"
#include "core/parallel.h"

// Bounds on the backward error of a solve that needs pivots.
static const double refined_error = 1e-13;  // refinement stops here,
static const double least_gain = 4;         // or when a step divides the error by no more than this
static const double accepted_error = 1e-12; // from here on, factor again with safer pivots
static const double singular_error = 1e-9;  // from here on, even with those, the solve fails

// After so many solves in a row have met a given accuracy at once, the factor is trusted.
enum { PROOFS = 3 };

struct solver {
  struct object object;
  struct matrix *matrix;
  struct solver_options options;
  bool empty;
  enum pivoting pivoting;
  int32_t proofs;
  KSP ksp;
  double *scale, *work; // for matrices that need pivoting
};

static void finalize(void *self) {
  struct solver *solver = self;
  if (petsc_alive()) KSPDestroy(&solver->ksp);
  release(solver->matrix);
  release(solver->options.multigrid);
}

static m2d_status singular(m2d_context *context) {
  return FAIL(context, M2D_ERROR_SINGULAR,
              "the matrix is singular to working precision: omega^2 is a resonance, or the form "
              "lacks a constraint; change the frequency or add loss");
}

static bool can_pivot_more(const struct solver *solver) {
  return needs_pivots(solver->options.kind) && solver->pivoting != PIVOT_FULLY;
}

static m2d_status factor(struct solver *solver) {
  for (;; solver->pivoting++) {
    bool broke_down = false;
    TRY(factor_anew(solver->matrix, &solver->options, solver->pivoting, &solver->ksp, &broke_down));
    if (!broke_down) return M2D_OK;
    if (!can_pivot_more(solver)) return singular(context_of(solver));
  }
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
  if (!solver->empty) {
    if (needs_pivots(options->kind)) {
      NEW(arena_of(solver), solver->scale, matrix->rows);
      NEW(arena_of(solver), solver->work, 3 * (int64_t)matrix->rows);
      TRY(matrix_equilibrate(matrix, solver->scale));
    }
    TRY(matrix_finish(matrix));
    solver->pivoting = first_pivoting(matrix, options, rows);
    TRY(factor(solver));
  }
  *out = retain(solver);
  return M2D_OK;
}

m2d_status solver_update(struct solver *solver, struct matrix *matrix) {
  if (solver->empty) return M2D_OK;
  solver->proofs = 0;
  bool broke_down = false; // the old pivots may not suit the new values
  if (solver->scale) TRY(matrix_equilibrate(matrix, solver->scale));
  TRY(matrix_finish(matrix));
  TRY(factor_again(solver->matrix, matrix, solver->ksp, &broke_down));
  return broke_down ? factor(solver) : M2D_OK;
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
  if (solver->options.multigrid) {
    m2d_context *context = context_of(solver);
    PetscReal residual = 0;
    PetscCall(KSPGetTolerances(solver->ksp, &residual, NULL, NULL, NULL));
    context->iterations = MAX_OF(context->iterations, iterations);
    context->iteration_residual = fmax(context->iteration_residual, residual);
  }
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

// Small pivots lose digits, which iterative refinement wins back.
static m2d_status solve_and_refine(struct solver *solver, const double *b, double *x,
                                   double *error) {
  const int32_t n = solver->matrix->rows;
  double *residual = solver->work + n, *step = residual + n, previous = HUGE_VAL;
  TRY(solve_once(solver, b, x));
  *error = 0;
  if (solver->proofs >= PROOFS) return M2D_OK;
  for (;;) {
    TRY(backward_error(solver, b, x, residual, error));
    solver->proofs = isinf(previous) && *error < solver->options.accuracy ? solver->proofs + 1 : 0;
    if (!(*error > fmax(refined_error, solver->options.accuracy) && *error < previous / least_gain))
      return M2D_OK;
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
  while (can_pivot_more(solver) && !(error < fmax(accepted_error, solver->options.accuracy))) {
    solver->pivoting++;
    TRY(factor(solver));
    TRY(solve_and_refine(solver, solver->work, x, &error));
  }
  if (!(error < fmax(singular_error, solver->options.accuracy)))
    return singular(context_of(solver));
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
