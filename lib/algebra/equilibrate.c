#include "algebra/matrix.h"
#include "core/parallel.h"

// Scaled by the diagonal, no entry of a definite matrix exceeds 1. One beyond this shows that the
// smaller of its two diagonal entries is negligible, and perhaps rounding noise in place of zero.
static const double largest_scaled_entry = 1e4;

// `size` holds the square roots of the diagonal. Sets `negligible` to 1 for such rows.
static void find_negligible(const struct matrix *m, const double *size, double *negligible) {
  for (int32_t r = 0; r < m->rows; r++)
    for (int32_t at = m->start[r]; at < m->start[r + 1]; at++) {
      const int32_t i = m->first_row + r, j = m->column[at];
      if (fabs(m->value[at]) <= largest_scaled_entry * size[i] * size[j]) continue;
      if (size[i] <= size[j]) negligible[i] = 1;
      if (size[j] <= size[i]) negligible[j] = 1;
    }
}

// For each row without a scale, the largest entry that it has in a scaled column. If there is none,
// the square root of its largest entry serves.
static void measure_rows(const struct matrix *m, const double *size, double *scaled, double *raw) {
  for (int32_t r = 0; r < m->rows; r++)
    for (int32_t at = m->start[r]; at < m->start[r + 1]; at++) {
      const int32_t ends[2] = {m->first_row + r, m->column[at]};
      for (int32_t k = 0; k < 2; k++) {
        const int32_t i = ends[k], j = ends[1 - k];
        if (size[i] > 0) continue;
        if (size[j] > 0) scaled[i] = fmax(scaled[i], fabs(m->value[at]) / size[j]);
        raw[i] = fmax(raw[i], sqrt(fabs(m->value[at])));
      }
    }
}

// Rows are scaled by their diagonal entry if it counts, then the others, such as multipliers, by
// their coupling to those.
m2d_status matrix_equilibrate(struct matrix *m, double *scale) {
  m2d_context *context = context_of(m);
  SCRATCH(scratch, context);
  double end = m->first_row + m->rows, *size = NULL;
  TRY(parallel_max(context, 1, &end));
  const int64_t total = (int64_t)end;
  NEW(&scratch, size, 4 * total);
  double *scaled = size + total, *raw = scaled + total, *negligible = raw + total;
  for (int32_t r = 0; r < m->rows; r++)
    for (int32_t at = m->start[r]; at < m->start[r + 1]; at++)
      if (m->column[at] == m->first_row + r) size[m->column[at]] = sqrt(fabs(m->value[at]));
  TRY(parallel_max(context, total, size));
  find_negligible(m, size, negligible);
  TRY(parallel_max(context, total, negligible));
  for (int64_t i = 0; i < total; i++)
    if (negligible[i] != 0) size[i] = 0;
  measure_rows(m, size, scaled, raw);
  TRY(parallel_max(context, 2 * total, scaled));
  for (int64_t i = 0; i < total; i++) {
    const double chosen = size[i] > 0 ? size[i] : scaled[i] > 0 ? scaled[i] : raw[i];
    size[i] = chosen > 0 ? ldexp(1, -ilogb(chosen)) : 1; // a power of two rounds nothing
  }
  for (int32_t r = 0; r < m->rows; r++) {
    scale[r] = size[m->first_row + r];
    for (int32_t at = m->start[r]; at < m->start[r + 1]; at++)
      m->value[at] *= scale[r] * size[m->column[at]];
  }
  return M2D_OK;
}
