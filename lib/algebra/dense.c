#include "algebra/dense.h"

#include "algebra/noise.h"

#include <cblas.h>
#include <lapacke.h>

// Condensation is refused where it would lose too many digits:
static const double least_pivot = 1e-11; // at a smaller pivot of D, scaled to unit size,
static const double most_growth = 1e4;   // or if a diagonal entry of A grows by a larger factor.
enum { BLAS_SOLVE_ROWS = 100 };          // larger triangular systems go to the BLAS as a whole

void add_rows(double sign, int32_t count, int32_t width, const double *restrict rows,
              int32_t stride, const double *factors, int32_t step, double *restrict target) {
  if (count * width >= 2 * BLAS_ENTRIES) {
    cblas_dgemv(CblasRowMajor, CblasTrans, count, width, sign, rows, stride, factors, step, 1,
                target, 1);
    return;
  }
  for (int64_t k = 0; k < count; k++) {
    const double factor = sign * factors[k * step];
    for (int64_t j = 0; j < width; j++) target[j] += factor * rows[k * stride + j];
  }
}

void add_combination(int32_t count, const double *factors, const double *const *matrices,
                     int64_t rows, int64_t columns, double *target, int64_t stride) {
  for (int64_t i = 0; i < rows; i++) {
    double *restrict row = target + i * stride;
    int32_t k = 0;
    for (; k + 4 <= count; k += 4) {
      const double *restrict a = matrices[k] + i * columns, *restrict b =
                                                                matrices[k + 1] + i * columns;
      const double *restrict c = matrices[k + 2] + i * columns, *restrict d =
                                                                    matrices[k + 3] + i * columns;
      const double fa = factors[k], fb = factors[k + 1], fc = factors[k + 2], fd = factors[k + 3];
      for (int64_t j = 0; j < columns; j++) row[j] += fa * a[j] + fb * b[j] + fc * c[j] + fd * d[j];
    }
    for (; k < count; k++) {
      const double *restrict a = matrices[k] + i * columns, factor = factors[k];
      for (int64_t j = 0; j < columns; j++) row[j] += factor * a[j];
    }
  }
}

int64_t dense_workspace(int32_t size) { return (int64_t)size * size + 2 * (int64_t)size; }

// The size of a row without a diagonal entry: by its coupling to the rows that have a `root`.
static double coupled_size(const double *row, int32_t n, const double *root) {
  double raw = 0, scaled = 0;
  for (int32_t j = 0; j < n; j++) raw = fmax(raw, fabs(row[j]));
  for (int32_t j = 0; j < n; j++)
    if (root[j] > 0 && !coupling_is_negligible(row[j], raw))
      scaled = fmax(scaled, fabs(row[j]) / root[j]);
  return scaled > 0 ? scaled : raw > 0 ? sqrt(raw) : 1;
}

// Scales that bring D to unit size whatever the units, as matrix_equilibrate() does.
static void find_scales(const double *d, int64_t stride, int32_t n, double *root, double *scale) {
  for (int32_t i = 0; i < n; i++) scale[i] = sqrt(fabs(d[i * stride + i]));
  for (int32_t i = 0; i < n; i++) {
    bool negligible = false;
    for (int32_t j = 0; j < n; j++)
      negligible |= diagonal_is_negligible(d[i * stride + j], scale[i], scale[j]);
    root[i] = negligible ? 0 : scale[i];
  }
  for (int32_t i = 0; i < n; i++)
    scale[i] = 1 / (root[i] > 0 ? root[i] : coupled_size(d + i * stride, n, root));
}

static void scale_row(int32_t width, double factor, double *row) {
  for (int32_t j = 0; j < width; j++) row[j] *= factor;
}

// rows = U^-1 L^-1 rows, for factors stored by columns.
static void substitute(const double *lu, int32_t n, int32_t width, double *rows, int32_t stride) {
  if (n > BLAS_SOLVE_ROWS) {
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, CblasTrans, CblasUnit, n, width, 1, lu, n,
                rows, stride);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasTrans, CblasNonUnit, n, width, 1, lu, n,
                rows, stride);
    return;
  }
  for (int32_t i = 1; i < n; i++)
    add_rows(-1, i, width, rows, stride, lu + i, n, rows + (int64_t)i * stride);
  for (int32_t i = n - 1; i >= 0; i--) {
    double *row = rows + (int64_t)i * stride;
    const double *pivot = lu + (int64_t)i * (n + 1);
    if (i < n - 1) add_rows(-1, n - 1 - i, width, row + stride, stride, pivot + n, n, row);
    scale_row(width, 1 / *pivot, row);
  }
}

// Overwrites the last n rows of a with D^-1 [C I], as far as column `width`.
static bool solve_rows(double *a, int32_t size, int32_t n, int32_t width, double *work) {
  const int64_t kept = size - n;
  double *rows = a + kept * size, *scale = work, *lu = work + 2 * (int64_t)size;
  lapack_int *pivots = (lapack_int *)(work + size);
  find_scales(rows + kept, size, n, lu, scale);
  for (int64_t i = 0; i < n; i++) {
    double *d = rows + i * size + kept;
    for (int64_t j = 0; j < n; j++) {
      lu[j * n + i] = scale[i] * d[j] * scale[j];
      d[j] = i == j;
    }
    scale_row(width, scale[i], rows + i * size);
  }
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, lu, n, pivots) != 0) return false;
  for (int64_t i = 0; i < n; i++) {
    if (!(fabs(lu[i * n + i]) > least_pivot)) return false;
    const int64_t other = pivots[i] - 1;
    if (other != i) cblas_dswap(width, rows + i * size, 1, rows + other * size, 1);
  }
  substitute(lu, n, width, rows, size);
  for (int64_t i = 0; i < n; i++) scale_row(width, scale[i], rows + i * size);
  return true;
}

bool dense_condense(double *a, int32_t size, int32_t kept, bool invert, double *work) {
  if (kept == size) return true;
  if (!solve_rows(a, size, size - kept, invert ? size : kept, work)) return false;
  if (kept == 0) return true;
  double *diagonal = work;
  for (int64_t i = 0; i < kept; i++) diagonal[i] = fabs(a[i * size + i]);
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, kept, kept, size - kept, -1, a + kept,
              size, a + (int64_t)kept * size, size, 1, a, size);
  for (int64_t i = 0; i < kept; i++)
    if (diagonal[i] > 0 && fabs(a[i * size + i]) > most_growth * diagonal[i]) return false;
  return true;
}
