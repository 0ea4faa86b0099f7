// A field as colours and arrows.
#include "edges.h"
#include "panel.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>

static const double ARROW_SPACING = 24;

// The mesh is left out if the cells are narrower than this on average.
static const double LEAST_CELL_WIDTH = 4;

static bool has_distinct_cells(const struct raster *raster) {
  double inside = 0, crossings = 0;
  for (size_t p = 1; p < raster_size(raster); p++) {
    inside += raster->cells[p] >= 0;
    crossings += raster->cells[p] != raster->cells[p - 1];
  }
  return inside > LEAST_CELL_WIDTH * RESOLUTION * crossings;
}

static uint32_t field_colour(const struct raster *raster, size_t pixel, const void *scale) {
  return colour_at(scale, colour_scale_position(scale, raster, pixel));
}

static double complex component(const struct raster *raster, size_t pixel, size_t index) {
  const double *value = raster_at(raster, pixel) + 2 * index;
  return value[0] + I * value[1];
}

// The factor that makes the real part of a vector field largest: 1 for a real field.
static double complex strongest_phase(const struct raster *raster) {
  double complex sum = 0;
  for (size_t p = 0; p < raster_size(raster); p++)
    for (size_t k = 0; k < 2; k++) sum += component(raster, p, k) * component(raster, p, k);
  return cexp(-0.5 * I * carg(sum));
}

// Points and directions in the plane of the drawing are complex numbers here.
static void draw_arrow(cairo_t *cr, double complex centre, double complex arrow) {
  const double complex tip = centre + arrow / 2, tail = centre - arrow / 2;
  const double complex head = arrow * fmin(0.45, 6 / cabs(arrow)), neck = tip - 0.7 * head;
  cairo_move_to(cr, creal(tail), cimag(tail));
  cairo_line_to(cr, creal(neck), cimag(neck));
  cairo_stroke(cr);
  const double complex corners[] = {tip, tip - head * (1 + 0.42 * I), tip - head * (1 - 0.42 * I)};
  for (int32_t k = 0; k < 3; k++) cairo_line_to(cr, creal(corners[k]), cimag(corners[k]));
  cairo_fill(cr);
}

// Lengths go with the square root of the field, so that weak parts still show their direction.
static void draw_arrows(cairo_t *cr, const struct view *view, const struct raster *raster,
                        const struct colour_scale *scale) {
  const int32_t columns = (int32_t)ceil(view->width / ARROW_SPACING / 2) * 2;
  const int32_t rows = (int32_t)fmax(2 * round(view->height / ARROW_SPACING / 2), 1);
  const double complex phase = strongest_phase(raster);
  cairo_set_line_width(cr, 1.1);
  for (int32_t j = 0; j < rows; j++)
    for (int32_t i = 0; i < columns; i++) {
      const double x = (i + 0.5) * view->width / columns, y = (j + 0.5) * view->height / rows;
      const size_t pixel = (size_t)(y * RESOLUTION) * raster->width + (size_t)(x * RESOLUTION);
      const double complex e = creal(phase * component(raster, pixel, 0)) -
                               I * creal(phase * component(raster, pixel, 1));
      const double strength = fmin(cabs(e) / scale->high, 1);
      if (strength < 0.02) continue;
      pen_colour(cr, colour_scale_position(scale, raster, pixel) > 0.6 ? INK : PAPER, 0.9);
      draw_arrow(cr, x + I * y, 0.8 * ARROW_SPACING * sqrt(strength) * e / cabs(e));
    }
}

static void draw_sampled(cairo_t *cr, const struct view *view, const struct plot_panel *panel,
                         const struct raster *raster, const struct colour_scale *scale) {
  cairo_surface_t *image = pen_image(raster, field_colour, scale);
  pen_paint(cr, image);
  cairo_surface_destroy(image);
  save_and_clip(cr, view);
  const uint32_t lines = scale->low < 0 ? INK : PAPER;
  pen_colour(cr, lines, 0.3);
  if (!panel->hide_mesh && has_distinct_cells(raster)) draw_interior_edges(cr, view);
  pen_colour(cr, lines, 0.85);
  draw_outline(cr, view);
  cairo_restore(cr);
  if (raster->components == 2) draw_arrows(cr, view, raster, scale);
  char modulus[64];
  snprintf(modulus, sizeof modulus, "|%s|", panel->label ? panel->label : "");
  const bool bars = panel->label && raster->components == 1 && !raster_is_real(raster, scale->high);
  draw_colour_bar(cr, view, scale, bars ? modulus : panel->label);
}

bool draw_field(cairo_t *cr, const struct view *view, const struct plot_panel *panel) {
  const struct view fine = view_magnified(view, RESOLUTION);
  struct raster raster;
  struct colour_scale scale;
  const bool sampled =
      raster_sample(&fine, panel->field, &raster) && colour_scale_fit(&raster, &scale);
  if (sampled) draw_sampled(cr, view, panel, &raster, &scale);
  raster_free(&raster);
  return sampled;
}
