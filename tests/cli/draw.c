// Draws known pictures for test_pictures.py:
//   draw chart FILE TEXT   two charts, with TEXT wherever a chart has text
//   draw POWER FILE TEXT   the field r^POWER (x, y) / r on the L-shape, with TEXT as its title
//   draw census PNG RGB    prints the share of opaque pixels, that of one colour, and the last
//   pixel
#include "plot.h"

#include <cairo.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool draw_charts(const char *path, const char *text) {
  const double x[] = {10, 100, 1000, 1e4, 1e5}, falling[] = {0.3, 0.1, 0.03, 0.01, 0.003};
  const double gaps[] = {0.1, 0.01, NAN, 1e-4, 0}, flat[] = {2, 2, 2, 2, 2};
  const struct plot_series series[] = {{text, 5, x, falling, PLOT_LINE_AND_POINTS},
                                       {"gaps", 5, x, gaps, PLOT_LINE_AND_POINTS},
                                       {"empty", 0, NULL, NULL, PLOT_DASHED},
                                       {"flat", 5, x, flat, PLOT_LINE}};
  const struct plot_slope slopes[] = {{-0.5, 0, NULL}, {-1, 1, text}};
  const struct plot_chart charts[] = {{text, text, text, true, true, 3, series, 2, slopes},
                                      {.series_count = 1, .series = series + 3}};
  return plot_charts(path, 2, charts);
}

static int32_t radial(int32_t count, const double *xy, int32_t region, double *values,
                      void *power) {
  (void)region;
  for (int32_t k = 0; k < count; k++, xy += 2, values += 4) {
    const double factor = pow(hypot(xy[0], xy[1]), *(double *)power - 1);
    values[0] = factor * xy[0];
    values[2] = factor * xy[1];
  }
  return 0;
}

static bool draw_field(const char *path, const char *text, double power) {
  m2d_context *context = NULL;
  struct plot_panel panel = {.title = text, .label = text, .hide_mesh = true};
  const bool drawn = !m2d_context_create(&context) &&
                     !m2d_mesh_create_domain(context, "lshape", 2, M2D_TRIANGLE, &panel.mesh) &&
                     !m2d_field_create_callback(context, 2, radial, &power, &panel.field) &&
                     plot_panels(path, 1, &panel);
  m2d_field_destroy(&panel.field);
  m2d_mesh_destroy(&panel.mesh);
  m2d_context_destroy(&context);
  return drawn;
}

static bool take_census(const char *path, uint32_t colour) {
  cairo_surface_t *image = cairo_image_surface_create_from_png(path);
  const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(image);
  const int count = cairo_image_surface_get_width(image) * cairo_image_surface_get_height(image);
  double opaque = 0, coloured = 0;
  for (int k = 0; k < count; k++) {
    opaque += pixels[k] >> 24 == 255;
    coloured += pixels[k] == (0xFF000000 | colour);
  }
  if (count) printf("%g %g %u\n", opaque / count, coloured / count, pixels[count - 1]);
  cairo_surface_destroy(image);
  return count > 0;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  if (!strcmp(argv[1], "census")) return !take_census(argv[2], strtoul(argv[3], NULL, 16));
  const bool drawn = strcmp(argv[1], "chart") ? draw_field(argv[2], argv[3], strtod(argv[1], NULL))
                                              : draw_charts(argv[2], argv[3]);
  if (!drawn) fprintf(stderr, "%s\n", plot_message());
  return !drawn;
}
