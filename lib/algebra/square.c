#include "algebra/square.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

m2d_status square_create(struct arena *arena, int32_t size, struct square *a) {
  *a = (struct square){.arena = arena, .size = size};
  NEW(arena, a->entries, (int64_t)size * size);
  return M2D_OK;
}

static m2d_status copy_of(struct square a, struct square *copy) {
  TRY(square_create(a.arena, a.size, copy));
  memcpy(copy->entries, a.entries, (size_t)a.size * (size_t)a.size * sizeof *a.entries);
  return M2D_OK;
}

m2d_status square_multiply(struct square a, struct square b, struct square *product) {
  const double complex one = 1, zero = 0;
  TRY(square_create(a.arena, a.size, product));
  cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, a.size, a.size, a.size, &one, a.entries,
              a.size, b.entries, a.size, &zero, product->entries, a.size);
  return M2D_OK;
}

m2d_status square_invert(struct square a, struct square *inverse) {
  struct square factors;
  lapack_int *pivots = NULL;
  NEW(a.arena, pivots, a.size);
  TRY(copy_of(a, &factors));
  TRY(square_create(a.arena, a.size, inverse));
  for (int64_t i = 0; i < a.size; i++) inverse->entries[i * (a.size + 1)] = 1;
  if (LAPACKE_zgesv(LAPACK_COL_MAJOR, a.size, a.size, factors.entries, a.size, pivots,
                    inverse->entries, a.size) == 0)
    return M2D_OK;
  return FAIL(a.arena->context, M2D_ERROR_SINGULAR, "a matrix of %d rows has no inverse", a.size);
}

m2d_status square_eigenpairs(struct square a, double complex *values, struct square *vectors) {
  const int32_t n = a.size;
  struct square lost, rows;
  TRY(copy_of(a, &lost));
  TRY(square_create(a.arena, n, &rows));
  TRY(square_create(a.arena, n, vectors));
  TRY(complex_eigenpairs(a.arena->context, n, lost.entries, values, rows.entries));
  for (int32_t k = 0; k < n * n; k++) vectors->entries[k] = rows.entries[k % n * n + k / n];
  return M2D_OK;
}

m2d_status square_clip_real_part(struct square a, double noise) {
  const int32_t n = a.size;
  struct square axes;
  double *values = NULL;
  NEW(a.arena, values, n);
  TRY(square_create(a.arena, n, &axes));
  for (int32_t k = 0; k < n * n; k++) axes.entries[k] = creal(a.entries[k]);
  TRY(hermitian_eigenpairs(a.arena->context, n, axes.entries, values));
  if (values[0] >= 0 || values[0] < -noise) return M2D_OK;
  for (int32_t k = 0; k < n * n; k++) {
    a.entries[k] = cimag(a.entries[k]) * I;
    for (int32_t m = 0; m < n; m++)
      a.entries[k] += fmax(values[m], 0) *
                      creal(axes.entries[m * n + k / n] * conj(axes.entries[m * n + k % n]));
  }
  return M2D_OK;
}
