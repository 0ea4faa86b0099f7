// The table and the dispersion chart of a sweep.
#include "modes.h"

#include "files.h"
#include "picture.h"
#include "plot.h"
#include "units.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REAL = -1, MAX_CURVES = 24 };

static const struct column {
  const char *heading, *key;
  int32_t part; // of a complex value
} columns[] = {
    {"n_eff_re", "n_eff", 0},
    {"n_eff_im", "n_eff", 1},
    {"beta_re", "beta", 0},
    {"beta_im", "beta", 1},
    {"group_index_re", "group_index", 0},
    {"group_index_im", "group_index", 1},
    {"te_fraction", "te_fraction", REAL},
    {"ez_fraction", "ez_fraction", REAL},
    {"effective_area", "effective_area", REAL},
    {"error_estimate", "error_estimates", REAL},
};

// These follow the power shares and the frequency. The second of each pair takes the place of the
// first if there is a unit.
static const char *const last_columns[][2] = {{"loss_db_per_length", "loss_db_per_m"},
                                              {"loss_error_estimates", "loss_error_estimates"},
                                              {"dispersion", "dispersion_ps_per_nm_km"}};

struct table {
  const struct options *options;
  const json_t *steps;
};

static const json_t *entry_of(const json_t *object, const char *key, int32_t mode) {
  return json_array_get(json_object_get(object, key), mode);
}

// NAN if the report has none.
static double number_of(const json_t *object, const char *key, int32_t mode, int32_t part) {
  const json_t *entry = entry_of(object, key, mode);
  if (part != REAL) entry = json_array_get(entry, part);
  return json_is_number(entry) ? json_number_value(entry) : NAN;
}

static double wavelength_of(const json_t *step) {
  return json_number_value(json_object_get(step, "wavelength"));
}

static double frequency_of(const json_t *step) {
  return json_number_value(json_object_get(step, "frequency_hz"));
}

// A region's name is quoted and never begins a cell, so no spreadsheet takes it for a formula.
static void write_heading(FILE *csv, const json_t *regions, const struct options *o) {
  fputs("wavelength,mode,kind", csv);
  for (int32_t k = 0; k < COUNT_OF(columns); k++) fprintf(csv, ",%s", columns[k].heading);
  for (size_t k = 0; k < json_array_size(regions); k++) {
    const json_t *region = json_array_get(regions, k);
    const char *name = json_string_value(json_object_get(region, "name"));
    fputs(",\"power_", csv);
    if (!name || !*name)
      fprintf(csv, "%d", (int)json_integer_value(json_object_get(region, "number")));
    for (const char *c = name; c && *c; c++) {
      if (*c == '"') fputc('"', csv);
      fputc(*c, csv);
    }
    fputc('"', csv);
  }
  if (o->frequency.count) fputs(",frequency_hz", csv);
  for (int32_t k = 0; k < COUNT_OF(last_columns); k++)
    fprintf(csv, ",%s", last_columns[k][o->unit != NULL]);
  fputc('\n', csv);
}

static void write_number(FILE *csv, double value) {
  fputc(',', csv);
  if (!isnan(value)) fprintf(csv, "%.15g", value);
}

static void write_row(FILE *csv, const json_t *step, int32_t mode, const struct options *o) {
  fprintf(csv, "%.15g,%d,%s", wavelength_of(step), mode + 1,
          json_string_value(entry_of(step, "kind", mode)));
  for (int32_t k = 0; k < COUNT_OF(columns); k++)
    write_number(csv, number_of(step, columns[k].key, mode, columns[k].part));
  const json_t *regions = json_object_get(step, "power_shares");
  for (size_t k = 0; k < json_array_size(regions); k++)
    write_number(csv, number_of(json_array_get(regions, k), "shares", mode, REAL));
  if (o->frequency.count) write_number(csv, frequency_of(step));
  for (int32_t k = 0; k < COUNT_OF(last_columns); k++)
    write_number(csv, number_of(step, last_columns[k][o->unit != NULL], mode, REAL));
  fputc('\n', csv);
}

static void print_table(FILE *csv, const void *user) {
  const struct table *t = user;
  write_heading(csv, json_object_get(json_array_get(t->steps, 0), "power_shares"), t->options);
  for (size_t step = 0; step < json_array_size(t->steps); step++)
    for (int32_t mode = 0; mode < t->options->count; mode++)
      write_row(csv, json_array_get(t->steps, step), mode, t->options);
}

outcome write_csv(const struct run *run, const json_t *steps) {
  return write_text(run, run->options->csv, print_table, &(struct table){run->options, steps});
}

static bool propagates(const json_t *step, int32_t mode) {
  return !strcmp(json_string_value(entry_of(step, "kind", mode)), "propagating");
}

// Fills one curve per mode. Returns whether any has a loss to show.
static bool list_losses(const struct options *o, const json_t *steps, int32_t modes,
                        double *curves) {
  bool lossy = false;
  for (int32_t mode = 0; mode < modes; mode++)
    for (size_t k = 0; k < json_array_size(steps); k++, curves++) {
      const json_t *step = json_array_get(steps, k);
      *curves = propagates(step, mode)
                    ? number_of(step, last_columns[0][o->unit != NULL], mode, REAL)
                    : NAN;
      lossy |= *curves > 0;
    }
  return lossy;
}

// `values` has room for the wavelengths and for two curves per mode. Below cut-off a curve goes on
// as -Im n_eff, as is the custom.
static bool draw_curves(const struct options *o, const json_t *steps, int32_t modes,
                        double *values) {
  const int32_t count = (int32_t)json_array_size(steps);
  struct plot_series series[MAX_CURVES], losses[MAX_CURVES];
  char names[MAX_CURVES][24], x_label[32];
  bool cut_off = false;
  double hertz = 1;
  const char *unit = o->frequency.count
                         ? frequency_unit(fmax(o->frequency.first, o->frequency.last), &hertz)
                         : o->unit;
  for (int32_t k = 0; k < count; k++) {
    const json_t *step = json_array_get(steps, k);
    values[k] = o->frequency.count ? frequency_of(step) / hertz : wavelength_of(step);
  }
  for (int32_t mode = 0; mode < modes; mode++) {
    double *curve = values + (size_t)(mode + 1) * count;
    for (int32_t k = 0; k < count; k++) {
      const double re = number_of(json_array_get(steps, k), "n_eff", mode, 0);
      const double im = number_of(json_array_get(steps, k), "n_eff", mode, 1);
      curve[k] = propagates(json_array_get(steps, k), mode) ? re : -im;
      cut_off |= curve[k] < 0;
    }
    snprintf(names[mode], sizeof *names, "mode %d", mode + 1);
    series[mode] = (struct plot_series){names[mode], count, values, curve,
                                        count > 40 ? PLOT_LINE : PLOT_LINE_AND_POINTS};
    losses[mode] = series[mode];
    losses[mode].y += (size_t)modes * count;
  }
  snprintf(x_label, sizeof x_label, "%s%s%s", o->frequency.count ? "frequency" : "wavelength",
           unit ? " in " : "", unit ? unit : "");
  const struct plot_chart chart = {.title = input_title(o),
                                   .x_label = x_label,
                                   .y_label =
                                       cut_off ? "n_eff, or -Im n_eff below cut-off" : "n_eff",
                                   .series_count = modes,
                                   .series = series};
  struct plot_chart charts[2] = {chart, chart};
  charts[1].y_label = o->unit ? "loss in dB/m" : "loss in dB per length";
  charts[1].log_y = true;
  charts[1].series = losses;
  return plot_charts(
      o->plot, 1 + list_losses(o, steps, modes, values + (size_t)(modes + 1) * count), charts);
}

outcome draw_dispersion(const struct run *run, const json_t *steps) {
  if (!run->leads) return SUCCESS;
  const int32_t modes = run->options->count < MAX_CURVES ? run->options->count : MAX_CURVES;
  if (modes < run->options->count) warn("the chart shows the first %d modes", modes);
  double *values = calloc((2 * modes + 1) * json_array_size(steps), sizeof *values);
  if (!values) return complain(FAILURE, "out of memory");
  const bool drawn = draw_curves(run->options, steps, modes, values);
  free(values);
  return check_drawn(drawn);
}
