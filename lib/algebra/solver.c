#include "algebra/solver.h"

#include "algebra/factor.h"
#include "algebra/packages.h"
#include "algebra/random.h"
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
  double *scale, *work;   // for matrices that need pivoting
  double complex *phases; // for complex ones
};

static void finalize(void *self) {
  struct solver *solver = self;
  if (petsc_alive()) KSPDestroy(&solver->ksp);
  release(solver->matrix);
  release(solver->options.multigrid);
}

// What else may be to blame for a zero pivot or a large residual.
static const char *other_cause(const struct solver *solver) {
  if (user_chose_solver(&solver->options))
    return ". Or the solver that the -m2d_ options choose does not suit it";
  const bool exchanges = solver->options.inertia ? has_package(PACKAGE_MUMPS) : can_exchange_rows();
  return needs_pivots(solver->options.kind) && !exchanges
             ? ". Or it needs the pivoting of MUMPS, which this PETSc lacks"
             : "";
}

static m2d_status singular(const struct solver *solver) {
  return FAIL(context_of(solver), M2D_ERROR_SINGULAR,
              "the matrix is singular to working precision: omega^2 is a resonance, or the form "
              "lacks a constraint; change the frequency or add loss%s",
              other_cause(solver));
}

static bool can_pivot_more(const struct solver *solver) {
  return needs_pivots(solver->options.kind) && solver->pivoting != PIVOT_FULLY;
}

static m2d_status factor(struct solver *solver) {
  for (;; solver->pivoting++) {
    bool broke_down = false;
    TRY(factor_anew(solver->matrix, &solver->options, solver->pivoting, &solver->ksp, &broke_down));
    if (!broke_down) return M2D_OK;
    if (!can_pivot_more(solver)) return singular(solver);
  }
}

static m2d_status balance(struct solver *solver, struct matrix *matrix) {
  if (solver->phases) TRY(matrix_turn_phases(matrix, solver->phases));
  if (solver->phases) matrix_part_real_rows(matrix);
  return solver->scale ? matrix_equilibrate(matrix, solver->scale) : M2D_OK;
}

// Multiplies by the scales and phases. A right side holds conjugates.
static void rebalance(const struct solver *solver, bool right_side, const double *from,
                      double *to) {
  const int32_t rows = solver->matrix->rows;
  for (int32_t i = 0; !solver->phases && i < rows; i++) to[i] = solver->scale[i] * from[i];
  for (int32_t i = 0; solver->phases && i < rows; i += 2) {
    const double *scale = solver->scale + i;
    const double complex z =
        right_side ? conj(solver->phases[i / 2]) * (from[i] + from[i + 1] * I)
                   : solver->phases[i / 2] * (scale[0] * from[i] + scale[1] * from[i + 1] * I);
    to[i] = (right_side ? scale[0] : 1) * creal(z);
    to[i + 1] = (right_side ? scale[1] : 1) * cimag(z);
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
      NEW(arena_of(solver), solver->work, 2 * (int64_t)matrix->rows);
      if (options->paired) NEW(arena_of(solver), solver->phases, matrix->rows / 2);
    }
    TRY(balance(solver, matrix));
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
  TRY(balance(solver, matrix));
  TRY(matrix_finish(matrix));
  double differ = !matrix_patterns_match(solver->matrix, matrix);
  TRY(parallel_max(context_of(solver), 1, &differ));
  if (differ > 0) {
    KSPDestroy(&solver->ksp);
    release(solver->matrix);
    solver->matrix = retain(matrix);
    return factor(solver);
  }
  TRY(factor_again(solver->matrix, matrix, solver->ksp, &broke_down));
  return broke_down ? factor(solver) : M2D_OK;
}

static PetscErrorCode solve_vector(const struct solver *solver, const double *b, double *x) {
  const struct matrix_backend *backend = solver->matrix->backend;
  PetscCall(VecPlaceArray(backend->range, b));
  PetscCall(VecPlaceArray(backend->domain, x));
  PetscCall(KSPSolve(solver->ksp, backend->range, backend->domain));
  PetscCall(VecResetArray(backend->range));
  return VecResetArray(backend->domain);
}

static void destroy_mat(Mat *mat) { MatDestroy(mat); }

static PetscErrorCode solve_columns(const struct solver *solver, int32_t count, const double *b,
                                    double *x) {
  MPI_Comm comm = comm_of(context_of(solver));
  const int32_t rows = solver->matrix->rows;
  Mat right __attribute__((cleanup(destroy_mat))) = NULL,
            solution __attribute__((cleanup(destroy_mat))) = NULL;
  PetscCall(MatCreateDense(comm, rows, PETSC_DECIDE, PETSC_DETERMINE, count, (double *)b, &right));
  PetscCall(MatCreateDense(comm, rows, PETSC_DECIDE, PETSC_DETERMINE, count, x, &solution));
  return KSPMatSolve(solver->ksp, right, solution);
}

static PetscErrorCode run_ksp(const struct solver *solver, int32_t count, const double *b,
                              double *x, KSPConvergedReason *reason) {
  PetscCall(count > 1 ? solve_columns(solver, count, b, x) : solve_vector(solver, b, x));
  PetscInt iterations = 0;
  PetscCall(KSPGetIterationNumber(solver->ksp, &iterations));
  if (solver->options.multigrid && !solver->options.one_cycle) {
    m2d_context *context = context_of(solver);
    PetscReal residual = 0;
    PetscCall(KSPGetTolerances(solver->ksp, &residual, NULL, NULL, NULL));
    context->iterations = MAX_OF(context->iterations, iterations);
    context->iteration_residual = fmax(context->iteration_residual, residual);
  }
  return KSPGetConvergedReason(solver->ksp, reason);
}

static m2d_status solve_once(struct solver *solver, int32_t count, const double *b, double *x) {
  m2d_context *context = context_of(solver);
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  TRY(PETSC(context, run_ksp(solver, count, b, x, &reason)));
  if (reason == KSP_DIVERGED_PC_FAILED) return singular(solver);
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
static m2d_status refine(struct solver *solver, const double *b, double *x, double *error) {
  const int32_t n = solver->matrix->rows;
  const double enough = fmax(refined_error, solver->options.accuracy);
  double *residual = solver->work, *step = residual + n, previous = HUGE_VAL;
  *error = 0;
  if (solver->proofs >= PROOFS) return M2D_OK;
  for (;;) {
    TRY(backward_error(solver, b, x, residual, error));
    const bool proof = isinf(previous) && solver->options.accuracy > 0 && *error < enough;
    solver->proofs = proof ? solver->proofs + 1 : 0;
    if (!(*error > enough && *error < previous / least_gain)) return M2D_OK;
    previous = *error;
    TRY(solve_once(solver, 1, residual, step));
    for (int32_t i = 0; i < n; i++) x[i] += step[i];
  }
}

// From a first solution of the scaled system to a good one of the user's.
static m2d_status finish_solution(struct solver *solver, const double *b, double *x) {
  double error = 0;
  TRY(refine(solver, b, x, &error));
  while (can_pivot_more(solver) && !(error < fmax(accepted_error, solver->options.accuracy))) {
    solver->pivoting++;
    TRY(factor(solver));
    TRY(solve_once(solver, 1, b, x));
    TRY(refine(solver, b, x, &error));
  }
  if (!(error < fmax(singular_error, solver->options.accuracy))) return singular(solver);
  rebalance(solver, false, x, x);
  return M2D_OK;
}

// An iteration gains nothing from further right sides, and the ranks' copies of a factor take none.
static bool takes_blocks(const struct solver *solver) {
  return context_of(solver)->size == 1 && !solver->options.multigrid &&
         !user_chose_solver(&solver->options);
}

static m2d_status solve_together(struct solver *solver, int32_t count, const double *b, double *x) {
  if (!solver->scale) return solve_once(solver, count, b, x);
  SCRATCH(scratch, context_of(solver));
  const int64_t n = solver->matrix->rows;
  const enum pivoting pivoting = solver->pivoting;
  double *scaled = NULL;
  NEW_RAW(&scratch, scaled, count * n);
  for (int64_t k = 0; k < count; k++) rebalance(solver, true, b + k * n, scaled + k * n);
  TRY(solve_once(solver, count, scaled, x));
  for (int64_t k = 0; k < count; k++) {
    if (solver->pivoting != pivoting) TRY(solve_once(solver, 1, scaled + k * n, x + k * n));
    TRY(finish_solution(solver, scaled + k * n, x + k * n));
  }
  return M2D_OK;
}

m2d_status solver_solve_block(struct solver *solver, int32_t count, const double *b, double *x) {
  const int64_t n = solver->matrix->rows;
  if (solver->empty) return M2D_OK;
  if (takes_blocks(solver)) return solve_together(solver, count, b, x);
  for (int64_t k = 0; k < count; k++) TRY(solve_together(solver, 1, b + k * n, x + k * n));
  return M2D_OK;
}

// Without exchanges of rows a factor is only that of a nearby matrix. If refinement converges with
// it, no matrix between the two is singular, so they have the same inertia.
static m2d_status prove_factor(struct solver *solver) {
  SCRATCH(scratch, context_of(solver));
  const int32_t n = solver->matrix->rows;
  double *b = NULL;
  NEW(&scratch, b, 2 * (int64_t)n);
  fill_random(context_of(solver), 1, n, b);
  return solver_solve(solver, b, b + n);
}

m2d_status solver_count_negative(struct solver *solver, int64_t *count) {
  *count = 0;
  if (solver->empty) return M2D_OK;
  if (!has_package(PACKAGE_MUMPS)) TRY(prove_factor(solver));
  return factor_count_negative(context_of(solver), solver->ksp, count);
}
