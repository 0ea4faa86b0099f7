// The dispersion chart of a sweep.
#include "modes.h"

#include "picture.h"
#include "plot.h"
#include "units.h"
#include <stdlib.h>
#include <string.h>

enum { MAX_CURVES = 24 };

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
                    ? number_of(step, o->unit ? "loss_db_per_m" : "loss_db_per_length", mode, REAL)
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
