#include "algebra/dense.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

int64_t dense_workspace(int32_t size) { return 2 * (int64_t)size * size + 3 * (int64_t)size; }

// Scales that bring D to unit size whatever the units: by its diagonal, or by the row if that is 0.
static void find_scales(const double *d, int64_t stride, int32_t n, double *scale) {
  for (int32_t i = 0; i < n; i++)
    scale[i] = d[i * stride + i] ? 1 / sqrt(fabs(d[i * stride + i])) : 0;
  for (int32_t i = 0; i < n; i++) {
    if (d[i * stride + i] != 0) continue;
    double largest = 0;
    for (int32_t j = 0; j < n; j++)
      if (d[j * stride + j] != 0) largest = fmax(largest, fabs(d[i * stride + j]) * scale[j]);
    scale[i] = largest > 0 ? 1 / largest : 1;
  }
}

// Overwrites the last n rows of a with D^-1 [C I], as far as column `width`.
static bool solve_rows(double *a, int64_t size, int32_t n, int32_t width, double *work) {
  const int32_t kept = (int32_t)size - n;
  double *rows = a + kept * size, *scale = work, *lu = work + 2 * size, *x = lu + (int64_t)n * n;
  lapack_int *pivots = (lapack_int *)(work + size);
  find_scales(rows + kept, size, n, scale);
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) lu[j * n + i] = scale[i] * rows[i * size + kept + j] * scale[j];
    for (int64_t j = 0; j < width; j++)
      x[j * n + i] = scale[i] * (j < kept ? rows[i * size + j] : j - kept == i);
  }
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, lu, n, pivots) != 0) return false;
  for (int64_t i = 0; i < n; i++)
    if (!(fabs(lu[i * n + i]) > 1e-11)) return false;
  if (width > 0) LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, width, lu, n, pivots, x, n);
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j < width; j++) rows[i * size + j] = scale[i] * x[j * n + i];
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
    if (diagonal[i] > 0 && fabs(a[i * size + i]) > 1e4 * diagonal[i]) return false;
  return true;
}

m2d_status block_diagonal_reserve(struct arena *arena, int32_t blocks, int64_t entries,
                                  struct block_diagonal *matrix) {
  *matrix = (struct block_diagonal){0};
  NEW(arena, matrix->sizes, blocks);
  NEW(arena, matrix->values, entries);
  return M2D_OK;
}

// Blocks are kept by columns.
void block_diagonal_append(struct block_diagonal *matrix, int32_t rows, int32_t columns,
                           const double *block, int32_t stride) {
  matrix->sizes[matrix->count][0] = rows;
  matrix->sizes[matrix->count++][1] = columns;
  for (int64_t j = 0; j < columns; j++)
    for (int64_t i = 0; i < rows; i++) matrix->values[matrix->used++] = block[i * stride + j];
}

void block_diagonal_subtract(const struct block_diagonal *matrix, const double *restrict x,
                             double *restrict y) {
  const double *restrict column = matrix->values;
  for (int32_t k = 0; k < matrix->count; k++) {
    const int32_t rows = matrix->sizes[k][0], columns = matrix->sizes[k][1];
    if (rows * columns >= 200) // worth a call for the processor's widest instructions
      cblas_dgemv(CblasColMajor, CblasNoTrans, rows, columns, 1, column, rows, x, 1, -1, y, 1);
    else
      for (int32_t i = 0; i < rows; i++) {
        double sum = -y[i];
        for (int32_t j = 0; j < columns; j++) sum += column[j * rows + i] * x[j];
        y[i] = sum;
      }
    column += (int64_t)rows * columns;
    x += columns;
    y += rows;
  }
}
