// As a real operator, a complex one has each eigenvalue and its conjugate. So only the invariant
// subspaces are taken from SLEPc. Read as complex vectors, they give a small complex matrix whose
// eigenvalues are the true ones, each copy once. Later runs stay orthogonal to both x and i x.
#include "algebra/complex_search.h"

#include "algebra/dense_complex.h"
#include "algebra/krylov.h"
#include "core/parallel.h"

#include <cblas.h>
#include <string.h>

// A direction with a smaller squared share in a run's vectors is their error. Most have 0, 1 or 2.
static const double least_share = 2.5e-3;
// Values within so many times the accuracy are copies, whose vectors the projection cannot part.
static const double tie_factor = 30;
// Relative to the largest, smaller eigenvalues are rounded zeros.
static const double negligible = 1e-13;

struct complex_search {
  struct object object;
  struct eigenproblem problem;
  struct krylov_search krylov; // its basis holds q and i q of each of ours
  int32_t count;               // of orthonormal vectors q
  double complex *images;      // of those
  struct arena results;
  struct complex_pairs pairs;
};

static void finalize(void *self) {
  struct complex_search *s = self;
  if (petsc_alive()) krylov_end(&s->krylov);
  arena_release(&s->krylov.arena);
  arena_release(&s->results);
}

m2d_status complex_search_create(const struct eigenproblem *problem,
                                 struct complex_search **search) {
  NEW_OBJECT(problem->context, *search, finalize);
  struct complex_search *s = *search;
  s->problem = *problem;
  s->results.context = problem->context;
  s->krylov = (struct krylov_search){
      .problem = &s->problem, .arena.context = problem->context, .paired = true};
  return M2D_OK;
}

const struct complex_pairs *complex_search_pairs(const struct complex_search *search) {
  return &search->pairs;
}

// Vectors of this rank's entries that lie `stride` apart.
struct columns {
  int32_t count;
  int64_t stride;
  double complex *first;
};

static int32_t entries(const struct complex_search *s) { return s->problem.size / 2; }

static struct columns packed(const struct complex_search *s, int32_t count, double complex *first) {
  return (struct columns){.count = count, .stride = entries(s), .first = first};
}

static struct columns basis_of(const struct complex_search *s) {
  return (struct columns){
      .count = s->count, .stride = s->problem.size, .first = (double complex *)s->krylov.basis};
}

// products[i * b.count + j] = a_i . b_j, with a conjugated if asked for.
static m2d_status multiply_all(const struct complex_search *s, struct columns a, bool conjugate,
                               struct columns b, double complex *products) {
  const double complex one = 1, zero = 0;
  for (int64_t j = 0; j < b.count && entries(s) > 0; j++)
    cblas_zgemv(CblasColMajor, conjugate ? CblasConjTrans : CblasTrans, entries(s), a.count, &one,
                a.first, (int)a.stride, b.first + j * b.stride, 1, &zero, products + j, b.count);
  return parallel_sum(s->problem.context, 2 * (int64_t)a.count * b.count, (double *)products);
}

// Vector k of `to` becomes the sum over j of weights[k * from.count + j] from_j.
static void combine(const struct complex_search *s, struct columns from,
                    const double complex *weights, struct columns to) {
  const double complex one = 1, zero = 0;
  if (entries(s) == 0 || to.count == 0) return;
  cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, entries(s), to.count, from.count, &one,
              from.first, (int)from.stride, weights, from.count, &zero, to.first, (int)to.stride);
}

// Ranks may round differently, and would then choose different bases for a multiple eigenvalue.
static m2d_status agree(const struct complex_search *s, int64_t count, double complex *values) {
  return parallel_broadcast(s->problem.context, count * (int64_t)sizeof *values, values);
}

static m2d_status append(struct complex_search *s, struct columns fresh) {
  const int64_t n = entries(s), total = s->count + fresh.count;
  double complex *images = NULL;
  s->krylov.found = 2 * s->count;
  TRY(krylov_reserve(&s->krylov, 2 * fresh.count + 1));
  NEW(arena_of(s), images, total * n);
  if (s->count > 0) memcpy(images, s->images, (size_t)(s->count * n) * sizeof *images);
  arena_free(arena_of(s), s->images);
  s->images = images;
  for (const double complex *x = fresh.first; s->count < total; s->count++, x += fresh.stride) {
    double complex *q = basis_of(s).first + 2 * n * s->count;
    for (int64_t i = 0; i < n; i++) {
      q[i] = x[i];
      q[n + i] = I * x[i];
    }
    TRY(progress(s->problem.context, "finding eigenvalues", -1));
    TRY(s->problem.apply(s->problem.user, (double *)q, (double *)(images + n * s->count)));
  }
  s->krylov.found = 2 * s->count;
  return M2D_OK;
}

// Replaces the real vectors of the last run by a complex orthonormal basis of their span.
static m2d_status take_run(struct complex_search *s) {
  SCRATCH(scratch, s->problem.context);
  const int32_t n = s->krylov.found - 2 * s->count;
  const struct columns run = packed(s, n, basis_of(s).first + s->count * basis_of(s).stride);
  double complex *gram = NULL, *fresh = NULL;
  double *shares = NULL;
  NEW(&scratch, gram, (int64_t)n * n);
  NEW(&scratch, shares, n);
  TRY(multiply_all(s, run, true, run, gram));
  TRY(hermitian_eigenpairs(scratch.context, n, gram, shares));
  TRY(agree(s, (int64_t)n * n, gram));
  TRY(parallel_broadcast(scratch.context, n * (int64_t)sizeof *shares, shares));
  int64_t first = 0;
  while (shares[first] < least_share) first++;
  for (int64_t k = first * n; k < (int64_t)n * n; k++) gram[k] /= sqrt(shares[k / n]);
  NEW(&scratch, fresh, (n - first) * entries(s));
  combine(s, run, gram + first * n, packed(s, (int32_t)(n - first), fresh));
  return append(s, packed(s, (int32_t)(n - first), fresh));
}

// For an operator too small for Krylov's method.
static m2d_status take_everything(struct complex_search *s) {
  m2d_context *context = s->problem.context;
  SCRATCH(scratch, context);
  double *sizes = NULL;
  double complex *identity = NULL;
  int64_t first = 0, total = 0;
  NEW(&scratch, sizes, context->size);
  sizes[context->rank] = entries(s);
  TRY(parallel_sum(context, context->size, sizes));
  for (int32_t r = 0; r < context->size; r++) {
    if (r == context->rank) first = total;
    total += (int64_t)sizes[r];
  }
  NEW(&scratch, identity, total * entries(s));
  for (int64_t i = 0; i < entries(s); i++) identity[(first + i) * entries(s) + i] = 1;
  s->count = 0;
  s->pairs.all = true;
  s->pairs.next = 0;
  return append(s, packed(s, (int32_t)total, identity));
}

// Turns orthonormal vectors, in place, into those that are most nearly real.
static m2d_status make_real(const struct complex_search *s, struct columns x) {
  SCRATCH(scratch, s->problem.context);
  const int64_t n = entries(s), square = (int64_t)x.count * x.count;
  double complex *work = NULL, *products = NULL;
  NEW(&scratch, work, x.count * n);
  NEW(&scratch, products, 2 * square);
  for (int64_t k = 0; k < x.count; k++)
    TRY(s->problem.inner(s->problem.user, (double *)(x.first + k * n), (double *)(work + k * n)));
  TRY(multiply_all(s, x, false, packed(s, x.count, work), products));
  TRY(symmetric_axes(scratch.context, x.count, products, products + square));
  TRY(agree(s, square, products + square));
  memcpy(work, x.first, (size_t)(x.count * n) * sizeof *work);
  combine(s, packed(s, x.count, work), products + square, x);
  return M2D_OK;
}

// Adds the pairs of one value, from their coefficients in the basis. The vectors are images, so
// that nothing of a starting vector is left in them.
static m2d_status add_copies(struct complex_search *s, int32_t copies, const double complex *values,
                             const double complex *weights) {
  SCRATCH(scratch, s->problem.context);
  const int64_t n = entries(s);
  double complex *images = NULL, *vectors = NULL;
  double square = 0;
  NEW(&s->results, images, copies * n);
  NEW(&scratch, vectors, copies * n);
  combine(s, packed(s, s->count, s->images), weights, packed(s, copies, images));
  combine(s, basis_of(s), weights, packed(s, copies, vectors));
  for (int64_t i = 0; i < copies * n; i++) {
    images[i] *= 1 / values[0];
    const double complex residual = images[i] - vectors[i];
    square += creal(residual) * creal(residual) + cimag(residual) * cimag(residual);
  }
  TRY(parallel_sum(scratch.context, 1, &square));
  TRY(make_real(s, packed(s, copies, images)));
  for (int64_t k = 0; k < copies; k++)
    s->pairs.items[s->pairs.count++] = (struct complex_pair){
        .value = values[k], .residual = sqrt(square), .vector = images + k * n};
  return M2D_OK;
}

// Moves the copies of the value order[0] up behind it, and lists them. Returns their number.
static int32_t gather_copies(const struct complex_search *s, const double complex *values,
                             int32_t count, int32_t *order, double complex *copies) {
  const double tie = tie_factor * krylov_accuracy(&s->problem) * cabs(values[order[0]]);
  int32_t found = 0;
  for (int32_t j = 0; j < count; j++) {
    const int32_t k = order[j];
    if (cabs(values[k] - values[order[0]]) > tie) continue;
    memmove(order + found + 1, order + found, (size_t)(j - found) * sizeof *order);
    order[found] = k;
    copies[found++] = values[k];
  }
  return found;
}

static m2d_status project(struct complex_search *s) {
  SCRATCH(scratch, s->problem.context);
  const int64_t n = s->count;
  double complex *matrix = NULL, *work = NULL, *values = NULL, *copies = NULL;
  int32_t *order = NULL;
  NEW(&scratch, matrix, n * n);
  NEW(&scratch, work, n * (n + 1));
  NEW(&scratch, values, n * (n + 2));
  NEW(&scratch, copies, n);
  double complex *vectors = values + n;
  TRY(multiply_all(s, basis_of(s), true, packed(s, s->count, s->images), matrix));
  memcpy(work, matrix, (size_t)(n * n) * sizeof *work);
  TRY(complex_eigenpairs(scratch.context, s->count, work, values, vectors));
  TRY(agree(s, n * (n + 1), values));
  TRY(order_by_magnitude(&scratch, s->count, values, &order));
  arena_release(&s->results);
  s->pairs.count = 0;
  NEW(&s->results, s->pairs.items, n);
  for (int32_t k = 0; k < n && cabs(values[order[k]]) > negligible * cabs(values[order[0]]);) {
    const int32_t count = gather_copies(s, values, s->count - k, order + k, copies);
    if (count > 1) TRY(nearest_kernel(scratch.context, s->count, matrix, copies[0], count, work));
    if (count > 1) TRY(agree(s, count * n, work));
    TRY(add_copies(s, count, copies, count > 1 ? work : vectors + order[k] * n));
    k += count;
  }
  return M2D_OK;
}

m2d_status complex_search_extend(struct complex_search *s, int32_t more, double frontier,
                                 bool following) {
  if (s->pairs.all) return M2D_OK;
  if (!krylov_fits(&s->problem, 2 * (s->count + more))) {
    TRY(take_everything(s));
    return project(s);
  }
  s->problem.hints.frontier = frontier;
  s->krylov.following = following;
  TRY(krylov_find_more(&s->krylov, 2 * more, 0));
  s->krylov.following = false;
  s->pairs.next = following ? 0 : s->krylov.last_tested;
  s->pairs.stalled_at = s->krylov.stalled ? s->krylov.leading : 0;
  krylov_end_run(&s->krylov);
  if (s->krylov.found == 2 * s->count) return M2D_OK;
  TRY(take_run(s));
  return project(s);
}

m2d_status complex_search_glance(struct complex_search *s, int32_t more) {
  s->krylov.glancing = true;
  const m2d_status status = complex_search_extend(s, more, 0, false);
  s->krylov.glancing = false;
  return status;
}

m2d_status complex_search_probe(struct complex_search *s, double magnitude, bool brief,
                                bool *complete) {
  double size = 0;
  *complete = s->pairs.all;
  if (*complete || !krylov_fits(&s->problem, 2 * s->count + 2)) return M2D_OK;
  s->problem.hints.frontier = 0;
  s->krylov.glancing = brief;
  const m2d_status status = krylov_probe(&s->krylov, magnitude, &size, complete);
  s->krylov.glancing = false;
  return status;
}
