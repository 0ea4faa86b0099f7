// Davidson's method, run again until the errors pass a check and a probe finds no copy missing.
#include "algebra/preconditioned.h"

#include "algebra/davidson.h"
#include "algebra/random.h"
#include "core/parallel.h"

#include <cblas.h>
#include <lapacke.h>

// The error of a vector in the norm of a. That of its eigenvalue is about the square, over the
// relative gap to the eigenvalues that were not found. So a small gap asks for more, within limits.
static const double energy_error = 2e-6, value_error = 1e-10, least_error = 1e-8;
// A run only estimates its errors, and aims so many times lower.
static const double slack = 4;
// The probe starts from fresh noise, and goes as far as these errors.
static const double probe_error = 3e-3, probe_value_error = 1e-4;
// Eigenvalues that differ by a smaller share count as equal.
static const double tie = 1e-9;
enum { MOST_STEPS_PER_VECTOR = 80, SPARE_ROUNDS = 3 };

struct lowest_search {
  struct davidson davidson; // with the wanted vectors, and one for the probe
  double *work;             // room for two more
  int32_t count, seed;
};

// Scales x to 1 in b. `bx` gets the product.
static m2d_status normalise(struct davidson *d, double *x, double *bx) {
  const struct definite_pencil *p = d->pencil;
  TRY(p->b(p->user, x, bx));
  double squares[2] = {cblas_ddot(p->size, x, 1, bx, 1), cblas_ddot(p->size, x, 1, x, 1)};
  TRY(parallel_sum(p->context, 2, squares));
  cblas_dscal(p->size, 1 / sqrt(squares[0]), x, 1);
  cblas_dscal(p->size, 1 / sqrt(squares[0]), bx, 1);
  d->length = fmax(d->length, sqrt(squares[1] / squares[0]));
  return M2D_OK;
}

// Takes the Rayleigh quotient of vector k as its value, and finds its error.
static m2d_status check_pair(struct lowest_search *s, int64_t k, double *value, double *error) {
  const struct definite_pencil *p = s->davidson.pencil;
  double *x = s->davidson.vectors + k * p->size, *r = s->work, *other = s->work + p->size;
  TRY(normalise(&s->davidson, x, other));
  TRY(p->a(p->user, x, r));
  *value = cblas_ddot(p->size, x, 1, r, 1);
  TRY(parallel_sum(p->context, 1, value));
  cblas_daxpy(p->size, -*value, other, 1, r, 1);
  TRY(p->precondition(p->user, r, other));
  double energy = cblas_ddot(p->size, r, 1, other, 1);
  TRY(parallel_sum(p->context, 1, &energy));
  *error = sqrt(fabs(energy / *value));
  return M2D_OK;
}

// Replaces the vectors by the combinations in the columns of `q`, a few entries at a time.
static m2d_status combine(const struct lowest_search *s, const double *q, struct arena *arena) {
  enum { ENTRIES = 256 };
  const int32_t size = s->davidson.pencil->size, n = s->count;
  double *old = NULL;
  NEW(arena, old, (int64_t)ENTRIES * n);
  for (int32_t first = 0; first < size; first += ENTRIES) {
    const int32_t rows = MIN_OF(size - first, ENTRIES);
    double *x = s->davidson.vectors + first;
    for (int64_t k = 0; k < n; k++) cblas_dcopy(rows, x + k * size, 1, old + k * rows, 1);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows, n, n, 1, old, rows, q, n, 0, x,
                size);
  }
  return M2D_OK;
}

// A run finds one vector after the other, and so mixes those of close eigenvalues. The eigenvectors
// of a on their span part them again.
static m2d_status separate(struct lowest_search *s) {
  const struct definite_pencil *p = s->davidson.pencil;
  const int64_t n = s->count, size = p->size;
  SCRATCH(scratch, p->context);
  double *q = NULL, *values = NULL;
  NEW(&scratch, q, n * n);
  NEW(&scratch, values, n);
  for (int64_t k = 0; k < n; k++) {
    TRY(p->a(p->user, s->davidson.vectors + k * size, s->work));
    for (int64_t i = 0; i <= k; i++)
      q[k * n + i] = cblas_ddot(p->size, s->davidson.vectors + i * size, 1, s->work, 1);
  }
  TRY(parallel_sum(p->context, n * n, q));
  if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', s->count, q, s->count, values) != 0)
    return FAIL(p->context, M2D_ERROR_CONVERGENCE, "LAPACK cannot separate the modes");
  TRY(parallel_broadcast(p->context, n * n * (int64_t)sizeof *q,
                         q)); // all must have the same signs
  return combine(s, q, &scratch);
}

// Noise that has been smoothed is made mostly of low modes.
static m2d_status fill_start(struct lowest_search *s, int64_t k) {
  const struct definite_pencil *p = s->davidson.pencil;
  double *x = s->davidson.vectors + k * p->size;
  fill_random(p->context, ++s->seed, p->size, x);
  TRY(p->b(p->user, x, s->work));
  TRY(p->precondition(p->user, s->work, x));
  return normalise(&s->davidson, x, s->work);
}

// Finds the lowest eigenvalue beyond those found, roughly; 0 if that fails.
static m2d_status probe(struct lowest_search *s, double *value) {
  struct davidson_run r = {
      .known = s->count, .starts = 1, .wanted = 1, .error = probe_error / slack};
  double error = 0;
  TRY(fill_start(s, s->count));
  TRY(davidson_solve(&s->davidson, &r));
  TRY(check_pair(s, s->count, value, &error));
  if (!r.converged || !(error <= probe_error)) *value = 0;
  return M2D_OK;
}

// Checks the vectors of a run that converged. If they will not do, sets up the next run.
static m2d_status judge(struct lowest_search *s, struct davidson_run *next,
                        struct eigenpairs *pairs) {
  double worst = 0, highest = 0, beyond = 0;
  TRY(separate(s));
  for (int32_t k = 0; k < s->count; k++) {
    double value = 0, error = 0;
    TRY(check_pair(s, k, &value, &error));
    pairs->values[k] = value;
    worst = error <= worst ? worst : error;
    highest = fmax(highest, value);
  }
  TRY(probe(s, &beyond));
  const double gap = beyond / highest - 1;
  const double for_value = sqrt(value_error * fmax(gap - probe_value_error, 0));
  const double allowed = fmin(energy_error, fmax(least_error, for_value));
  next->starts = s->count + 1;
  if (gap < -tie) return M2D_OK;
  if (worst <= allowed)
    pairs->count = s->count;
  else
    next->error = fmin(next->error, allowed) / slack;
  return M2D_OK;
}

bool preconditioning_suits(int64_t rank, int32_t count) {
  enum { RANK_PER_VECTOR = 30 };
  return rank > RANK_PER_VECTOR * (count + 1LL);
}

m2d_status eigen_lowest(const struct definite_pencil *p, int32_t count, struct arena *arena,
                        struct eigenpairs *pairs) {
  SCRATCH(scratch, p->context);
  struct lowest_search s = {
      .davidson = {.pencil = p, .most_steps = MOST_STEPS_PER_VECTOR * (count + 1)}, .count = count};
  struct davidson_run next = {.starts = count, .wanted = count, .error = energy_error / slack};
  *pairs = (struct eigenpairs){0};
  NEW(&scratch, s.work, 2 * (int64_t)p->size);
  NEW(arena, pairs->values, count);
  NEW(arena, pairs->real, (count + 1LL) * p->size);
  s.davidson.vectors = pairs->real;
  for (int32_t k = 0; k < count; k++) TRY(fill_start(&s, k));
  for (int32_t round = 0; pairs->count == 0 && round < count + SPARE_ROUNDS; round++) {
    TRY(davidson_solve(&s.davidson, &next));
    if (!next.converged) break;
    TRY(judge(&s, &next, pairs));
  }
  p->context->iterations = MAX_OF(p->context->iterations, s.davidson.steps / count);
  return M2D_OK;
}
