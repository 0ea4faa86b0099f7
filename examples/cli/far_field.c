#include "far_field.h"

#include "files.h"
#include "picture.h"
#include "plot.h"
#include "report.h"
#include "text.h"
#include <math.h>

enum { DIRECTIONS = 360 }; // one per degree

struct pattern {
  double degrees[DIRECTIONS + 1], amplitudes[DIRECTIONS + 1][2], widths[DIRECTIONS + 1];
};

// The last direction repeats the first, to close the curve.
static m2d_status find_pattern(const m2d_result *result, struct pattern *p) {
  double angles[DIRECTIONS + 1];
  for (int32_t k = 0; k <= DIRECTIONS; k++) {
    p->degrees[k] = 360.0 * k / DIRECTIONS;
    angles[k] = 2 * M_PI * k / DIRECTIONS;
  }
  return m2d_result_get_far_field(result, DIRECTIONS + 1, angles, p->amplitudes[0], p->widths);
}

static void report_widths(struct run *run, const m2d_result *result) {
  static const char *const kinds[] = {"scattering", "absorption", "extinction", "backward"};
  const char *unit = run->options->unit;
  for (int32_t k = 0; k < COUNT_OF(kinds); k++) {
    char key[32];
    double value[2];
    snprintf(key, sizeof key, "%s_width", kinds[k]);
    if (m2d_result_get_named_value(result, 0, key, value) != M2D_OK) return;
    report_set(run, key, json_finite(value[0]));
    fprintf(run->text, "%-10s width  %#.11g%s%s\n", kinds[k], value[0], unit ? " " : "",
            unit ? unit : "");
  }
}

outcome report_far_field(struct run *run, const m2d_result *result) {
  struct pattern p;
  report_widths(run, result);
  if (!run->options->json || find_pattern(result, &p) != M2D_OK) return SUCCESS;
  json_t *degrees = json_array(), *amplitudes = json_array(), *widths = json_array();
  for (int32_t k = 0; k < DIRECTIONS; k++) {
    json_array_append_new(degrees, json_real(p.degrees[k]));
    json_array_append_new(amplitudes, json_pair(p.amplitudes[k]));
    json_array_append_new(widths, json_finite(p.widths[k]));
  }
  report_set(
      run, "far_field",
      json_pack("{so so so}", "degrees", degrees, "amplitudes", amplitudes, "widths", widths));
  return SUCCESS;
}

static void print_rows(FILE *csv, const void *pattern) {
  const struct pattern *p = pattern;
  fputs("degrees,amplitude_re,amplitude_im,width\n", csv);
  for (int32_t k = 0; k < DIRECTIONS; k++)
    fprintf(csv, "%.15g,%.15g,%.15g,%.15g\n", p->degrees[k], p->amplitudes[k][0],
            p->amplitudes[k][1], p->widths[k]);
}

outcome write_far_field(const struct run *run, const m2d_result *result) {
  const struct options *o = run->options;
  struct pattern p;
  CALL(find_pattern(result, &p));
  if (has_extension(o->far_field, ".csv")) return write_text(run, o->far_field, print_rows, &p);
  if (!run->leads) return SUCCESS;
  const struct plot_series series = {isnan(o->plane_wave) ? "2 pi r |E|^2" : "scattering width",
                                     DIRECTIONS + 1, p.degrees, p.widths, PLOT_LINE};
  const struct plot_chart chart = {
      .title = input_title(o), .polar = true, .series_count = 1, .series = &series};
  return check_drawn(plot_charts(o->far_field, 1, &chart));
}
