#include "view.h"

#include "output.h"
#include <math.h>

// Beyond this, coarse cells overflow the fixed-point coordinates of cairo.
static const double MAX_MAGNIFICATION = 2000;

static bool crop(struct view *view, const double window[4]) {
  double *box = view->box;
  const double whole = fmax(box[2] - box[0], box[3] - box[1]);
  for (int32_t k = 0; k < 4; k++)
    box[k] = k < 2 ? fmax(box[k], window[k]) : fmin(box[k], window[k]);
  view->cropped = true;
  if (!(box[0] < box[2] && box[1] < box[3]))
    return plot_fail("the window of the picture lies outside the mesh");
  return MAX_MAGNIFICATION * fmax(box[2] - box[0], box[3] - box[1]) >= whole ||
         plot_fail("the window of the picture must span at least 1/%g of the mesh",
                   MAX_MAGNIFICATION);
}

bool view_fit(m2d_mesh *mesh, const double *window, double side, struct view *view) {
  int64_t cells = 0, curved_edges = 0;
  *view = (struct view){.mesh = mesh};
  if (!plot_check(m2d_mesh_get_extent(mesh, NULL, view->box)) ||
      !plot_check(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells)) ||
      !plot_check(m2d_mesh_get_count(mesh, M2D_COUNT_CURVED_EDGES, &curved_edges)))
    return false;
  if (window && !crop(view, window)) return false;
  const double width = view->box[2] - view->box[0], height = view->box[3] - view->box[1];
  view->scale = fmin(side / sqrt(width * height), 1.7 * side / fmax(width, height));
  view->width = (int32_t)ceil(width * view->scale - 1e-6);
  view->height = (int32_t)ceil(height * view->scale - 1e-6);
  view->width += view->width == 0;
  view->height += view->height == 0;
  view->cell_count = (int32_t)cells;
  view->curved = curved_edges > 0;
  return true;
}

struct view view_magnified(const struct view *view, int32_t factor) {
  struct view larger = *view;
  larger.scale *= factor;
  larger.width *= factor;
  larger.height *= factor;
  return larger;
}

static void to_pixels(const struct view *view, double point[2]) {
  point[0] = (point[0] - view->box[0]) * view->scale;
  point[1] = (view->box[3] - point[1]) * view->scale;
}

void view_outline(const struct view *view, int32_t cell, struct cell_outline *outline) {
  int32_t vertices[4];
  m2d_mesh_get_cell(view->mesh, cell, vertices, outline->edges, &outline->region);
  outline->corner_count = vertices[3] < 0 ? 3 : 4;
  for (int32_t k = 0; k < outline->corner_count; k++) {
    m2d_mesh_get_vertex(view->mesh, vertices[k], outline->corners[k]);
    to_pixels(view, outline->corners[k]);
    for (int32_t axis = 0; axis < 2; axis++) {
      const double place = outline->corners[k][axis];
      if (k == 0 || place < outline->low[axis]) outline->low[axis] = place;
      if (k == 0 || place > outline->high[axis]) outline->high[axis] = place;
    }
  }
}

bool view_misses(const struct view *view, const struct cell_outline *outline) {
  const double *low = outline->low, *high = outline->high;
  const double bulge = view->curved ? high[0] - low[0] + high[1] - low[1] : 0;
  return high[0] < -bulge || high[1] < -bulge || low[0] > view->width + bulge ||
         low[1] > view->height + bulge;
}

void view_map(const struct view *view, int32_t cell, int32_t count, const double *reference,
              double *pixels) {
  m2d_mesh_map(view->mesh, cell, count, reference, pixels);
  for (int32_t k = 0; k < count; k++) to_pixels(view, pixels + 2 * (size_t)k);
}
