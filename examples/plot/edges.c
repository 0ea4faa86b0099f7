#include "edges.h"

#include <math.h>

enum { MAX_SEGMENTS = 64 };

// An edge as a side of its first cell.
struct side {
  int32_t cells[2], index;
  struct cell_outline outline;
  double length;
};

static struct side side_of(const struct view *view, int32_t edge) {
  struct side side = {0};
  m2d_mesh_get_edge(view->mesh, edge, NULL, side.cells);
  view_outline(view, side.cells[0], &side.outline);
  while (side.outline.edges[side.index] != edge) side.index++;
  const double *a = side.outline.corners[side.index];
  const double *b = side.outline.corners[(side.index + 1) % side.outline.corner_count];
  side.length = hypot(b[0] - a[0], b[1] - a[1]);
  return side;
}

static void trace(cairo_t *cr, const struct view *view, const struct side *side) {
  static const double triangle[][2] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
  static const double square[][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
  const double(*ends)[2] = (side->outline.corner_count == 3 ? triangle : square) + side->index;
  if (view_misses(view, &side->outline)) return;
  const int32_t segments = view->curved ? (int32_t)fmin(1 + side->length / 4, MAX_SEGMENTS) : 1;
  double reference[MAX_SEGMENTS + 1][2], pixels[MAX_SEGMENTS + 1][2];
  for (int32_t k = 0; k <= segments; k++)
    for (int32_t axis = 0; axis < 2; axis++)
      reference[k][axis] = ends[0][axis] + (ends[1][axis] - ends[0][axis]) * k / segments;
  view_map(view, side->cells[0], segments + 1, *reference, *pixels);
  cairo_move_to(cr, pixels[0][0], pixels[0][1]);
  for (int32_t k = 1; k <= segments; k++) cairo_line_to(cr, pixels[k][0], pixels[k][1]);
}

static int32_t edge_count(const struct view *view) {
  int64_t count = 0;
  m2d_mesh_get_count(view->mesh, M2D_COUNT_EDGES, &count);
  return (int32_t)count;
}

void save_and_clip(cairo_t *cr, const struct view *view) {
  cairo_save(cr);
  if (!view->cropped) return;
  cairo_rectangle(cr, 0, 0, view->width, view->height);
  cairo_clip(cr);
}

void draw_interior_edges(cairo_t *cr, const struct view *view) {
  for (int32_t edge = 0, count = edge_count(view); edge < count; edge++) {
    const struct side side = side_of(view, edge);
    if (side.cells[1] < 0 || side.length < SHORTEST_EDGE) continue;
    cairo_set_line_width(cr, fmin(0.1 + side.length / 16, 0.6));
    trace(cr, view, &side);
    cairo_stroke(cr);
  }
}

static int32_t region_of(const struct view *view, int32_t cell) {
  int32_t region = 0;
  m2d_mesh_get_cell(view->mesh, cell, NULL, NULL, &region);
  return region;
}

static void draw_borders(cairo_t *cr, const struct view *view, bool exterior) {
  for (int32_t edge = 0, count = edge_count(view); edge < count; edge++) {
    int32_t cells[2];
    m2d_mesh_get_edge(view->mesh, edge, NULL, cells);
    if (exterior != (cells[1] < 0)) continue;
    if (!exterior && region_of(view, cells[0]) == region_of(view, cells[1])) continue;
    const struct side side = side_of(view, edge);
    trace(cr, view, &side);
  }
  cairo_stroke(cr);
}

void draw_outline(cairo_t *cr, const struct view *view) {
  cairo_set_line_width(cr, 1);
  draw_borders(cr, view, false);
  pen_colour(cr, INK, 1);
  cairo_set_line_width(cr, 1.6);
  draw_borders(cr, view, true);
}

void draw_edges(cairo_t *cr, const struct view *view, int32_t count, const int32_t *edges) {
  for (int32_t k = 0; k < count; k++) {
    const struct side side = side_of(view, edges[k]);
    trace(cr, view, &side);
  }
  cairo_stroke(cr);
}
