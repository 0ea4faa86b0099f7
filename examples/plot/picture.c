// Panels laid out on a page, and the page as a file.
#include "output.h"
#include "panel.h"

#include <cairo-svg.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_PANELS = 100 };

struct page {
  int32_t count, columns;
  const struct plot_panel *panels;
  struct view views[MAX_PANELS];
  m2d_mesh *own_meshes[MAX_PANELS]; // those that fields have handed out
  int32_t panel_width, panel_height, width, height;
};

static bool fit_panel(struct page *page, int32_t index, double side) {
  const struct plot_panel *panel = &page->panels[index];
  if (!panel->mesh && panel->field &&
      !plot_check(m2d_field_get_mesh(panel->field, &page->own_meshes[index])))
    return false;
  m2d_mesh *mesh = panel->mesh ? panel->mesh : page->own_meshes[index];
  if (!mesh) return plot_fail("panel %d needs a mesh, or a field that lives on one", index);
  struct view *view = &page->views[index];
  if (!view_fit(mesh, panel->window, side, view)) return false;
  if (panel->zoom && panel->field && !panel->window && !zoom_to_field(panel->field, side, view))
    return false;
  page->panel_width = (int32_t)fmax(page->panel_width, MARGIN_LEFT + view->width + MARGIN_RIGHT);
  page->panel_height = (int32_t)fmax(page->panel_height,
                                     MARGIN_TOP + fmax(view->height, KEY_HEIGHT) + MARGIN_BOTTOM);
  return true;
}

// Takes the columns that bring the page nearest to 3:2 with few empty places.
static void arrange(struct page *page) {
  double best = INFINITY;
  for (int32_t columns = 1; columns <= page->count; columns++) {
    const int32_t rows = (page->count + columns - 1) / columns;
    const int32_t width = columns * page->panel_width, height = rows * page->panel_height;
    const double cost =
        fabs(log(width / (1.5 * height))) + 3.0 * (rows * columns - page->count) / page->count;
    if (cost >= best) continue;
    best = cost;
    page->columns = columns;
    page->width = width;
    page->height = height;
  }
}

static bool lay_out(struct page *page) {
  const double side = fmax(520 / pow(page->count, 0.3), 160);
  for (int32_t k = 0; k < page->count; k++)
    if (!fit_panel(page, k, side)) return false;
  arrange(page);
  return true;
}

static bool draw_panel(cairo_t *cr, const struct page *page, int32_t index) {
  const struct plot_panel *panel = &page->panels[index];
  const struct view *view = &page->views[index];
  const div_t place = div(index, page->columns);
  cairo_save(cr);
  cairo_translate(cr, place.rem * page->panel_width + MARGIN_LEFT,
                  place.quot * page->panel_height + MARGIN_TOP);
  const bool drawn = panel->field ? draw_field(cr, view, panel) : draw_mesh(cr, view);
  draw_axes(cr, view);
  const double room = fmax(view->width + 2 * (KEY_GAP - 4), 2 * (MARGIN_LEFT - 4));
  pen_text(cr, panel->title, view->width / 2.0, room > view->width + 2 * KEY_GAP ? -30 : -18, 0.5,
           FONT_SIZE + 2, room);
  cairo_restore(cr);
  return drawn;
}

static bool check_cairo(cairo_status_t status) {
  return status == CAIRO_STATUS_SUCCESS ||
         plot_fail("cairo cannot draw: %s", cairo_status_to_string(status));
}

static bool draw_page(cairo_surface_t *surface, const struct page *page, double resolution) {
  cairo_t *cr = cairo_create(surface);
  cairo_scale(cr, resolution, resolution);
  pen_colour(cr, PAPER, 1);
  cairo_paint(cr);
  cairo_select_font_face(cr, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  bool drawn = true;
  for (int32_t k = 0; drawn && k < page->count; k++) drawn = draw_panel(cr, page, k);
  drawn = drawn && check_cairo(cairo_status(cr));
  cairo_destroy(cr);
  return drawn;
}

static cairo_status_t collect(void *stream, const unsigned char *bytes, unsigned int size) {
  return fwrite(bytes, 1, size, stream) == size ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY;
}

static bool encode(const struct page *page, bool svg, FILE *stream) {
  cairo_surface_t *surface =
      svg ? cairo_svg_surface_create_for_stream(collect, stream, page->width, page->height)
          : cairo_image_surface_create(CAIRO_FORMAT_RGB24, RESOLUTION * page->width,
                                       RESOLUTION * page->height);
  bool encoded = draw_page(surface, page, svg ? 1 : RESOLUTION);
  if (encoded && !svg)
    encoded = check_cairo(cairo_surface_write_to_png_stream(surface, collect, stream));
  cairo_surface_finish(surface);
  encoded = encoded && check_cairo(cairo_surface_status(surface));
  cairo_surface_destroy(surface);
  return encoded;
}

static bool save(const struct page *page, const char *path) {
  char *bytes = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&bytes, &size);
  if (!stream) return plot_fail("out of memory");
  const bool encoded = encode(page, plot_is_svg(path), stream);
  const bool complete = fclose(stream) == 0 || plot_fail("out of memory");
  const bool saved = encoded && complete && plot_save(path, size, bytes);
  free(bytes);
  return saved;
}

bool plot_panels(const char *path, int32_t count, const struct plot_panel *panels) {
  if (!plot_check_request(path, count, panels)) return false;
  if (count > MAX_PANELS)
    return plot_fail("a picture has at most %d panels, not %d", MAX_PANELS, count);
  struct page page = {.count = count, .panels = panels};
  const bool saved = lay_out(&page) && save(&page, path);
  for (int32_t k = 0; k < count; k++) m2d_mesh_destroy(&page.own_meshes[k]);
  return saved;
}
