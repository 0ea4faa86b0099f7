#include "picture.h"

#include "plot.h"
#include "units.h"
#include <math.h>
#include <string.h>

enum { MAX_PANELS = 24, TITLE_SIZE = 128 };

struct sheet {
  struct plot_panel panels[MAX_PANELS];
  char titles[MAX_PANELS][TITLE_SIZE];
};

outcome check_drawn(bool drawn) {
  return drawn ? SUCCESS : complain(FAILURE, "%s", plot_message());
}

const char *input_title(const struct options *options) {
  const char *slash = strrchr(options->input, '/');
  return slash ? slash + 1 : options->input;
}

static const double *window_of(const struct options *o) {
  return isnan(o->window[0]) ? NULL : o->window;
}

static void free_sheet(struct sheet *sheet) {
  for (int32_t k = 0; k < MAX_PANELS; k++) m2d_field_destroy(&sheet->panels[k].field);
}

// Leaves the text empty without --unit, or if omega is not real.
static void write_frequency(const struct options *o, const double omega2[2], char *text,
                            size_t size) {
  const bool guided = o->command == MODES;
  if (!o->unit || (!guided && (omega2[0] < 0 || omega2[1] != 0))) return;
  const double hertz =
      frequency_in_hz(o->unit, guided ? 2 * M_PI / o->wavelength.first : sqrt(omega2[0]));
  double multiple = 1;
  const char *unit = frequency_unit(hertz, &multiple);
  snprintf(text, size, ", %.6g %s", hertz / multiple, unit);
}

static outcome write_title(const struct run *run, const m2d_result *result, int32_t index,
                           char title[TITLE_SIZE]) {
  const enum command command = run->options->command;
  double value[2];
  int32_t suspect = 0;
  CALL(command == MODES ? m2d_result_get_named_value(result, index, "n_eff", value)
                        : m2d_result_get_eigenvalue(result, index, value));
  CALL(m2d_result_get_suspect(result, index, &suspect, NULL));
  char mode[24] = "", imaginary[24] = "", frequency[32] = "";
  write_frequency(run->options, value, frequency, sizeof frequency);
  if (command != SOLVE) snprintf(mode, sizeof mode, "mode %d: ", index + 1);
  if (value[1] != 0) snprintf(imaginary, sizeof imaginary, "%+.7gi", value[1]);
  snprintf(title, TITLE_SIZE, "%s%s = %.7g%s%s%s", mode,
           command == MODES ? "n_eff" : "\u03C9\u00B2", value[0], imaginary, frequency,
           suspect ? " (suspect)" : "");
  return SUCCESS;
}

static outcome draw_fields(const struct run *run, const m2d_result *result) {
  const struct options *o = run->options;
  __attribute__((cleanup(free_sheet))) struct sheet sheet = {0};
  OWNED(mesh) mesh = NULL;
  int32_t count = 0;
  CALL(m2d_result_get_mesh(result, &mesh));
  CALL(m2d_result_get_count(result, &count));
  if (count > MAX_PANELS) {
    warn("the picture shows the first %d of %d modes; choose others with --target", MAX_PANELS,
         count);
    count = MAX_PANELS;
  }
  const char *label = o->command == MODES ? "|Et|" : o->out_of_plane ? "Ez" : "|E|";
  for (int32_t k = 0; k < count; k++) {
    sheet.panels[k] = (struct plot_panel){.title = sheet.titles[k],
                                          .mesh = mesh,
                                          .label = label,
                                          .window = window_of(o),
                                          .zoom = o->command == MODES};
    TRY(write_title(run, result, k, sheet.titles[k]));
    CALL(m2d_result_get_field(result, k, &sheet.panels[k].field));
  }
  if (!isnan(o->plane_wave)) {
    sheet.panels[count] = (struct plot_panel){
        .title = "the scattered part", .mesh = mesh, .label = label, .window = window_of(o)};
    CALL(m2d_result_get_named_field(result, 0, "scattered", &sheet.panels[count++].field));
  }
  return check_drawn(plot_panels(o->plot, count, sheet.panels));
}

outcome draw_picture(const struct run *run, const m2d_result *result) {
  if (result) return draw_fields(run, result);
  const struct plot_panel panel = {
      .title = input_title(run->options), .mesh = run->mesh, .window = window_of(run->options)};
  return check_drawn(plot_panels(run->options->plot, 1, &panel));
}
