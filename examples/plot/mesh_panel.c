// A mesh with its regions and curves.
#include "edges.h"
#include "output.h"
#include "panel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// The edges of a larger mesh go into the image, which keeps an SVG small.
enum { MOST_CELLS_AS_LINES = 10000, LEGEND_LINE = 16 };

struct group {
  int32_t dimension, number, count;
  const char *name;
  const int32_t *members;
};

static struct group group_of(const struct view *view, int32_t index) {
  struct group g = {0};
  m2d_mesh_get_group(view->mesh, index, &g.dimension, &g.number, &g.name, &g.count, &g.members);
  return g;
}

static uint32_t tint(int32_t index) { return colour_mix(colour_of_group(index), PAPER, 0.75); }

static uint32_t cell_colour(const struct raster *raster, size_t pixel, const void *colours) {
  return ((const uint32_t *)colours)[raster->cells[pixel]];
}

// Cells too small for their edges to be drawn are darkened instead.
static void colour_cells(const struct view *view, int32_t group_count, uint32_t *colours) {
  for (int32_t cell = 0; cell < view->cell_count; cell++) colours[cell] = 0xF4F4F4;
  for (int32_t index = 0; index < group_count; index++) {
    const struct group g = group_of(view, index);
    for (int32_t k = 0; g.dimension == 2 && k < g.count; k++) colours[g.members[k]] = tint(index);
  }
  for (int32_t cell = 0; cell < view->cell_count; cell++) {
    struct cell_outline o;
    view_outline(view, cell, &o);
    int32_t undrawn = 0;
    for (int32_t k = 0; k < o.corner_count; k++) {
      const double *a = o.corners[k], *b = o.corners[(k + 1) % o.corner_count];
      undrawn += hypot(b[0] - a[0], b[1] - a[1]) < SHORTEST_EDGE;
    }
    if (undrawn > 1)
      colours[cell] = colour_mix(colours[cell], INK, 0.55 * undrawn / o.corner_count);
  }
}

static void draw_cells(cairo_t *cr, const struct view *view, cairo_surface_t *image) {
  const bool as_lines = view->cell_count <= MOST_CELLS_AS_LINES;
  if (!as_lines) {
    cairo_t *on_image = cairo_create(image);
    cairo_scale(on_image, RESOLUTION, RESOLUTION);
    pen_colour(on_image, INK, 0.85);
    draw_interior_edges(on_image, view);
    cairo_destroy(on_image);
  }
  pen_paint(cr, image);
  pen_colour(cr, INK, 0.85);
  if (as_lines) draw_interior_edges(cr, view);
  draw_outline(cr, view);
}

static void draw_curves(cairo_t *cr, const struct view *view, int32_t group_count) {
  cairo_set_line_width(cr, 2.4);
  for (int32_t index = 0; index < group_count; index++) {
    const struct group g = group_of(view, index);
    pen_colour(cr, colour_of_group(index), 1);
    if (g.dimension == 1) draw_edges(cr, view, g.count, g.members);
  }
}

static void draw_legend(cairo_t *cr, const struct view *view, int32_t group_count) {
  const int32_t lines = (int32_t)(fmax(view->height, KEY_HEIGHT) / LEGEND_LINE);
  const int32_t shown = group_count <= lines ? group_count : lines - 1;
  const double x = view->width + KEY_GAP, room = MARGIN_RIGHT - KEY_GAP - 20;
  char text[32];
  for (int32_t index = 0; index < shown; index++) {
    const struct group g = group_of(view, index);
    const double y = (index + 0.5) * LEGEND_LINE, height = g.dimension == 2 ? 11 : 2.4;
    pen_colour(cr, g.dimension == 2 ? tint(index) : colour_of_group(index), 1);
    cairo_rectangle(cr, x, y - height / 2, 12, height);
    cairo_fill(cr);
    snprintf(text, sizeof text, "%d", g.number);
    pen_text(cr, *g.name ? g.name : text, x + 17, y, 0, FONT_SIZE - 1, room);
  }
  snprintf(text, sizeof text, "%d more", group_count - shown);
  if (shown < group_count)
    pen_text(cr, text, x + 17, (shown + 0.5) * LEGEND_LINE, 0, FONT_SIZE - 1, room);
}

bool draw_mesh(cairo_t *cr, const struct view *view) {
  const struct view fine = view_magnified(view, RESOLUTION);
  int64_t group_count = 0;
  m2d_mesh_get_count(view->mesh, M2D_COUNT_GROUPS, &group_count);
  uint32_t *colours = calloc(view->cell_count, sizeof *colours);
  if (!colours) return plot_fail("out of memory");
  struct raster raster;
  const bool sampled = raster_sample(&fine, NULL, &raster);
  if (sampled) {
    colour_cells(view, (int32_t)group_count, colours);
    cairo_surface_t *image = pen_image(&raster, cell_colour, colours);
    save_and_clip(cr, view);
    draw_cells(cr, view, image);
    cairo_surface_destroy(image);
    draw_curves(cr, view, (int32_t)group_count);
    cairo_restore(cr);
    draw_legend(cr, view, (int32_t)group_count);
  }
  raster_free(&raster);
  free(colours);
  return sampled;
}
