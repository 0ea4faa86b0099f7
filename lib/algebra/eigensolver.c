// Krylov-Schur through SLEPc. A Krylov space holds one vector of each eigenspace, so a run can miss
// copies of a multiple eigenvalue. Hence every run is followed by a probe: a short run from a new
// random vector, orthogonal to all that was found. Whatever it finds above the last wanted value is
// converged and added, until a probe finds nothing. If the caller wants guards, that last probe
// also yields them: the next values, converged only as far as tells them from the wanted ones.
#include "algebra/eigensolver.h"

#include "algebra/petsc_call.h"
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

struct krylov_search {
  const struct eigenproblem *problem;
  struct arena arena;
  int32_t found, runs, applications;
  double leading; // the largest Ritz value so far
  bool stalled;
  double complex *values;
  double *basis;     // orthonormal, of the invariant subspace found so far
  bool following;    // the run starts from the problem's own vector, and ends at the frontier
  double next;       // then a bound on the first value that has not converged
  int32_t run_start; // the applications before this run
  bool guarding;     // the probe is for guards
  double missed;     // for a probe: the least magnitude at which a copy would matter; else 0
  Mat shell, inner;
  EPS eps;
  Vec *vectors;
  int32_t vector_count;
};

// The relative residual, and the distance below which values count as equal. An isolated value of a
// symmetric problem errs by its square, but two values closer than this come out mixed.
static double accuracy_of(const struct eigenproblem *problem) {
  const double symmetric_default = 1e-10, general_default = 1e-11;
  if (problem->hints.accuracy > 0) return problem->hints.accuracy;
  return problem->symmetric ? symmetric_default : general_default;
}

static void end_run(struct krylov_search *s) {
  EPSDestroy(&s->eps);
  for (int32_t k = 0; k < s->vector_count; k++) VecDestroy(&s->vectors[k]);
  s->vector_count = 0;
}

static void end_search(struct krylov_search *s) {
  petsc_begin(); // a run that failed may not come apart cleanly
  end_run(s);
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
  if (s->stalled || at_frontier || s->problem->context->shared_failure != M2D_OK)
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
  return EPSConvergedRelative(eps, re, im, residual, error, NULL);
}

// Lanczos's method has raised a missed vector over the leading one by at least this much.
static double least_gain(const struct krylov_search *s, double size) {
  if (!s->problem->symmetric || !(size < s->missed)) return 1;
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
    *error = residual / size / fmax(1 - size / s->missed, accuracy_of(s->problem) / guard_share);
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
  PetscCall(EPSSetTolerances(s->eps, accuracy_of(problem), MAX_RESTARTS));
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

// Makes room for `extra` more pairs.
static m2d_status reserve(struct krylov_search *s, int32_t extra) {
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
  end_run(s);
  if (!s->basis) TRY(reserve(s, 1));
  s->runs++;
  s->missed = missed;
  s->run_start = s->applications;
  s->next = HUGE_VAL;
  double *start = s->basis + (int64_t)s->found * s->problem->size;
  if (s->following)
    TRY(s->problem->start(s->problem->user, s->runs, start));
  else
    fill_random(context, s->runs, s->problem->size, start);
  TRY(PETSC(context, run(s, wanted, converged)));
  if (*converged < wanted && !s->stalled && !s->following)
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

static m2d_status find_more(struct krylov_search *s, int32_t wanted, double missed) {
  int32_t converged = 0;
  TRY(start_run(s, wanted, missed, &converged));
  if (s->stalled || converged == 0) return M2D_OK;
  TRY(reserve(s, converged + 1)); // the last column holds the next starting vector
  TRY(PETSC(s->problem->context, collect(s, converged)));
  s->found += converged;
  return M2D_OK;
}

static m2d_status probe(struct krylov_search *s, int32_t count, bool *complete) {
  int32_t *order = NULL, converged = 0, k = count - 1;
  TRY(order_by_magnitude(&s->arena, s->found, s->values, &order));
  const double threshold = cabs(s->values[order[k]]) * (1 + accuracy_of(s->problem));
  const double frontier = s->problem->hints.frontier;
  while (k >= 0 && cabs(s->values[order[k]]) <= threshold) k--;
  *complete = k < 0 || (frontier > 0 && threshold > frontier);
  if (*complete) return M2D_OK;
  double complex value = 0;
  TRY(start_run(s, 1, cabs(s->values[order[k]]), &converged));
  TRY(PETSC(s->problem->context, read_value(s, 0, &value)));
  // The estimate lies below the true value by at most its residual.
  *complete = cabs(value) + most_gain * probe_share * fabs(s->missed - cabs(value)) < s->missed &&
              cabs(value) <= threshold;
  return M2D_OK;
}

// Guards that tie with the last wanted value, or exceed it, are converged fully and stay. The
// others stay only if there is none of those, since nothing accurate can be deflated after them.
static m2d_status probe_for_guards(struct krylov_search *s, int32_t wanted, int32_t count,
                                   bool *complete) {
  int32_t *order = NULL;
  const int32_t before = s->found;
  TRY(order_by_magnitude(&s->arena, before, s->values, &order));
  const double last = cabs(s->values[order[wanted - 1]]);
  s->guarding = true;
  TRY(find_more(s, MAX_OF(count - before, 1), last));
  s->guarding = false;
  // Each further value would cost an application, but a complex pair stays together.
  const int32_t enough = MAX_OF(count, before + 1);
  if (s->found > enough && cabs(s->values[enough]) < last)
    s->found = enough + (cimag(s->values[enough - 1]) > 0);
  int32_t ahead = before;
  while (ahead < s->found && cabs(s->values[ahead]) > last * (1 + accuracy_of(s->problem))) ahead++;
  *complete = ahead == before;
  if (!*complete) s->found = ahead;
  return M2D_OK;
}

static m2d_status keep_leading(struct krylov_search *s, int32_t count, struct arena *arena,
                               struct eigenpairs *pairs) {
  const int64_t size = s->problem->size;
  int32_t *order = NULL;
  TRY(order_by_magnitude(&s->arena, s->found, s->values, &order));
  *pairs = (struct eigenpairs){.count = count};
  NEW(arena, pairs->values, count);
  NEW(arena, pairs->real, count * size);
  for (int32_t k = 0; k < count; k++) {
    pairs->values[k] = s->values[order[k]];
    memcpy(pairs->real + k * size, s->basis + order[k] * size, (size_t)size * sizeof(double));
  }
  return M2D_OK;
}

// A Krylov basis must stay well below the operator's rank.
static bool fits_krylov(const struct eigenproblem *problem, int32_t vectors) {
  enum { RANK_PER_VECTOR = 3, SPARE_RANK = 40 }; // room for those found, a run's basis and a probe
  return RANK_PER_VECTOR * (int64_t)vectors + SPARE_RANK < problem->rank;
}

static int32_t count_beyond(const struct krylov_search *s, double frontier) {
  int32_t count = 0;
  for (int32_t k = 0; k < s->found; k++) count += cabs(s->values[k]) > frontier;
  return count;
}

// Each run ends as soon as it has what its start holds, and the next looks for further copies. If
// one finds none, the search begins afresh.
static m2d_status follow_start(struct krylov_search *s, int32_t count, bool *complete) {
  int32_t before = -1, beyond = 0;
  s->following = true;
  while (beyond > before && beyond < count && fits_krylov(s->problem, s->found + count)) {
    before = beyond;
    TRY(find_more(s, count - beyond, 0));
    beyond = count_beyond(s, s->problem->hints.frontier);
  }
  *complete = beyond >= count;
  s->following = s->stalled = false;
  if (!*complete) s->found = s->runs = s->applications = 0;
  return M2D_OK;
}

m2d_status eigen_dominant(const struct eigenproblem *problem, int32_t count, struct arena *arena,
                          struct eigenpairs *pairs) {
  struct krylov_search s __attribute__((cleanup(end_search))) = {.problem = problem,
                                                                 .arena.context = problem->context};
  const int32_t guards = problem->hints.frontier > 0 ? 0 : problem->hints.guards;
  bool complete = false;
  if (problem->start && problem->hints.frontier > 0) TRY(follow_start(&s, count, &complete));
  for (int32_t wanted = count - guards; !complete; wanted = MIN_OF(s.runs / 2, count)) {
    if (!fits_krylov(problem, s.found + wanted + guards))
      return eigen_dense(problem, count, arena, pairs);
    if (guards == 0 || s.found == 0) TRY(find_more(&s, wanted, 0));
    if (s.stalled) {
      *pairs = (struct eigenpairs){.stalled_at = s.leading};
      return M2D_OK;
    }
    TRY(guards > 0 ? probe_for_guards(&s, count - guards, count, &complete)
                   : probe(&s, count, &complete));
  }
  end_run(&s);
  if (problem->symmetric) return keep_leading(&s, count, arena, pairs);
  return eigen_project(problem, s.found, s.basis, problem->size, count, arena, pairs);
}
