#include "study/waveguide/history.h"

// A group index errs by about so many times the estimate for n_eff, and at least by this.
static const double error_gain = 3, least_error = 1e-9;
enum { STENCIL = 5 }; // wavelengths that a polynomial is laid through

m2d_status history_add(struct history *history, struct arena *arena, double wavelength,
                       const m2d_result *result) {
  struct history_row row = {.wavelength = wavelength};
  NEW(arena, row.group_indices, result->count);
  NEW(arena, row.errors, result->count);
  for (int32_t k = 0; k < result->count; k++) {
    TRY(m2d_result_get_named_value(result, k, "group_index", (double *)&row.group_indices[k]));
    row.errors[k] =
        cabs(row.group_indices[k]) * fmax(error_gain * result->modes[k].error, least_error);
  }
  GROW(arena, history->rows, history->steps);
  row.lines = retain(result->lines);
  history->rows[history->steps++] = row;
  return M2D_OK;
}

void history_release(const struct history *history) {
  for (int32_t k = 0; k < history->steps; k++) release(history->rows[k].lines);
}

// The row nearest nodes[0] whose wavelength is none of the nodes', or NULL.
static const struct history_row *next_nearest(const struct history *history, int32_t count,
                                              const double *nodes) {
  const struct history_row *best = NULL;
  for (const struct history_row *row = history->rows; row < history->rows + history->steps; row++) {
    bool taken = false;
    for (int32_t i = 0; i < count; i++) taken |= row->wavelength == nodes[i];
    if (!taken && (!best || fabs(row->wavelength - nodes[0]) < fabs(best->wavelength - nodes[0])))
      best = row;
  }
  return best;
}

// Each further node adds a term of Newton's series, and the last one stands for the error. The
// nodes' own errors count over their distances.
m2d_status history_slope(const struct history *history, m2d_context *context, int32_t step,
                         int32_t mode, double complex *slope, double *error) {
  double nodes[STENCIL] = {history->rows[step].wavelength}, product = 1;
  double complex differences[STENCIL] = {history->rows[step].group_indices[mode]};
  double noise = 0;
  int32_t n = 1;
  *slope = 0;
  for (const struct history_row *row; n < STENCIL && (row = next_nearest(history, n, nodes)); n++) {
    nodes[n] = row->wavelength;
    differences[n] = row->group_indices[mode];
    for (int32_t i = 0; i < n; i++)
      differences[n] = (differences[n] - differences[i]) / (nodes[n] - nodes[i]);
    *slope += product * differences[n];
    noise += (row->errors[mode] + history->rows[step].errors[mode]) / fabs(nodes[n] - nodes[0]);
    *error = n > 1 ? cabs(product * differences[n]) + noise : HUGE_VAL;
    product *= nodes[0] - nodes[n];
  }
  if (n > 1) return M2D_OK;
  return FAIL(context, M2D_ERROR_NOT_FOUND,
              "the dispersion needs steps at two wavelengths or more");
}
