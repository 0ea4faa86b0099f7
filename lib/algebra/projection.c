#include "algebra/projection.h"

#include "core/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

// Basis vectors per eigenvector: the most, and how many earlier solutions a full basis shrinks to.
enum { ROOM = 24, HISTORY = 9 };
// A parameter is given up after so many rounds, about the cost of a new factorisation.
enum { MOST_ROUNDS = 22 };
// Once the basis must grow, it grows until the residual is this share of what is asked, so that it
// serves the next parameters as it is.
static const double thoroughness = 0.03;
// A vector adds nothing to the basis if less than this share of it lies outside.
static const double least_news = 1e-13;

enum { V, SV, TV, BASES };

struct projection {
  struct object object;
  struct family family;
  int32_t count, width, room, solutions;
  double *bases[BASES]; // the orthonormal basis and its images, by columns
  double *small[BASES]; // V^T S V and V^T T V, room by room
  double *history;      // the coordinates of the latest solutions, newest first
  double *work;         // `count` long vectors
};

static double *column(const struct projection *p, int32_t basis, int64_t k) {
  return p->bases[basis] + k * p->family.size;
}

// products = basis^T x, for the first `width` columns.
static m2d_status project(const struct projection *p, int32_t basis, int32_t width, const double *x,
                          double *products) {
  const int32_t n = p->family.size;
  memset(products, 0, (size_t)width * sizeof *products);
  if (n > 0)
    cblas_dgemv(CblasColMajor, CblasTrans, n, width, 1, p->bases[basis], n, x, 1, 0, products, 1);
  return parallel_sum(p->family.context, width, products);
}

static m2d_status norm_of(const struct projection *p, const double *x, double *norm) {
  *norm = cblas_ddot(p->family.size, x, 1, x, 1);
  TRY(parallel_sum(p->family.context, 1, norm));
  *norm = sqrt(*norm);
  return M2D_OK;
}

static m2d_status append(struct projection *p, const double *x) {
  const int32_t n = p->family.size, k = p->width;
  SCRATCH(scratch, p->family.context);
  double *v = column(p, V, k), *products = NULL, before = 0, after = 0;
  NEW(&scratch, products, k + 1);
  memcpy(v, x, (size_t)n * sizeof *x);
  TRY(norm_of(p, v, &before));
  for (int32_t pass = 0; pass < 2; pass++) {
    TRY(project(p, V, k, v, products));
    if (n > 0)
      cblas_dgemv(CblasColMajor, CblasNoTrans, n, k, -1, p->bases[V], n, products, 1, 1, v, 1);
  }
  TRY(norm_of(p, v, &after));
  if (!(after > least_news * before)) return M2D_OK;
  cblas_dscal(n, 1 / after, v, 1);
  TRY(p->family.apply(p->family.user, v, column(p, SV, k), column(p, TV, k)));
  for (int32_t b = SV; b <= TV; b++) {
    TRY(project(p, V, k + 1, column(p, b, k), p->small[b] + (int64_t)k * p->room));
    TRY(project(p, b, k, v, products));
    cblas_dcopy(k, products, 1, p->small[b] + k, p->room);
  }
  p->width++;
  return M2D_OK;
}

m2d_status projection_create(struct family family, int32_t count, const double *vectors,
                             struct projection **out) {
  AUTO struct projection *p = NULL;
  NEW_OBJECT(family.context, p, NULL);
  p->family = family;
  p->count = p->solutions = count;
  p->room = ROOM * count;
  for (int32_t b = 0; b < BASES; b++) {
    NEW(arena_of(p), p->bases[b], (int64_t)p->room * family.size);
    NEW(arena_of(p), p->small[b], (int64_t)p->room * p->room);
  }
  NEW(arena_of(p), p->history, (int64_t)p->room * HISTORY * count);
  NEW(arena_of(p), p->work, (int64_t)count * family.size);
  for (int64_t k = 0; k < count; k++) {
    TRY(append(p, vectors + k * family.size));
    p->history[k * (p->room + 1)] = 1;
  }
  *out = retain(p);
  return M2D_OK;
}

// An orthonormal basis of the first columns of the history.
static m2d_status span_history(const struct projection *p, int32_t columns, struct arena *arena,
                               double **q) {
  double *reflectors = NULL;
  NEW(arena, *q, (int64_t)p->room * columns);
  NEW(arena, reflectors, columns);
  memcpy(*q, p->history, (size_t)p->room * (size_t)columns * sizeof **q);
  if (LAPACKE_dgeqrf(LAPACK_COL_MAJOR, p->width, columns, *q, p->room, reflectors) ||
      LAPACKE_dorgqr(LAPACK_COL_MAJOR, p->width, columns, columns, *q, p->room, reflectors))
    return FAIL(arena->context, M2D_ERROR_EXTERNAL, "LAPACK cannot orthogonalise a small basis");
  return M2D_OK;
}

// a = a q or, with `transpose`, q^T a; a is rows by columns before.
static m2d_status rotate(const struct projection *p, double *a, int32_t rows, int32_t columns,
                         int32_t stride, const double *q, int32_t kept, bool transpose) {
  SCRATCH(scratch, p->family.context);
  const int32_t new_rows = transpose ? kept : rows, new_columns = transpose ? columns : kept;
  double *rotated = NULL;
  if (rows == 0) return M2D_OK;
  NEW(&scratch, rotated, (int64_t)stride * new_columns);
  cblas_dgemm(CblasColMajor, transpose ? CblasTrans : CblasNoTrans, CblasNoTrans, new_rows,
              new_columns, p->width, 1, transpose ? q : a, transpose ? p->room : stride,
              transpose ? a : q, transpose ? stride : p->room, 0, rotated, stride);
  memcpy(a, rotated, (size_t)stride * (size_t)new_columns * sizeof *a);
  return M2D_OK;
}

// Keeps only the span of the latest solutions.
static m2d_status shrink(struct projection *p) {
  SCRATCH(scratch, p->family.context);
  const int32_t n = p->family.size, kept = p->solutions;
  double *q = NULL;
  TRY(span_history(p, kept, &scratch, &q));
  for (int32_t b = 0; b < BASES; b++) {
    TRY(rotate(p, p->bases[b], n, p->width, n, q, kept, false));
    TRY(rotate(p, p->small[b], p->width, p->width, p->room, q, kept, false));
    TRY(rotate(p, p->small[b], p->width, kept, p->room, q, kept, true));
  }
  TRY(rotate(p, p->history, p->width, kept, p->room, q, kept, true));
  p->width = kept;
  return M2D_OK;
}

// The eigenpairs of the projected problem. A complex pair stands as its real and imaginary parts,
// which is right for copies of a real one that the projection has split.
struct ritz {
  double *inverses, *imaginary, *vectors; // the first are 1 / mu
  double *likeness;                       // to the span of the last solutions
};

static m2d_status find_ritz(const struct projection *p, double t, struct arena *arena,
                            struct ritz *r, bool *solved) {
  const int32_t w = p->width;
  double *left = NULL, *right = NULL, *last = NULL, *overlaps = NULL;
  lapack_int *pivots = NULL;
  double **const arrays[] = {&left,        &right,        &overlaps,   &r->vectors,
                             &r->inverses, &r->imaginary, &r->likeness};
  for (int32_t k = 0; k < COUNT_OF(arrays); k++) NEW(arena, *arrays[k], (int64_t)w * w);
  NEW(arena, pivots, w);
  for (int32_t k = 0; k < w * w; k++) {
    left[k] = (k / w == k % w) - t * p->small[SV][k / w * p->room + k % w];
    right[k] = p->small[TV][k / w * p->room + k % w];
  }
  *solved = LAPACKE_dgesv(LAPACK_COL_MAJOR, w, w, left, w, pivots, right, w) == 0 &&
            LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'V', w, right, w, r->inverses, r->imaginary, NULL,
                          1, r->vectors, w) == 0;
  TRY(span_history(p, p->count, arena, &last));
  for (int64_t k = 0; *solved && k < w; k++) {
    double *y = r->vectors + k * w;
    cblas_dscal(w, 1 / cblas_dnrm2(w, y, 1), y, 1);
    cblas_dgemv(CblasColMajor, CblasTrans, w, p->count, 1, last, p->room, y, 1, 0, overlaps, 1);
    r->likeness[k] = cblas_dnrm2(p->count, overlaps, 1);
  }
  return M2D_OK;
}

// The Ritz pairs that are most like the last solutions become the newest in the history. Rank 0
// decides, so that all ranks agree.
static m2d_status choose(struct projection *p, double t, double *values, bool *solved) {
  SCRATCH(scratch, p->family.context);
  struct ritz r;
  TRY(find_ritz(p, t, &scratch, &r, solved));
  for (int64_t i = 0; *solved && i < p->count; i++)
    r.likeness[cblas_idamax(p->width, r.likeness, 1)] = 0;
  for (int64_t i = 0; *solved && i < p->count; i++) {
    int64_t next = -1;
    for (int64_t k = 0; k < p->width; k++)
      if (r.likeness[k] == 0 && (next < 0 || 1 / r.inverses[k] < 1 / r.inverses[next])) next = k;
    r.likeness[next] = 1;
    values[i] = 1 / r.inverses[next];
    memcpy(p->history + i * p->room, r.vectors + next * p->width,
           (size_t)p->width * sizeof(double));
  }
  TRY(parallel_broadcast(scratch.context, sizeof *solved, solved));
  TRY(parallel_broadcast(scratch.context, p->count * (int64_t)sizeof *values, values));
  return parallel_broadcast(scratch.context, (int64_t)p->count * p->room * (int64_t)sizeof(double),
                            p->history);
}

// The vectors of the newest solutions, and in `work` their residuals.
static m2d_status expand(struct projection *p, double t, const double *values, double *vectors,
                         double *residuals) {
  const int64_t n = p->family.size;
  double *const targets[BASES] = {vectors, p->work, p->work};
  for (int32_t b = BASES - 1; n > 0 && b >= 0; b--) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int32_t)n, p->count, p->width,
                b == SV ? -t : 1, p->bases[b], (int32_t)n, p->history, p->room, b == SV, targets[b],
                (int32_t)n);
    for (int64_t k = 0; b == TV && k < p->count; k++)
      cblas_dscal((int32_t)n, -values[k], p->work + k * n, 1);
  }
  for (int64_t k = 0; k < p->count; k++) {
    cblas_daxpy((int32_t)n, 1, vectors + k * n, 1, p->work + k * n, 1);
    TRY(norm_of(p, p->work + k * n, &residuals[k]));
  }
  return M2D_OK;
}

// The newest solutions begin as copies of the last. Only those that were worked for stay behind.
static void make_room_in_history(struct projection *p) {
  p->solutions = MIN_OF(p->solutions + p->count, HISTORY * p->count);
  memmove(p->history + (int64_t)p->count * p->room, p->history,
          (size_t)(p->solutions - p->count) * (size_t)p->room * sizeof *p->history);
}

m2d_status projection_solve(struct projection *p, double t, double accuracy, double *values,
                            double *vectors, double *residuals, bool *found) {
  *found = p->width >= p->count;
  if (p->solutions == p->count) make_room_in_history(p);
  for (int32_t round = 0; *found; round++) {
    TRY(choose(p, t, values, found));
    if (!*found) break;
    TRY(expand(p, t, values, vectors, residuals));
    const double goal = round > 0 && round < MOST_ROUNDS ? thoroughness * accuracy : accuracy;
    int32_t late = 0;
    for (int32_t k = 0; k < p->count; k++) late += !(residuals[k] <= goal);
    if (late == 0 && round > 0) make_room_in_history(p);
    if (late == 0) break;
    *found = round < MOST_ROUNDS;
    if (p->width + late > p->room) TRY(shrink(p));
    for (int64_t k = 0; *found && k < p->count; k++)
      if (!(residuals[k] <= goal)) TRY(append(p, p->work + k * p->family.size));
  }
  return M2D_OK;
}
