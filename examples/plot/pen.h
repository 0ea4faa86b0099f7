// Text, colours and images on a cairo surface.
#ifndef PLOT_PEN_H
#define PLOT_PEN_H

#include "raster.h"
#include <cairo.h>

enum { INK = 0x1A1A1A, PAPER = 0xFFFFFF, FONT_SIZE = 12 };

// Images have this many pixels per unit of the drawing, each way, and so has a PNG.
enum { RESOLUTION = 2 };

void pen_colour(cairo_t *cr, uint32_t colour, double opacity);

// Writes a line centred on y, with the share `anchor` of its width left of x. Text wider than
// `room` is set smaller.
void pen_text(cairo_t *cr, const char *text, double x, double y, double anchor, double size,
              double room);

typedef uint32_t (*pixel_colour)(const struct raster *raster, size_t pixel, const void *user);

// An image of a raster, transparent outside the mesh. The caller destroys it.
cairo_surface_t *pen_image(const struct raster *raster, pixel_colour colour, const void *user);

// Paints an image at the origin, at RESOLUTION.
void pen_paint(cairo_t *cr, cairo_surface_t *image);

#endif
