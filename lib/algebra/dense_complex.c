#include "algebra/dense_complex.h"

#include <lapacke.h>
#include <string.h>

static m2d_status check_lapack(m2d_context *context, lapack_int info) {
  return info == 0 ? M2D_OK
                   : FAIL(context, M2D_ERROR_EXTERNAL,
                          "LAPACK failed on a small dense matrix (code %d)", (int)info);
}

// LAPACK sees the transpose, so that nothing is copied.
m2d_status complex_solve(m2d_context *context, int32_t size, double complex *a, double complex *b,
                         double *margin) {
  SCRATCH(scratch, context);
  lapack_int *pivots = NULL;
  *margin = size ? 0 : HUGE_VAL;
  if (size == 0) return M2D_OK;
  NEW(&scratch, pivots, size);
  const lapack_int info = LAPACKE_zgetrf(LAPACK_COL_MAJOR, size, size, a, size, pivots);
  if (info > 0) return M2D_OK;
  TRY(check_lapack(context, info));
  TRY(check_lapack(context, LAPACKE_zgecon(LAPACK_COL_MAJOR, '1', size, a, size, 1, margin)));
  return check_lapack(context,
                      LAPACKE_zgetrs(LAPACK_COL_MAJOR, 'T', size, 1, a, size, pivots, b, size));
}

m2d_status spectral_radius(m2d_context *context, int32_t size, const double complex *a,
                           double *radius) {
  SCRATCH(scratch, context);
  double complex *copy = NULL, *values = NULL;
  *radius = 0;
  if (size == 0) return M2D_OK;
  NEW(&scratch, copy, (int64_t)size * size);
  NEW(&scratch, values, size);
  memcpy(copy, a, (size_t)size * (size_t)size * sizeof *a);
  TRY(check_lapack(context, LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', size, copy, size, values,
                                          NULL, 1, NULL, 1)));
  for (int32_t k = 0; k < size; k++) *radius = fmax(*radius, cabs(values[k]));
  return M2D_OK;
}

static void transpose(int64_t size, double complex *a) {
  for (int64_t i = 0; i < size; i++)
    for (int64_t j = 0; j < i; j++) {
      const double complex entry = a[i * size + j];
      a[i * size + j] = a[j * size + i];
      a[j * size + i] = entry;
    }
}

m2d_status complex_eigenpairs(m2d_context *context, int32_t size, double complex *a,
                              double complex *values, double complex *vectors) {
  transpose(size, a);
  return check_lapack(context, LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', size, a, size, values,
                                             NULL, 1, vectors, size));
}

m2d_status hermitian_eigenpairs(m2d_context *context, int32_t size, double complex *a,
                                double *values) {
  transpose(size, a);
  return check_lapack(context, LAPACKE_zheev(LAPACK_COL_MAJOR, 'V', 'U', size, a, size, values));
}

// The conjugates of the last rows of V^H, which LAPACK finds as U of the transpose.
m2d_status nearest_kernel(m2d_context *context, int32_t size, const double complex *a,
                          double complex value, int32_t count, double complex *vectors) {
  SCRATCH(scratch, context);
  const int64_t n = size;
  double complex *copy = NULL;
  double *sizes = NULL;
  NEW(&scratch, copy, n * (n + 1)); // OpenBLAS reads one column beyond the end
  NEW(&scratch, sizes, 2 * n);
  memcpy(copy, a, (size_t)(n * n) * sizeof *a);
  for (int64_t i = 0; i < n; i++) copy[i * n + i] -= value;
  TRY(check_lapack(context, LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'O', 'N', size, size, copy, size,
                                           sizes, NULL, 1, NULL, 1, sizes + n)));
  for (int64_t k = 0; k < count * n; k++) vectors[k] = conj(copy[(n - count) * n + k]);
  return M2D_OK;
}

// With u = a + i b, Re (u g u^T) is a real quadratic form in (a, b). Its positive eigenvalues have
// the wanted vectors, and the negative ones i times those.
m2d_status symmetric_axes(m2d_context *context, int32_t size, const double complex *g,
                          double complex *u) {
  SCRATCH(scratch, context);
  const int64_t n = size, width = 2 * n;
  double *form = NULL, *values = NULL;
  NEW(&scratch, form, width * width);
  NEW(&scratch, values, width);
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j < n; j++) {
      const double complex entry = (g[i * n + j] + g[j * n + i]) / 2;
      form[i * width + j] = creal(entry);
      form[(n + i) * width + n + j] = -creal(entry);
      form[i * width + n + j] = form[(n + i) * width + j] = -cimag(entry);
    }
  TRY(check_lapack(context,
                   LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', 2 * size, form, 2 * size, values)));
  for (int64_t k = 0; k < n; k++)
    for (int64_t j = 0; j < n; j++)
      u[k * n + j] = form[(n + k) * width + j] + form[(n + k) * width + n + j] * I;
  return M2D_OK;
}
