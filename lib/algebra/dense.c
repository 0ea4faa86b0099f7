#include "algebra/dense.h"

#include "algebra/noise.h"

#include <lapacke.h>
#include <string.h>

// Condensation is refused where it would lose too many digits:
static const double least_pivot = 1e-11; // at a smaller pivot of D, scaled to unit size,
static const double most_growth = 1e4;   // or if a diagonal entry of A grows by a larger factor.
// Rows are exchanged only where the elimination in their own order would take more than so many
// times its size from a diagonal entry.
static const double harmless_growth = 1e3;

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

static void swap_rows(int32_t width, double *restrict a, double *restrict b) {
  for (int32_t j = 0; j < width; j++) {
    const double swapped = a[j];
    a[j] = b[j];
    b[j] = swapped;
  }
}

// Takes from `count` rows, from row i on, their shares of `depth` rows from row k on.
static void subtract_rows(const double *lu, int64_t n, int64_t i, int64_t count, int64_t k,
                          int64_t depth, int32_t width, double *rows, int32_t stride) {
  product_add(&(struct product){.rows = count,
                                .columns = width,
                                .depth = depth,
                                .scale = -1,
                                .a = lu + k * n + i,
                                .a_row = 1,
                                .a_step = n,
                                .b = rows + k * stride,
                                .b_row = stride,
                                .c = rows + i * stride,
                                .c_row = stride});
}

// rows = U^-1 L^-1 rows, for factors stored by columns, a panel at a time.
static void substitute(const double *lu, int64_t n, int32_t width, double *rows, int32_t stride) {
  for (int64_t first = 0; first < n; first += PANEL) {
    const int64_t end = MIN_OF(first + PANEL, n);
    for (int64_t i = first + 1; i < end; i++)
      subtract_rows(lu, n, i, 1, first, i - first, width, rows, stride);
    subtract_rows(lu, n, end, n - end, first, end - first, width, rows, stride);
  }
  for (int64_t end = n; end > 0; end -= PANEL) {
    const int64_t first = MAX_OF(end - PANEL, 0);
    for (int64_t i = end - 1; i >= first; i--) {
      subtract_rows(lu, n, i, 1, i + 1, end - 1 - i, width, rows, stride);
      scale_row(width, 1 / lu[i * (n + 1)], rows + i * stride);
    }
    subtract_rows(lu, n, 0, first, first, end - first, width, rows, stride);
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
    if (other != i) swap_rows(width, rows + i * size, rows + other * size);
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
  product_add(&(struct product){.rows = kept,
                                .columns = kept,
                                .depth = size - kept,
                                .scale = -1,
                                .a = a + kept,
                                .a_row = size,
                                .a_step = 1,
                                .b = a + (int64_t)kept * size,
                                .b_row = size,
                                .c = a,
                                .c_row = size});
  for (int64_t i = 0; i < kept; i++)
    if (diagonal[i] > 0 && fabs(a[i * size + i]) > most_growth * diagonal[i]) return false;
  return true;
}

int64_t dense_batch_workspace(int32_t size, int32_t lanes) {
  const int64_t pivoted = (int64_t)size * size + dense_workspace(size);
  return 2 * (int64_t)size * lanes + MAX_OF(pivoted, (int64_t)size * ELIMINATION_ROWS);
}

// A kept row without a diagonal entry, such as a multiplier's, has nothing to lose.
static void find_stable(struct dense_batch a, const struct elimination *e, bool stable[LANES]) {
  const int64_t lanes = a.lanes;
  for (int64_t l = 0; l < lanes; l++) stable[l] = true;
  for (int64_t i = 0; i < a.size; i++)
    for (int64_t l = 0; l < lanes; l++) {
      const double size = fabs(a.values[i * (a.size + 1) * lanes + l]),
                   growth = e->growth[i * lanes + l];
      stable[l] &= growth <= harmless_growth * size || (i < e->kept && size == 0);
      if (i >= e->kept)
        stable[l] &=
            fabs(e->pivots[(i - e->kept) * lanes + l]) > least_pivot * MAX_OF(size, growth);
    }
}

// From what the elimination leaves to what dense_condense() would.
static void complete(const struct elimination *e, int64_t lanes) {
  for (int64_t i = 0; i < e->size; i++) {
    double *row = e->a + i * e->size * lanes;
    for (int64_t k = e->kept * lanes; k < (i + 1) * lanes; k++) row[k] = -row[k];
    for (int64_t j = i + 1; j < e->kept; j++)
      copy_lanes(lanes, e->a + (j * e->size + i) * lanes, row + j * lanes);
  }
}

static bool condense_with_pivots(struct dense_batch a, int32_t lane, int32_t kept,
                                 double *condensed, double *work) {
  const int64_t entries = (int64_t)a.size * a.size;
  for (int64_t k = 0; k < entries; k++) work[k] = a.values[k * a.lanes + lane];
  const bool stable = dense_condense(work, a.size, kept, true, work + entries);
  for (int64_t k = 0; k < entries; k++) condensed[k * a.lanes + lane] = work[k];
  return stable;
}

bool dense_condense_batch(struct dense_batch a, int32_t count, int32_t kept, double *condensed,
                          double *work) {
  const int64_t row = (int64_t)a.size * a.lanes;
  const struct elimination e = {.a = condensed,
                                .size = a.size,
                                .kept = kept,
                                .pivots = work,
                                .growth = work + row,
                                .work = work + 2 * row};
  bool stable[LANES] = {false};
  memcpy(condensed, a.values, (size_t)(a.size * row) * sizeof *condensed);
  memset(e.growth, 0, (size_t)row * sizeof *e.growth);
  const struct simd_kernels *kernels = simd((a.size - kept) * row * a.size / 2);
  (a.lanes == 1 ? kernels->eliminate : kernels->eliminate_lanes)(&e);
  complete(&e, a.lanes);
  find_stable(a, &e, stable);
  for (int32_t l = 0; l < count; l++)
    if (!stable[l] && !condense_with_pivots(a, l, kept, condensed, e.work)) return false;
  return true;
}
