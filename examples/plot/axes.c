// The scales of a panel: its coordinates and its colour bar.
#include "panel.h"

#include <math.h>
#include <stdio.h>

enum { MAX_TICKS = 12, TICK = 4, AXIS_GAP = 6, BAR_WIDTH = 14, BAR_STOPS = 8 };

struct ticks {
  int32_t count;
  double shares[MAX_TICKS]; // of the way from low to high
  char labels[MAX_TICKS][32];
};

// Multiples of 1, 2 or 5 times a power of ten, about `wanted` of them.
static struct ticks choose_ticks(double low, double high, double wanted) {
  const double rough = (high - low) / fmin(fmax(wanted, 1.5), 7);
  double step = pow(10, floor(log10(rough)));
  const double ratio = rough / step;
  step *= ratio > 7 ? 10 : ratio > 3.2 ? 5 : ratio > 1.4 ? 2 : 1;
  const int digits = (int)fmin(fmax(2 + log10(fmax(fabs(low), fabs(high)) / step), 4), 17);
  const double first = ceil(low / step - 1e-6);
  struct ticks ticks = {0};
  for (; ticks.count < MAX_TICKS; ticks.count++) {
    const double value = (first + ticks.count) * step;
    if (value > high + 1e-6 * step) break;
    ticks.shares[ticks.count] = (value - low) / (high - low);
    snprintf(ticks.labels[ticks.count], sizeof *ticks.labels, "%.*g", digits, value);
  }
  return ticks;
}

static void draw_line(cairo_t *cr, double x, double y, double dx, double dy) {
  pen_colour(cr, INK, 0.7);
  cairo_set_line_width(cr, 0.7);
  cairo_move_to(cr, x, y);
  cairo_rel_line_to(cr, dx, dy);
  cairo_stroke(cr);
}

void draw_axes(cairo_t *cr, const struct view *view) {
  const double *box = view->box, base = view->height + AXIS_GAP;
  const double width = (box[2] - box[0]) * view->scale, height = (box[3] - box[1]) * view->scale;
  const struct ticks xs = choose_ticks(box[0], box[2], width / 90);
  const struct ticks ys = choose_ticks(box[1], box[3], height / 90);
  draw_line(cr, 0, base, width, 0);
  draw_line(cr, -AXIS_GAP, 0, 0, height);
  for (int32_t k = 0; k < xs.count && (k == 0 || width > 60); k++) {
    draw_line(cr, xs.shares[k] * width, base, 0, TICK);
    pen_text(cr, xs.labels[k], xs.shares[k] * width, base + TICK + 9, 0.5, FONT_SIZE - 1, 64);
  }
  for (int32_t k = 0; k < ys.count && (k == 0 || height > 30); k++) {
    const double y = (1 - ys.shares[k]) * height, x = -AXIS_GAP - TICK;
    draw_line(cr, x, y, TICK, 0);
    pen_text(cr, ys.labels[k], x - 3, y, 1, FONT_SIZE - 1, MARGIN_LEFT + x - 6);
  }
}

// A point on the end of the bar says that the field goes beyond it.
static void trace_bar(cairo_t *cr, double x, double top, double bottom,
                      const struct colour_scale *scale) {
  const double point = scale->clipped ? BAR_WIDTH : 0;
  cairo_move_to(cr, x, top);
  cairo_line_to(cr, x + BAR_WIDTH / 2.0, top - point);
  cairo_line_to(cr, x + BAR_WIDTH, top);
  cairo_line_to(cr, x + BAR_WIDTH, bottom);
  cairo_line_to(cr, x + BAR_WIDTH / 2.0, bottom + (scale->low < 0 ? point : 0));
  cairo_line_to(cr, x, bottom);
  cairo_close_path(cr);
}

void draw_colour_bar(cairo_t *cr, const struct view *view, const struct colour_scale *scale,
                     const char *label) {
  const double x = view->width + KEY_GAP, top = scale->clipped ? BAR_WIDTH : 0;
  const double bottom = fmax(view->height, KEY_HEIGHT) - (scale->low < 0 ? top : 0);
  cairo_pattern_t *gradient = cairo_pattern_create_linear(0, bottom, 0, top);
  for (int32_t k = 0; k <= BAR_STOPS; k++) {
    const double position = (double)k / BAR_STOPS;
    const uint32_t c = colour_at(scale, position);
    cairo_pattern_add_color_stop_rgb(gradient, position, (c >> 16) / 255.0, (c >> 8 & 255) / 255.0,
                                     (c & 255) / 255.0);
  }
  trace_bar(cr, x, top, bottom, scale);
  cairo_set_source(cr, gradient);
  cairo_fill_preserve(cr);
  cairo_pattern_destroy(gradient);
  pen_colour(cr, INK, 1);
  cairo_set_line_width(cr, 0.7);
  cairo_stroke(cr);
  const struct ticks ticks = choose_ticks(scale->low, scale->high, (bottom - top) / 40);
  for (int32_t k = 0; k < ticks.count; k++) {
    const double y = bottom - ticks.shares[k] * (bottom - top);
    draw_line(cr, x + BAR_WIDTH, y, TICK, 0);
    pen_text(cr, ticks.labels[k], x + BAR_WIDTH + TICK + 3, y, 0, FONT_SIZE - 1, 64);
  }
  pen_text(cr, label, x, -14, 0, FONT_SIZE, MARGIN_RIGHT - KEY_GAP - 4);
}
