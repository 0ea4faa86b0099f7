#include "algebra/krylov.h"

#include "algebra/random.h"

#include <string.h>

// A probe ends when a missed vector could have made up no more than this share of its start, beside
// the leading one.
static const double probe_share = 1e-3;
// Its gain since then counts up to this factor, so that the leading value is still roughly known.
static const double most_gain = 50;
// The share for guards. Several must converge, which takes the probe further by itself.
static const double guard_share = GUARD_RESIDUAL;
// SLEPc tests convergence only when the basis is full, so a small basis wastes fewer solves.
enum { PROBE_BASIS = 8, SPARE_BASIS = 12 }; // vectors of a probe; least of a run beyond the wanted
enum { MAX_RESTARTS = 1000 };               // ends a run that does not converge

// An impatient run ends after so many applications, about what a new shift costs.
enum { PATIENCE = 45 };
// A glance ends after so many, and so many more for each value that has converged.
enum { GLANCE = 24, GLANCE_PER_VALUE = 8 };
// It may take twice as long for a value with this relative residual.
static const double nearly_there = 2e-3;

// An isolated value of a symmetric problem errs by the square of this, but two values closer than
// this come out mixed.
double krylov_accuracy(const struct eigenproblem *problem) {
  const double symmetric_default = 1e-10, general_default = 1e-11;
  if (problem->hints.accuracy > 0) return problem->hints.accuracy;
  return problem->symmetric ? symmetric_default : general_default;
}

void krylov_end_run(struct krylov_search *s) {
  EPSDestroy(&s->eps);
  for (int32_t k = 0; k < s->vector_count; k++) VecDestroy(&s->vectors[k]);
  s->vector_count = 0;
}

void krylov_end(struct krylov_search *s) {
  petsc_begin(); // a run that failed may not come apart cleanly
  krylov_end_run(s);
  MatDestroy(&s->shell);
  MatDestroy(&s->inner);
  PetscPopErrorHandler();
  arena_release(&s->arena);
}

static m2d_status apply_once(void *user, const double *x, double *y) {
  struct krylov_search *s = user;
  TRY(progress(s->problem->context,
               s->missed > 0 ? "checking for multiple eigenvalues" : "finding eigenvalues", -1));
  s->applications++;
  return s->problem->apply(s->problem->user, x, y);
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
  struct krylov_search *s = NULL;
  PetscCall(MatShellGetContext(shell, (void *)&s));
  const struct eigenproblem *problem = s->problem;
  return shell == s->inner ? vec_apply(problem->context, problem->inner, problem->user, x, y)
                           : vec_apply(problem->context, apply_once, s, x, y);
}

static PetscErrorCode stop(EPS eps, PetscInt its, PetscInt max_it, PetscInt converged,
                           PetscInt wanted, EPSConvergedReason *reason, void *user) {
  struct krylov_search *s = user;
  PetscCall(EPSStoppingBasic(eps, its, max_it, converged, wanted, reason, NULL));
  s->stalled = s->problem->hints.impatient && s->runs == 1 && converged == 0 &&
               s->applications >= PATIENCE && its < max_it;
  const bool at_frontier = s->following && s->next < s->problem->hints.frontier;
  const bool enough =
      s->paired && s->missed == 0 &&
      (s->tally >= wanted / 2 || (s->tally > 0 && s->next < s->problem->hints.frontier));
  const int32_t allowed = (s->next < (1 + nearly_there) * cabs(s->last_tested) ? 2 : 1) *
                          (GLANCE + GLANCE_PER_VALUE * s->tally);
  const bool glanced = s->glancing && s->applications - s->run_start >= allowed;
  s->leading_run = true;
  if (s->stalled || at_frontier || enough || glanced ||
      s->problem->context->shared_failure != M2D_OK)
    *reason = EPS_CONVERGED_USER;
  return 0;
}

// SLEPc's relative test, which also notes the leading value. It is called for one value after the
// other, up to the first that fails.
static PetscErrorCode relative_error(EPS eps, PetscScalar re, PetscScalar im, PetscReal residual,
                                     PetscReal *error, void *user) {
  struct krylov_search *s = user;
  if (fabs(re) > fabs(s->leading)) s->leading = re;
  s->next = hypot(re, im) + residual;
  s->last_tested = re + I * im;
  PetscCall(EPSConvergedRelative(eps, re, im, residual, error, NULL));
  s->leading_run &= *error < krylov_accuracy(s->problem);
  s->tally += s->leading_run;
  return 0;
}

// Lanczos's method has raised a missed vector over the leading one by at least this much.
static double least_gain(const struct krylov_search *s, double size) {
  if (!(s->problem->symmetric || s->paired) || !(size < s->missed)) return 1;
  return fmin(pow((1 + s->missed / size) / 2, s->applications - s->run_start - 1), most_gain);
}

// A missed vector with share c leaves a residual of at least c times its distance.
static PetscErrorCode probe_error(EPS eps, PetscScalar re, PetscScalar im, PetscReal residual,
                                  PetscReal *error, void *user) {
  (void)eps;
  const struct krylov_search *s = user;
  const double size = hypot(re, im);
  const double least_gap = 1e-6; // relative; keeps the error finite at a copy of the missed value
  *error = residual / fmax(fabs(s->missed - size), least_gap * size) / least_gain(s, size);
  if (s->guarding)
    *error =
        residual / size / fmax(1 - size / s->missed, krylov_accuracy(s->problem) / guard_share);
  return 0;
}

// A vector in the storage of column k of the basis.
static PetscErrorCode wrap_column(struct krylov_search *s, int64_t k) {
  Vec *vector = &s->vectors[s->vector_count++];
  PetscCall(vec_create_shell(s->problem->context, s->problem->size, vector));
  return VecPlaceArray(*vector, s->basis + k * s->problem->size);
}

static PetscErrorCode create_shell(struct krylov_search *s, Mat *shell) {
  return *shell ? 0 : mat_create_shell(s->problem->context, s->problem->size, s, multiply, shell);
}

static PetscErrorCode set_operator(struct krylov_search *s) {
  const struct eigenproblem *problem = s->problem;
  ST st = NULL;
  KSP ksp = NULL;
  PC pc = NULL;
  PetscCall(create_shell(s, &s->shell));
  if (problem->symmetric && problem->inner) PetscCall(create_shell(s, &s->inner));
  PetscCall(EPSSetOperators(s->eps, s->shell, s->inner));
  PetscCall(EPSSetProblemType(s->eps, s->inner             ? EPS_GHEP
                                      : problem->symmetric ? EPS_HEP
                                                           : EPS_NHEP));
  PetscCall(EPSGetST(s->eps, &st));
  // SLEPc applies B^-1 A. With the identity for that inverse, B gives only the inner product.
  PetscCall(STSetType(st, STSHIFT));
  PetscCall(STGetKSP(st, &ksp));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCNONE));
  return EPSSetPurify(s->eps, PETSC_FALSE);
}

// The better a run's shift and start are, the sooner it may end.
static int32_t basis_width(const struct krylov_search *s, int32_t wanted) {
  if (s->missed > 0 && !s->guarding) return PROBE_BASIS;
  const int32_t spare = SPARE_BASIS / (s->following ? 3 : s->problem->hints.frontier > 0 ? 2 : 1);
  return MAX_OF(2 * wanted, wanted + spare);
}

static PetscErrorCode run(struct krylov_search *s, int32_t wanted, PetscInt *converged) {
  const struct eigenproblem *problem = s->problem;
  PetscCall(EPSCreate(comm_of(problem->context), &s->eps));
  PetscCall(EPSSetOptionsPrefix(s->eps, "m2d_"));
  PetscCall(set_operator(s));
  PetscCall(EPSSetWhichEigenpairs(s->eps, EPS_LARGEST_MAGNITUDE));
  PetscCall(EPSSetDimensions(s->eps, wanted, basis_width(s, wanted), PETSC_DEFAULT));
  PetscCall(EPSSetTolerances(s->eps, krylov_accuracy(problem), MAX_RESTARTS));
  PetscCall(EPSSetStoppingTestFunction(s->eps, stop, s, NULL));
  if (s->missed > 0) {
    PetscCall(EPSSetConvergenceTestFunction(s->eps, probe_error, s, NULL));
    PetscCall(EPSSetTolerances(s->eps, s->guarding ? guard_share : probe_share, MAX_RESTARTS));
  } else {
    PetscCall(EPSSetConvergenceTestFunction(s->eps, relative_error, s, NULL));
    PetscCall(EPSSetFromOptions(s->eps));
  }
  for (int32_t k = 0; k <= s->found; k++) PetscCall(wrap_column(s, k));
  if (s->found > 0) PetscCall(EPSSetDeflationSpace(s->eps, s->found, s->vectors));
  PetscCall(EPSSetInitialSpace(s->eps, 1, &s->vectors[s->found]));
  PetscCall(EPSSolve(s->eps));
  return EPSGetConverged(s->eps, converged);
}

m2d_status krylov_reserve(struct krylov_search *s, int32_t extra) {
  const int64_t size = s->problem->size, capacity = s->found + extra;
  double complex *values = NULL;
  double *basis = NULL;
  for (int32_t k = 0; k < s->vector_count; k++) VecDestroy(&s->vectors[k]);
  s->vector_count = 0;
  NEW(&s->arena, values, capacity);
  NEW(&s->arena, basis, capacity * size);
  NEW(&s->arena, s->vectors, capacity);
  if (s->found > 0) {
    memcpy(values, s->values, (size_t)s->found * sizeof *values);
    memcpy(basis, s->basis, (size_t)(s->found * size) * sizeof *basis);
  }
  arena_free(&s->arena, s->basis);
  s->values = values;
  s->basis = basis;
  return M2D_OK;
}

static m2d_status start_run(struct krylov_search *s, int32_t wanted, double missed,
                            int32_t *converged) {
  m2d_context *context = s->problem->context;
  krylov_end_run(s);
  if (!s->basis) TRY(krylov_reserve(s, 1));
  s->runs++;
  s->missed = missed;
  s->run_start = s->applications;
  s->next = HUGE_VAL;
  s->tally = 0;
  s->leading_run = true;
  double *start = s->basis + (int64_t)s->found * s->problem->size;
  if (s->following)
    TRY(s->problem->start(s->problem->user, s->runs, start));
  else
    fill_random(context, s->runs, s->problem->size, start);
  // A real start mixes the copies of a nearly real value with nearly real weights.
  for (int32_t i = 1; s->paired && !s->following && i < s->problem->size; i += 2) start[i] = 0;
  TRY(PETSC(context, run(s, wanted, converged)));
  if (*converged < (s->paired ? 1 : wanted) && !s->stalled && !s->following && !s->glancing)
    return FAIL(context, M2D_ERROR_CONVERGENCE,
                "the eigensolver did not converge: it found %d of %d eigenvalues; ask for fewer "
                "or for ones outside a dense cluster, or raise -m2d_eps_max_it",
                *converged, wanted);
  return M2D_OK;
}

static PetscErrorCode read_value(const struct krylov_search *s, int32_t k, double complex *value) {
  double re = 0, im = 0;
  PetscCall(EPSGetEigenvalue(s->eps, k, &re, &im));
  *value = re + im * I;
  return 0;
}

static PetscErrorCode collect(struct krylov_search *s, int32_t count) {
  for (int32_t k = 0; k < count; k++) {
    PetscCall(wrap_column(s, s->found + k));
    PetscCall(read_value(s, k, &s->values[s->found + k]));
    if (s->problem->symmetric) PetscCall(EPSGetEigenvector(s->eps, k, s->vectors[k], NULL));
  }
  return s->problem->symmetric ? 0 : EPSGetInvariantSubspace(s->eps, s->vectors);
}

m2d_status krylov_find_more(struct krylov_search *s, int32_t wanted, double missed) {
  int32_t converged = 0;
  TRY(start_run(s, wanted, missed, &converged));
  if (s->stalled || converged == 0) return M2D_OK;
  TRY(krylov_reserve(s, converged + 1)); // the last column holds the next starting vector
  TRY(PETSC(s->problem->context, collect(s, converged)));
  s->found += converged;
  return M2D_OK;
}

// The estimate lies below the true value by at most its residual.
m2d_status krylov_probe(struct krylov_search *s, double missed, double *size, bool *clear) {
  int32_t converged = 0;
  double complex value = 0;
  TRY(start_run(s, 1, missed, &converged));
  *clear = false;
  if (converged == 0) return M2D_OK;
  TRY(PETSC(s->problem->context, read_value(s, 0, &value)));
  *size = cabs(value);
  *clear = *size + most_gain * probe_share * fabs(missed - *size) < missed;
  return M2D_OK;
}

bool krylov_fits(const struct eigenproblem *problem, int32_t vectors) {
  enum { RANK_PER_VECTOR = 3, SPARE_RANK = 40 }; // room for those found, a run's basis and a probe
  return RANK_PER_VECTOR * (int64_t)vectors + SPARE_RANK < problem->rank;
}
