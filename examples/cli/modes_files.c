// The table and the dispersion chart of a sweep.
#include "modes.h"

#include "launch.h"
#include "picture.h"
#include "plot.h"
#include "units.h"
#include <math.h>
#include <stdlib.h>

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
static void write_heading(FILE *csv, const json_t *regions, bool with_frequency) {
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
  if (with_frequency) fputs(",frequency_hz", csv);
  fputc('\n', csv);
}

static void write_number(FILE *csv, double value) {
  fputc(',', csv);
  if (!isnan(value)) fprintf(csv, "%.15g", value);
}

static void write_row(FILE *csv, const json_t *step, int32_t mode, bool with_frequency) {
  fprintf(csv, "%.15g,%d,%s", wavelength_of(step), mode + 1,
          json_string_value(entry_of(step, "kind", mode)));
  for (int32_t k = 0; k < COUNT_OF(columns); k++)
    write_number(csv, number_of(step, columns[k].key, mode, columns[k].part));
  const json_t *regions = json_object_get(step, "power_shares");
  for (size_t k = 0; k < json_array_size(regions); k++)
    write_number(csv, number_of(json_array_get(regions, k), "shares", mode, REAL));
  if (with_frequency) write_number(csv, frequency_of(step));
  fputc('\n', csv);
}

outcome write_csv(const struct run *run, const json_t *steps) {
  char *bytes = NULL;
  size_t size = 0;
  FILE *csv = open_memstream(&bytes, &size);
  const bool with_frequency = run->options->frequency.count > 0;
  if (csv) {
    write_heading(csv, json_object_get(json_array_get(steps, 0), "power_shares"), with_frequency);
    for (size_t step = 0; step < json_array_size(steps); step++)
      for (int32_t mode = 0; mode < run->options->count; mode++)
        write_row(csv, json_array_get(steps, step), mode, with_frequency);
  }
  outcome result = agree(csv && fclose(csv) == 0 ? SUCCESS : complain(FAILURE, "out of memory"));
  if (result == SUCCESS)
    result = check(m2d_write_file(run->context, run->options->csv, (int64_t)size, bytes));
  free(bytes);
  return result;
}

// `values` has room for the wavelengths and for one curve per mode. Below cut-off a curve goes on
// as -Im n_eff, as is the custom.
static bool draw_curves(const struct options *o, const json_t *steps, int32_t modes,
                        double *values) {
  const int32_t count = (int32_t)json_array_size(steps);
  struct plot_series series[MAX_CURVES];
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
      curve[k] = im == 0 ? re : -im;
      cut_off |= im != 0;
    }
    snprintf(names[mode], sizeof *names, "mode %d", mode + 1);
    series[mode] = (struct plot_series){names[mode], count, values, curve,
                                        count > 40 ? PLOT_LINE : PLOT_LINE_AND_POINTS};
  }
  snprintf(x_label, sizeof x_label, "%s%s%s", o->frequency.count ? "frequency" : "wavelength",
           unit ? " in " : "", unit ? unit : "");
  const struct plot_chart chart = {.title = input_title(o),
                                   .x_label = x_label,
                                   .y_label =
                                       cut_off ? "n_eff, or -Im n_eff below cut-off" : "n_eff",
                                   .series_count = modes,
                                   .series = series};
  return plot_charts(o->plot, 1, &chart);
}

outcome draw_dispersion(const struct run *run, const json_t *steps) {
  if (!run->leads) return SUCCESS;
  const int32_t modes = run->options->count < MAX_CURVES ? run->options->count : MAX_CURVES;
  if (modes < run->options->count) warn("the chart shows the first %d modes", modes);
  double *values = calloc((modes + 1) * json_array_size(steps), sizeof *values);
  if (!values) return complain(FAILURE, "out of memory");
  const bool drawn = draw_curves(run->options, steps, modes, values);
  free(values);
  return check_drawn(drawn);
}
