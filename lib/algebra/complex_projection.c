#include "algebra/complex_projection.h"

#include "algebra/dense_complex.h"
#include "core/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

enum { ROOM = 32 }; // basis vectors per eigenvector, which cost about two new factorisations
// Once the basis must grow, it grows until the residual is this share of what is asked.
static const double thoroughness = 0.05;
// A vector adds nothing to the basis if less than this share of it lies outside.
static const double least_news = 1e-13;

enum { V, SV, TV, BASES };

struct complex_projection {
  struct object object;
  struct family family;
  int32_t count, width, room;
  double complex *bases[BASES]; // the orthonormal basis and its images, by columns
  double complex *small[BASES]; // V^H S V and V^H T V, by columns of `room` entries
  double complex *latest;       // the coordinates of the last solutions, likewise
  double complex *work;         // their residuals
};

static double complex *column(const struct complex_projection *p, int32_t basis, int64_t k) {
  return p->bases[basis] + k * p->family.size;
}

// y = scale B x + y, or with B^H for `adjoint`, where B is the first `width` columns of a basis.
static void add_product(const struct complex_projection *p, int32_t basis, int32_t width,
                        bool adjoint, double complex scale, const double complex *x,
                        double complex *y) {
  const double complex one = 1;
  if (p->family.size == 0 || width == 0) return;
  cblas_zgemv(CblasColMajor, adjoint ? CblasConjTrans : CblasNoTrans, p->family.size, width, &scale,
              p->bases[basis], p->family.size, x, 1, &one, y, 1);
}

static m2d_status project(const struct complex_projection *p, int32_t basis, int32_t width,
                          const double complex *x, double complex *products) {
  memset(products, 0, (size_t)width * sizeof *products);
  add_product(p, basis, width, true, 1, x, products);
  return parallel_sum(p->family.context, 2 * (int64_t)width, (double *)products);
}

static m2d_status norm_of(const struct complex_projection *p, const double complex *x,
                          double *norm) {
  *norm = cblas_ddot(2 * p->family.size, (const double *)x, 1, (const double *)x, 1);
  TRY(parallel_sum(p->family.context, 1, norm));
  *norm = sqrt(*norm);
  return M2D_OK;
}

static m2d_status append(struct complex_projection *p, const double complex *x) {
  SCRATCH(scratch, p->family.context);
  const int32_t k = p->width;
  double complex *v = column(p, V, k), *products = NULL;
  double before = 0, after = 0;
  NEW(&scratch, products, k + 1);
  memcpy(v, x, (size_t)p->family.size * sizeof *x);
  TRY(norm_of(p, v, &before));
  for (int32_t pass = 0; pass < 2; pass++) {
    TRY(project(p, V, k, v, products));
    add_product(p, V, k, false, -1, products, v);
  }
  TRY(norm_of(p, v, &after));
  if (!(after > least_news * before)) return M2D_OK;
  cblas_zdscal(p->family.size, 1 / after, v, 1);
  TRY(p->family.apply(p->family.user, (double *)v, (double *)column(p, SV, k),
                      (double *)column(p, TV, k)));
  for (int32_t b = SV; b <= TV; b++) {
    TRY(project(p, V, k + 1, column(p, b, k), p->small[b] + (int64_t)k * p->room));
    TRY(project(p, b, k, v, products));
    for (int64_t j = 0; j < k; j++) p->small[b][j * p->room + k] = conj(products[j]);
  }
  p->width++;
  return M2D_OK;
}

m2d_status complex_projection_create(struct family family, int32_t count,
                                     const double complex *vectors,
                                     struct complex_projection **out) {
  AUTO struct complex_projection *p = NULL;
  NEW_OBJECT(family.context, p, NULL);
  p->family = family;
  p->count = count;
  p->room = ROOM * count;
  for (int32_t b = 0; b < BASES; b++) {
    NEW(arena_of(p), p->bases[b], (int64_t)p->room * family.size);
    NEW(arena_of(p), p->small[b], (int64_t)p->room * p->room);
  }
  NEW(arena_of(p), p->latest, (int64_t)p->room * count);
  NEW(arena_of(p), p->work, (int64_t)count * family.size);
  for (int64_t k = 0; k < count; k++) {
    TRY(append(p, vectors + k * family.size));
    p->latest[k * (p->room + 1)] = 1;
  }
  *out = retain(p);
  return M2D_OK;
}

// The eigenpairs of (I - t S)^-1 T on the basis, whose values are 1 / mu.
static m2d_status find_ritz(const struct complex_projection *p, double t, double complex *inverses,
                            double complex *vectors, bool *solved) {
  SCRATCH(scratch, p->family.context);
  const int64_t w = p->width;
  double complex *left = NULL, *right = NULL;
  lapack_int *pivots = NULL;
  NEW(&scratch, left, w * w);
  NEW(&scratch, right, w * w);
  NEW(&scratch, pivots, w);
  for (int64_t k = 0; k < w * w; k++) {
    left[k] = (k / w == k % w) - t * p->small[SV][k % w * p->room + k / w];
    right[k] = p->small[TV][k % w * p->room + k / w];
  }
  *solved = LAPACKE_zgesv(LAPACK_ROW_MAJOR, p->width, p->width, left, p->width, pivots, right,
                          p->width) == 0;
  return *solved ? complex_eigenpairs(scratch.context, p->width, right, inverses, vectors) : M2D_OK;
}

// The Ritz pairs that are most like the last solutions take their place. Rank 0 decides.
static m2d_status choose(struct complex_projection *p, double t, double complex *values,
                         bool *solved) {
  SCRATCH(scratch, p->family.context);
  const int64_t w = p->width;
  double complex *inverses = NULL, *vectors = NULL, overlap = 0;
  double *likeness = NULL;
  NEW(&scratch, inverses, w);
  NEW(&scratch, vectors, w * w);
  NEW(&scratch, likeness, w);
  TRY(find_ritz(p, t, inverses, vectors, solved));
  for (int64_t k = 0; k < w * p->count; k++) {
    cblas_zdotc_sub(p->width, p->latest + k / w * p->room, 1, vectors + k % w * w, 1, &overlap);
    likeness[k % w] += pow(cabs(overlap), 2);
  }
  for (int64_t i = 0; *solved && i < p->count; i++) {
    const int64_t best = (int64_t)cblas_idamax(p->width, likeness, 1);
    likeness[best] = 0;
    values[i] = 1 / inverses[best];
    memcpy(p->latest + i * p->room, vectors + best * w, (size_t)w * sizeof *vectors);
  }
  TRY(parallel_broadcast(scratch.context, sizeof *solved, solved));
  TRY(parallel_broadcast(scratch.context, p->count * (int64_t)sizeof *values, values));
  return parallel_broadcast(scratch.context, (int64_t)p->count * p->room * (int64_t)sizeof *values,
                            p->latest);
}

// The vector of one of the last solutions, and in `work` its residual.
static m2d_status expand(const struct complex_projection *p, int64_t k, double t,
                         double complex value, double complex *x, double *norm) {
  const int32_t n = p->family.size;
  const double complex *coordinates = p->latest + k * p->room;
  double complex *residual = p->work + k * n, square = 0;
  memset(x, 0, (size_t)n * sizeof *x);
  add_product(p, V, p->width, false, 1, coordinates, x);
  memcpy(residual, x, (size_t)n * sizeof *x);
  add_product(p, SV, p->width, false, -t, coordinates, residual);
  add_product(p, TV, p->width, false, -value, coordinates, residual);
  cblas_zdotu_sub(n, x, 1, x, 1, &square);
  TRY(parallel_sum(p->family.context, 2, (double *)&square));
  const double complex turn = cexp(-I * carg(square) / 2);
  cblas_zscal(n, &turn, x, 1);
  return norm_of(p, residual, norm);
}

m2d_status complex_projection_solve(struct complex_projection *p, double t, double accuracy,
                                    double complex *values, double complex *vectors,
                                    double *residuals, bool *found) {
  const int64_t n = p->family.size;
  *found = p->width >= p->count;
  for (int32_t round = 0; *found; round++) {
    TRY(choose(p, t, values, found));
    const int32_t width = p->width;
    const bool roomy = width + p->count <= p->room;
    const double goal = round > 0 && roomy ? thoroughness * accuracy : accuracy;
    for (int64_t k = 0; *found && k < p->count; k++)
      TRY(expand(p, k, t, values[k], vectors + k * n, &residuals[k]));
    for (int64_t k = 0; *found && roomy && k < p->count; k++)
      if (!(residuals[k] <= goal)) TRY(append(p, p->work + k * n));
    if (p->width == width) break;
  }
  for (int32_t k = 0; k < p->count; k++) *found = *found && residuals[k] <= accuracy;
  return M2D_OK;
}
