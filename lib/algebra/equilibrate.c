#include "algebra/matrix.h"
#include "algebra/noise.h"
#include "core/parallel.h"

// Marks with 1 the rows whose diagonal entry is noise. `size` holds the roots of the diagonal.
static void find_negligible(const struct matrix *m, const double *size, double *negligible) {
  for (int32_t r = 0; r < m->rows; r++)
    for (int32_t at = m->start[r]; at < m->start[r + 1]; at++) {
      const int32_t i = m->first_row + r, j = m->column[at];
      if (diagonal_is_negligible(m->value[at], size[i], size[j])) negligible[i] = 1;
      if (diagonal_is_negligible(m->value[at], size[j], size[i])) negligible[j] = 1;
    }
}

// For each row without a size, finds its largest entry. Given those as `raw`, it finds instead the
// largest entry divided by its column's size, leaving out noise and columns without a size.
static void measure_rows(const struct matrix *m, const double *size, const double *raw,
                         double *largest) {
  for (int32_t r = 0; r < m->rows; r++)
    for (int32_t at = m->start[r]; at < m->start[r + 1]; at++) {
      const int32_t ends[2] = {m->first_row + r, m->column[at]};
      const double entry = fabs(m->value[at]);
      for (int32_t k = 0; k < 2; k++) {
        const int32_t i = ends[k], j = ends[1 - k];
        if (size[i] > 0 || (raw && (size[j] == 0 || coupling_is_negligible(entry, raw[i]))))
          continue;
        largest[i] = fmax(largest[i], raw ? entry / size[j] : entry);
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
  measure_rows(m, size, NULL, raw);
  TRY(parallel_max(context, total, raw));
  measure_rows(m, size, raw, scaled);
  TRY(parallel_max(context, total, scaled));
  for (int64_t i = 0; i < total; i++) {
    const double chosen = size[i] > 0 ? size[i] : scaled[i] > 0 ? scaled[i] : sqrt(raw[i]);
    size[i] = chosen > 0 ? ldexp(1, -ilogb(chosen)) : 1; // a power of two rounds nothing
  }
  for (int32_t r = 0; r < m->rows; r++) {
    scale[r] = size[m->first_row + r];
    for (int32_t at = m->start[r]; at < m->start[r + 1]; at++)
      m->value[at] *= scale[r] * size[m->column[at]];
  }
  return M2D_OK;
}
