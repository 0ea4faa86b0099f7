// Eigenvalues by LAPACK: of small operators, and of projections of large ones. Rank 0 computes, so
// that all ranks choose the same basis of a multiple eigenvalue. Matrices are stored by columns.
#include "algebra/eigensolver.h"
#include "core/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

// Relative to the largest, smaller eigenvalues are rounded zeros.
static const double negligible = 1e-11;
// Rounding can split a double eigenvalue into a complex pair, with up to this share imaginary. So
// can a subspace that is invariant only to a given accuracy.
static const double spurious = 1e-8;

m2d_status order_by_magnitude(struct arena *arena, int32_t count, const double complex *values,
                              int32_t **order) {
  NEW(arena, *order, count);
  for (int32_t i = 0; i < count; i++) {
    int32_t j = i;
    for (; j > 0 && cabs(values[(*order)[j - 1]]) < cabs(values[i]); j--)
      (*order)[j] = (*order)[j - 1];
    (*order)[j] = i;
  }
  return M2D_OK;
}

// A decomposition in LAPACK's form: a complex pair has its real and imaginary vector side by side.
struct decomposition {
  int32_t n;
  double *re, *im, *vectors;
};

static m2d_status decompose(struct arena *arena, int32_t n, double *matrix, bool symmetric,
                            struct decomposition *d) {
  m2d_context *context = arena->context;
  const int64_t length = (int64_t)n * (n + 2);
  d->n = n;
  NEW(arena, d->re, length);
  d->im = d->re + n;
  d->vectors = d->im + n;
  if (context->rank == 0 && n > 0) {
    if (symmetric) memcpy(d->vectors, matrix, (size_t)n * n * sizeof *matrix);
    if (symmetric ? LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', n, d->vectors, n, d->re)
                  : LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'V', n, matrix, n, d->re, d->im, NULL, 1,
                                  d->vectors, n))
      return FAIL(context, M2D_ERROR_CONVERGENCE, "LAPACK's eigenvalue iteration did not converge");
  }
  return parallel_broadcast(context, length * (int64_t)sizeof(double), d->re);
}

// The leading pairs, with vectors basis * d->vectors; `basis` has this rank's rows.
static m2d_status extract(const struct eigenproblem *problem, const struct decomposition *d,
                          const double *basis, int32_t stride, int32_t count, struct arena *arena,
                          struct eigenpairs *pairs) {
  SCRATCH(scratch, problem->context);
  const int64_t size = problem->size;
  double complex *values = NULL;
  int32_t *order = NULL;
  NEW(&scratch, values, d->n);
  for (int32_t k = 0; k < d->n; k++)
    values[k] =
        d->re[k] + (fabs(d->im[k]) > fmax(spurious, problem->hints.accuracy) * fabs(d->re[k])
                        ? d->im[k] * I
                        : 0);
  TRY(order_by_magnitude(&scratch, d->n, values, &order));
  *pairs = (struct eigenpairs){0};
  NEW(arena, pairs->values, count);
  NEW(arena, pairs->real, count * size);
  if (!problem->symmetric) NEW(arena, pairs->imaginary, count * size);
  for (int32_t i = 0; i < MIN_OF(count, d->n); i++) {
    const int32_t k = order[i];
    if (cabs(values[k]) <= negligible * cabs(values[order[0]])) break;
    pairs->values[pairs->count++] = values[k];
    const double *vector = d->vectors + (int64_t)d->n * (cimag(values[k]) < 0 ? k - 1 : k);
    cblas_dgemv(CblasColMajor, CblasNoTrans, problem->size, d->n, 1, basis, MAX_OF(stride, 1),
                vector, 1, 0, pairs->real + i * size, 1);
    if (cimag(values[k]) != 0)
      cblas_dgemv(CblasColMajor, CblasNoTrans, problem->size, d->n, copysign(1, cimag(values[k])),
                  basis, MAX_OF(stride, 1), vector + d->n, 1, 0, pairs->imaginary + i * size, 1);
  }
  return M2D_OK;
}

m2d_status eigen_project(const struct eigenproblem *problem, int32_t n, const double *basis,
                         int32_t stride, int32_t count, struct arena *arena,
                         struct eigenpairs *pairs) {
  SCRATCH(scratch, problem->context);
  double *projection = NULL, *images = NULL, *weighted = NULL;
  NEW(&scratch, projection, (int64_t)n * n);
  NEW(&scratch, images, (int64_t)(problem->symmetric ? 1 : n) * problem->size);
  NEW(&scratch, weighted, problem->size);
  const bool inner = problem->symmetric && problem->inner;
  for (int64_t k = 0; k < n; k++) {
    double *image = images + (problem->symmetric ? 0 : k) * problem->size;
    TRY(progress(problem->context, "finding eigenvalues", (double)k / n));
    TRY(problem->apply(problem->user, basis + k * stride, image));
    if (inner) TRY(problem->inner(problem->user, image, weighted));
    cblas_dgemv(CblasColMajor, CblasTrans, problem->size, n, 1, basis, MAX_OF(stride, 1),
                inner ? weighted : image, 1, 0, projection + k * n, 1);
  }
  TRY(parallel_sum(problem->context, (int64_t)n * n, projection));
  struct decomposition d;
  TRY(decompose(&scratch, n, projection, problem->symmetric, &d));
  return problem->symmetric ? extract(problem, &d, basis, stride, count, arena, pairs)
                            : extract(problem, &d, images, problem->size, count, arena, pairs);
}

// Replaces the identity in `basis` by an orthonormal basis of the inner product's range.
static m2d_status orthonormalise(const struct eigenproblem *problem, int32_t first, int32_t n,
                                 double *basis, int32_t *dimension) {
  SCRATCH(scratch, problem->context);
  double *gram = NULL, *scale = NULL;
  NEW(&scratch, gram, (int64_t)n * n);
  NEW(&scratch, scale, n);
  for (int64_t k = 0; k < n; k++)
    TRY(problem->inner(problem->user, basis + k * n + first, gram + k * n + first));
  TRY(parallel_sum(problem->context, (int64_t)n * n, gram));
  for (int64_t k = 0; k < n; k++) scale[k] = gram[k * n + k] > 0 ? 1 / sqrt(gram[k * n + k]) : 0;
  for (int64_t k = 0; k < (int64_t)n * n; k++) gram[k] *= scale[k / n] * scale[k % n];
  struct decomposition d;
  TRY(decompose(&scratch, n, gram, true, &d));
  *dimension = 0;
  for (int64_t k = 0; k < n; k++) {
    if (d.re[k] <= negligible * d.re[n - 1]) continue;
    double *column = basis + (int64_t)n * (*dimension)++;
    for (int32_t i = 0; i < n; i++) column[i] = scale[i] * d.vectors[k * n + i] / sqrt(d.re[k]);
  }
  return M2D_OK;
}

m2d_status eigen_dense(const struct eigenproblem *problem, int32_t count, struct arena *arena,
                       struct eigenpairs *pairs) {
  m2d_context *context = problem->context;
  SCRATCH(scratch, context);
  double *sizes = NULL, *basis = NULL;
  NEW(&scratch, sizes, context->size);
  sizes[context->rank] = problem->size;
  TRY(parallel_sum(context, context->size, sizes));
  int32_t first = 0, n = 0;
  for (int32_t r = 0; r < context->size; r++) {
    if (r == context->rank) first = n;
    n += (int32_t)sizes[r];
  }
  NEW(&scratch, basis, (int64_t)n * n);
  for (int64_t k = 0; k < n; k++) basis[k * n + k] = 1;
  int32_t dimension = n;
  if (problem->symmetric && problem->inner)
    TRY(orthonormalise(problem, first, n, basis, &dimension));
  return eigen_project(problem, dimension, basis + first, n, count, arena, pairs);
}
