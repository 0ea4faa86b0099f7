#include "view.h"

#include "output.h"
#include <math.h>

bool view_fit(m2d_mesh *mesh, double side, struct view *view) {
  int64_t cells = 0, curved_edges = 0;
  *view = (struct view){.mesh = mesh};
  if (!plot_check(m2d_mesh_get_extent(mesh, NULL, view->box)) ||
      !plot_check(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells)) ||
      !plot_check(m2d_mesh_get_count(mesh, M2D_COUNT_CURVED_EDGES, &curved_edges)))
    return false;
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
  }
}

void view_map(const struct view *view, int32_t cell, int32_t count, const double *reference,
              double *pixels) {
  m2d_mesh_map(view->mesh, cell, count, reference, pixels);
  for (int32_t k = 0; k < count; k++) to_pixels(view, pixels + 2 * (size_t)k);
}
