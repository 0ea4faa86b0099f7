// Krylov-Schur through SLEPc. A Krylov space holds one vector of each eigenspace, so a run can miss
// copies of a multiple eigenvalue. Hence every run is followed by a probe: a short run from a new
// random vector, orthogonal to all that was found. Whatever it finds above the last wanted value is
// converged and added, until a probe finds nothing. If the caller wants guards, that last probe
// also yields them: the next values, converged only as far as tells them from the wanted ones.
#include "algebra/krylov.h"

#include <string.h>

static m2d_status probe(struct krylov_search *s, int32_t count, bool *complete) {
  int32_t *order = NULL, k = count - 1;
  TRY(order_by_magnitude(&s->arena, s->found, s->values, &order));
  const double threshold = cabs(s->values[order[k]]) * (1 + krylov_accuracy(s->problem));
  const double frontier = s->problem->hints.frontier;
  while (k >= 0 && cabs(s->values[order[k]]) <= threshold) k--;
  *complete = k < 0 || (frontier > 0 && threshold > frontier);
  if (*complete) return M2D_OK;
  double size = 0;
  TRY(krylov_probe(s, cabs(s->values[order[k]]), &size, complete));
  *complete &= size <= threshold;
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
  TRY(krylov_find_more(s, MAX_OF(count - before, 1), last));
  s->guarding = false;
  // Each further value would cost an application, but a complex pair stays together.
  const int32_t enough = MAX_OF(count, before + 1);
  if (s->found > enough && cabs(s->values[enough]) < last)
    s->found = enough + (cimag(s->values[enough - 1]) > 0);
  int32_t ahead = before;
  while (ahead < s->found && cabs(s->values[ahead]) > last * (1 + krylov_accuracy(s->problem)))
    ahead++;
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
  while (beyond > before && beyond < count && krylov_fits(s->problem, s->found + count)) {
    before = beyond;
    TRY(krylov_find_more(s, count - beyond, 0));
    beyond = count_beyond(s, s->problem->hints.frontier);
  }
  *complete = beyond >= count;
  s->following = s->stalled = false;
  if (!*complete) s->found = s->runs = s->applications = 0;
  return M2D_OK;
}

m2d_status eigen_dominant(const struct eigenproblem *problem, int32_t count, struct arena *arena,
                          struct eigenpairs *pairs) {
  struct krylov_search s __attribute__((cleanup(krylov_end))) = {.problem = problem,
                                                                 .arena.context = problem->context};
  const int32_t guards = problem->hints.frontier > 0 ? 0 : problem->hints.guards;
  bool complete = false;
  if (problem->start && problem->hints.frontier > 0) TRY(follow_start(&s, count, &complete));
  for (int32_t wanted = count - guards; !complete; wanted = MIN_OF(s.runs / 2, count)) {
    if (!krylov_fits(problem, s.found + wanted + guards))
      return eigen_dense(problem, count, arena, pairs);
    if (guards == 0 || s.found == 0) TRY(krylov_find_more(&s, wanted, 0));
    if (s.stalled) {
      *pairs = (struct eigenpairs){.stalled_at = s.leading};
      return M2D_OK;
    }
    TRY(guards > 0 ? probe_for_guards(&s, count - guards, count, &complete)
                   : probe(&s, count, &complete));
  }
  krylov_end_run(&s);
  if (problem->symmetric) return keep_leading(&s, count, arena, pairs);
  return eigen_project(problem, s.found, s.basis, problem->size, count, arena, pairs);
}
