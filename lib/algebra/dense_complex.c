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
