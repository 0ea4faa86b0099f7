// A material from measured values of n and k.
#include "problem/dispersion.h"

#include <stdlib.h>
#include <string.h>

// A table holds this far beyond its ends, so that a derivative can be taken there.
static const double overhang = 1e-3;

// A cubic between each two rows, with these slopes at the rows.
struct interpolant {
  int32_t count;
  double (*rows)[2], *slopes;
};

struct index_table {
  const char *name;
  struct interpolant n, k;
};

static double width_of(const struct interpolant *f, int32_t i) {
  return f->rows[i + 1][0] - f->rows[i][0];
}

static double secant_of(const struct interpolant *f, int32_t i) {
  return (f->rows[i + 1][1] - f->rows[i][1]) / width_of(f, i);
}

// That of the polynomial through the four rows at one end, or through all if there are fewer.
static double end_slope(const struct interpolant *f, bool last) {
  const int32_t n = MIN_OF(f->count, 4), first = last ? f->count - 1 : 0, step = last ? -1 : 1;
  double x[4], differences[4], slope = 0, product = 1;
  for (int32_t i = 0; i < n; i++) {
    x[i] = f->rows[first + step * i][0];
    differences[i] = f->rows[first + step * i][1];
  }
  for (int32_t order = 1; order < n; order++) {
    for (int32_t i = n - 1; i >= order; i--)
      differences[i] = (differences[i] - differences[i - 1]) / (x[i] - x[i - order]);
    slope += product * differences[order];
    product *= x[0] - x[order];
  }
  return slope;
}

// The spline, whose curvature is continuous, so that the group index is smooth. Its tridiagonal
// system is solved by elimination.
static m2d_status fit_spline(struct interpolant *f, m2d_context *context) {
  SCRATCH(scratch, context);
  double *upper = NULL;
  NEW(&scratch, upper, f->count);
  f->slopes[0] = end_slope(f, false);
  f->slopes[f->count - 1] = end_slope(f, true);
  for (int32_t i = 1; i < f->count - 1; i++) {
    const double before = width_of(f, i - 1), after = width_of(f, i);
    const double pivot = 2 * (before + after) - after * upper[i - 1];
    upper[i] = before / pivot;
    f->slopes[i] =
        (3 * (after * secant_of(f, i - 1) + before * secant_of(f, i)) - after * f->slopes[i - 1]) /
        pivot;
  }
  for (int32_t i = f->count - 2; i > 0; i--) f->slopes[i] -= upper[i] * f->slopes[i + 1];
  return M2D_OK;
}

// Limits the slopes, so that a cubic between two values of one sign keeps that sign: a spline would
// swing from loss to gain beside an absorption edge.
static void keep_signs(struct interpolant *f) {
  for (int32_t i = 0; i < f->count; i++) {
    const double value = f->rows[i][1], sign = copysign(1, value);
    double slope = sign * f->slopes[i];
    if (i > 0) slope = fmin(slope, 3 * fabs(value) / width_of(f, i - 1));
    if (i < f->count - 1) slope = fmax(slope, -3 * fabs(value) / width_of(f, i));
    f->slopes[i] = sign * slope;
  }
  // Nor may it bulge between two zeros, or end on one with a slope.
  for (int32_t i = 0; i < f->count; i++)
    if (f->rows[i][1] == 0) f->slopes[i] = 0;
}

static int compare_rows(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

// Rows of one wavelength are averaged.
static m2d_status interpolate(struct arena *arena, const char *name, struct measurements given,
                              struct interpolant *f) {
  NEW(arena, f->rows, given.count);
  NEW(arena, f->slopes, given.count);
  for (int32_t i = 0; i < given.count; i++)
    REQUIRE(arena->context, given.rows[i][0] > 0 && isfinite(given.rows[i][0] + given.rows[i][1]),
            "%s needs positive wavelengths and finite values, not %g and %g", name,
            given.rows[i][0], given.rows[i][1]);
  if (given.count <= 0) return M2D_OK;
  memcpy(f->rows, given.rows, (size_t)given.count * sizeof *f->rows);
  qsort(f->rows, (size_t)given.count, sizeof *f->rows, compare_rows);
  for (int32_t i = 0; i < given.count; i++) {
    const bool repeated = f->count > 0 && f->rows[f->count - 1][0] == f->rows[i][0];
    const double row[2] = {f->rows[i][0], repeated ? (f->rows[f->count - 1][1] + f->rows[i][1]) / 2
                                                   : f->rows[i][1]};
    f->count += !repeated;
    memcpy(f->rows[f->count - 1], row, sizeof row);
  }
  TRY(fit_spline(f, arena->context));
  keep_signs(f);
  return M2D_OK;
}

static m2d_status look_up(const m2d_dispersion *self, const struct interpolant *f, char symbol,
                          double x, double *value) {
  const double first = f->rows[0][0], last = f->rows[f->count - 1][0];
  if (x < first * (1 - overhang) || x > last * (1 + overhang))
    return FAIL(context_of(self), M2D_ERROR_MATERIAL,
                "%s has %c from %.6g to %.6g micrometres, and not at %.6g; check the wavelength "
                "and the mesh's unit",
                ((const struct index_table *)self->data)->name, symbol, first, last, x);
  *value = f->rows[0][1];
  if (f->count == 1) return M2D_OK;
  int32_t i = 0;
  for (int32_t end = f->count - 1; end - i > 1;)
    *(x < f->rows[(i + end) / 2][0] ? &end : &i) = (i + end) / 2;
  const double h = width_of(f, i), t = (x - f->rows[i][0]) / h, secant = secant_of(f, i);
  *value = f->rows[i][1] + h * t *
                               (secant + (1 - t) * ((1 - t) * (f->slopes[i] - secant) -
                                                    t * (f->slopes[i + 1] - secant)));
  return M2D_OK;
}

static m2d_status tabulated(const m2d_dispersion *self, double wavelength, double complex *eps) {
  const struct index_table *table = self->data;
  double n = 0, k = 0;
  TRY(look_up(self, &table->n, 'n', wavelength, &n));
  if (table->k.count > 0) TRY(look_up(self, &table->k, 'k', wavelength, &k));
  *eps = (n + k * I) * (n + k * I);
  return M2D_OK;
}

m2d_status dispersion_from_measurements(m2d_context *context, const char *name,
                                        struct measurements n, struct measurements k,
                                        double micrometre, m2d_dispersion **out) {
  AUTO m2d_dispersion *self = NULL;
  struct index_table *table = NULL;
  TRY(dispersion_allocate(context, micrometre, &self));
  NEW(arena_of(self), table, 1);
  TRY(arena_copy_text(arena_of(self), name, &table->name));
  for (int32_t i = 0; i < n.count; i++)
    if (n.rows[i][1] < 0)
      return FAIL(context, M2D_ERROR_MATERIAL, "%s has the negative index %g", name, n.rows[i][1]);
  TRY(interpolate(arena_of(self), name, n, &table->n));
  TRY(interpolate(arena_of(self), name, k, &table->k));
  self->law = tabulated;
  self->data = table;
  *out = retain(self);
  return M2D_OK;
}

m2d_status m2d_dispersion_create_table(m2d_context *context, int32_t count, const double *rows,
                                       double micrometre, m2d_dispersion **dispersion) {
  HAND_OUT(context, dispersion);
  IN_RANGE(context, count, 1, INT32_MAX);
  NOT_NULL(context, rows);
  SCRATCH(scratch, context);
  struct measurements columns[2] = {{.count = count}, {.count = count}};
  for (int32_t c = 0; c < 2; c++) {
    NEW(&scratch, columns[c].rows, count);
    for (int64_t i = 0; i < count; i++) {
      columns[c].rows[i][0] = rows[3 * i];
      columns[c].rows[i][1] = rows[3 * i + 1 + c];
    }
  }
  return dispersion_from_measurements(context, "the table", columns[0], columns[1], micrometre,
                                      dispersion);
}
