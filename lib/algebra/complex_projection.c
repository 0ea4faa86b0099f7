#include "algebra/complex_projection.h"

#include "algebra/dense_complex.h"
#include "core/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

enum { ROOM = 48 }; // basis vectors per eigenvector, which cost about three new factorisations
// Once the basis must grow, it grows until the residual is this share of what is asked.
static const double thoroughness = 0.3;
// A vector adds nothing to the basis if less than this share of it lies outside.
static const double least_news = 1e-13;
// A Ritz vector is chosen by its share in all anchors, and less by that in its own.
static const double span_weight = 2;

enum { V, TV, SV, BASES = SV + MOST_PARAMETERS };

struct complex_projection {
  struct object object;
  struct complex_family family;
  int32_t count, width, room, kinds; // the last counts the bases in use
  double complex *bases[BASES];      // the orthonormal basis and its images, by columns
  double complex *small[BASES];      // V^H S V and V^H T V, by columns of `room` entries
  double complex *latest;            // the coordinates of the last solutions, likewise
  double complex *anchors;           // and of those at the parameter before
  double complex *work;              // their residuals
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
  double complex *images[BASES];
  for (int32_t b = TV; b < p->kinds; b++) images[b] = column(p, b, k);
  TRY(p->family.apply(p->family.user, v, images + TV));
  for (int32_t b = TV; b < p->kinds; b++) {
    TRY(project(p, V, k + 1, column(p, b, k), p->small[b] + (int64_t)k * p->room));
    TRY(project(p, b, k, v, products));
    for (int64_t j = 0; j < k; j++) p->small[b][j * p->room + k] = conj(products[j]);
  }
  p->width++;
  return M2D_OK;
}

m2d_status complex_projection_create(struct complex_family family, int32_t count,
                                     const double complex *vectors,
                                     struct complex_projection **out) {
  AUTO struct complex_projection *p = NULL;
  NEW_OBJECT(family.context, p, NULL);
  p->family = family;
  p->count = count;
  p->room = ROOM * count;
  p->kinds = SV + family.parameters;
  for (int32_t b = 0; b < p->kinds; b++) {
    NEW_RAW(arena_of(p), p->bases[b], (int64_t)p->room * family.size);
    NEW(arena_of(p), p->small[b], (int64_t)p->room * p->room);
  }
  NEW(arena_of(p), p->latest, (int64_t)p->room * count);
  NEW(arena_of(p), p->anchors, (int64_t)p->room * count);
  NEW(arena_of(p), p->work, (int64_t)count * family.size);
  for (int64_t k = 0; k < count; k++) {
    TRY(append(p, vectors + k * family.size));
    p->anchors[k * (p->room + 1)] = 1;
  }
  *out = retain(p);
  return M2D_OK;
}

// The eigenpairs of (I - t S)^-1 T on the basis, whose values are 1 / mu.
static m2d_status find_ritz(const struct complex_projection *p, const double *t,
                            double complex *inverses, double complex *vectors, bool *solved) {
  SCRATCH(scratch, p->family.context);
  const int64_t w = p->width;
  double complex *left = NULL, *right = NULL;
  lapack_int *pivots = NULL;
  NEW(&scratch, left, w * w);
  NEW(&scratch, right, w * w);
  NEW(&scratch, pivots, w);
  for (int64_t k = 0; k < w * w; k++) {
    left[k] = k / w == k % w;
    for (int32_t b = SV; b < p->kinds; b++)
      left[k] -= t[b - SV] * p->small[b][k % w * p->room + k / w];
    right[k] = p->small[TV][k % w * p->room + k / w];
  }
  *solved = LAPACKE_zgesv(LAPACK_ROW_MAJOR, p->width, p->width, left, p->width, pivots, right,
                          p->width) == 0;
  return *solved ? complex_eigenpairs(scratch.context, p->width, right, inverses, vectors) : M2D_OK;
}

// About the squared share of a unit vector that lies in the span of the anchors.
static double in_span(const struct complex_projection *p, const double complex *y) {
  double sum = 0;
  for (int64_t i = 0; i < p->count; i++) {
    double complex overlap = 0;
    cblas_zdotc_sub(p->width, p->anchors + i * p->room, 1, y, 1, &overlap);
    sum += pow(cabs(overlap), 2);
  }
  return sum;
}

// The Ritz pairs that are most like the anchors become the latest solutions. Rank 0 decides.
static m2d_status choose(struct complex_projection *p, const double *t, double complex *values,
                         bool *solved) {
  SCRATCH(scratch, p->family.context);
  const int64_t w = p->width;
  double complex *inverses = NULL, *vectors = NULL, overlap = 0;
  double *likeness = NULL;
  NEW(&scratch, inverses, w);
  NEW(&scratch, vectors, w * w);
  NEW(&scratch, likeness, w);
  TRY(find_ritz(p, t, inverses, vectors, solved));
  for (int64_t i = 0; *solved && i < p->count; i++) {
    for (int64_t k = 0; k < w; k++) {
      cblas_zdotc_sub(p->width, p->anchors + i * p->room, 1, vectors + k * w, 1, &overlap);
      if (likeness[k] >= 0) likeness[k] = cabs(overlap) + span_weight * in_span(p, vectors + k * w);
    }
    int64_t best = 0;
    for (int64_t k = 1; k < w; k++) best = likeness[k] > likeness[best] ? k : best;
    likeness[best] = -1;
    values[i] = 1 / inverses[best];
    memcpy(p->latest + i * p->room, vectors + best * w, (size_t)w * sizeof *vectors);
  }
  TRY(parallel_broadcast(scratch.context, sizeof *solved, solved));
  TRY(parallel_broadcast(scratch.context, p->count * (int64_t)sizeof *values, values));
  return parallel_broadcast(scratch.context, (int64_t)p->count * p->room * (int64_t)sizeof *values,
                            p->latest);
}

// Of one of the latest solutions, in `work`.
static m2d_status find_residual(const struct complex_projection *p, int64_t k, const double *t,
                                double complex value, double *norm) {
  double complex scales[BASES] = {[V] = 1, [TV] = -value};
  for (int32_t b = SV; b < p->kinds; b++) scales[b] = -t[b - SV];
  double complex *residual = p->work + k * p->family.size;
  memset(residual, 0, (size_t)p->family.size * sizeof *residual);
  for (int32_t b = 0; b < p->kinds; b++)
    add_product(p, b, p->width, false, scales[b], p->latest + k * p->room, residual);
  return norm_of(p, residual, norm);
}

// The Ritz vectors of copies are arbitrary complex mixtures. Solution k becomes the mixture of its
// copies that is nearest its anchor.
static m2d_status orient(const struct complex_projection *p, const double complex *values,
                         double tie, int64_t k, double complex *coordinates) {
  SCRATCH(scratch, p->family.context);
  const double complex **copies = NULL;
  double complex *gram = NULL, *weights = NULL;
  double margin = 0;
  int32_t n = 0;
  NEW(&scratch, copies, p->count);
  NEW(&scratch, gram, (int64_t)p->count * p->count);
  NEW(&scratch, weights, p->count);
  for (int64_t i = 0; i < p->count; i++)
    if (cabs(values[i] - values[k]) <= tie) copies[n++] = p->latest + i * p->room;
  for (int32_t i = 0; i < n; i++) {
    cblas_zdotc_sub(p->width, copies[i], 1, p->anchors + k * p->room, 1, &weights[i]);
    for (int32_t j = 0; j < n; j++)
      cblas_zdotc_sub(p->width, copies[i], 1, copies[j], 1, &gram[i * n + j]);
  }
  TRY(complex_solve(scratch.context, n, gram, weights, &margin));
  for (int32_t i = 0; i < n; i++) cblas_zaxpy(p->width, &weights[i], copies[i], 1, coordinates, 1);
  cblas_zdscal(p->width, 1 / cblas_dznrm2(p->width, coordinates, 1), coordinates, 1);
  return M2D_OK;
}

static m2d_status expand(const struct complex_projection *p, int64_t k, double complex *x) {
  const int32_t n = p->family.size;
  double complex square = 0;
  memset(x, 0, (size_t)n * sizeof *x);
  add_product(p, V, p->width, false, 1, p->anchors + k * p->room, x);
  cblas_zdotu_sub(n, x, 1, x, 1, &square);
  TRY(parallel_sum(p->family.context, 2, (double *)&square));
  const double complex turn = cexp(-I * carg(square) / 2);
  cblas_zscal(n, &turn, x, 1);
  return M2D_OK;
}

// The latest solutions become the anchors, and give the vectors.
static m2d_status settle(struct complex_projection *p, const double complex *values, double tie,
                         double complex *vectors) {
  SCRATCH(scratch, p->family.context);
  const int64_t size = (int64_t)p->count * p->room;
  double complex *anchors = NULL;
  NEW(&scratch, anchors, size);
  for (int64_t k = 0; k < p->count; k++) TRY(orient(p, values, tie, k, anchors + k * p->room));
  memcpy(p->anchors, anchors, (size_t)size * sizeof *anchors);
  TRY(parallel_broadcast(scratch.context, size * (int64_t)sizeof *anchors, p->anchors));
  for (int64_t k = 0; k < p->count; k++) TRY(expand(p, k, vectors + k * p->family.size));
  return M2D_OK;
}

m2d_status complex_projection_solve(struct complex_projection *p, const double *t, double accuracy,
                                    double tie, double complex *values, double complex *vectors,
                                    double *residuals, bool *found) {
  const int64_t n = p->family.size;
  *found = p->width >= p->count;
  for (int32_t round = 0; *found; round++) {
    TRY(choose(p, t, values, found));
    const int32_t width = p->width;
    const bool roomy = width + p->count <= p->room;
    const double goal = round > 0 && roomy ? thoroughness * accuracy : accuracy;
    for (int64_t k = 0; *found && k < p->count; k++)
      TRY(find_residual(p, k, t, values[k], &residuals[k]));
    for (int64_t k = 0; *found && roomy && k < p->count; k++)
      if (!(residuals[k] <= goal)) TRY(append(p, p->work + k * n));
    if (p->width == width) break;
  }
  for (int32_t k = 0; k < p->count; k++) *found = *found && residuals[k] <= accuracy;
  return *found ? settle(p, values, tie, vectors) : M2D_OK;
}
