#include "pen.h"

#include "output.h"

void pen_colour(cairo_t *cr, uint32_t colour, double opacity) {
  cairo_set_source_rgba(cr, (colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0,
                        (colour & 255) / 255.0, opacity);
}

void pen_text(cairo_t *cr, const char *text, double x, double y, double anchor, double size,
              double room) {
  char clean[MAX_TEXT];
  plot_clean_text(text, clean);
  cairo_text_extents_t extents;
  cairo_set_font_size(cr, size);
  cairo_text_extents(cr, clean, &extents);
  const double shrink = extents.x_advance > room ? room / extents.x_advance : 1;
  cairo_set_font_size(cr, size * shrink);
  pen_colour(cr, INK, 1);
  cairo_move_to(cr, x - anchor * extents.x_advance * shrink, y + 0.36 * size * shrink);
  cairo_show_text(cr, clean);
  cairo_new_path(cr);
}

cairo_surface_t *pen_image(const struct raster *raster, pixel_colour colour, const void *user) {
  cairo_surface_t *image =
      cairo_image_surface_create(CAIRO_FORMAT_ARGB32, raster->width, raster->height);
  cairo_surface_flush(image);
  // Rows of this format need no padding.
  uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image);
  for (size_t p = 0; pixels && p < raster_size(raster); p++)
    if (raster->cells[p] >= 0) pixels[p] = 0xFF000000 | colour(raster, p, user);
  cairo_surface_mark_dirty(image);
  return image;
}

void pen_paint(cairo_t *cr, cairo_surface_t *image) {
  cairo_save(cr);
  cairo_scale(cr, 1.0 / RESOLUTION, 1.0 / RESOLUTION);
  cairo_set_source_surface(cr, image, 0, 0);
  cairo_paint(cr);
  cairo_restore(cr);
}
