// The parts of one panel. The origin of the drawing is the top left corner of the view.
#ifndef PLOT_PANEL_H
#define PLOT_PANEL_H

#include "colour.h"
#include "pen.h"

// The room around a view, for its title, axes, and colour bar or legend.
enum { MARGIN_LEFT = 64, MARGIN_RIGHT = 112, MARGIN_TOP = 40, MARGIN_BOTTOM = 40, KEY_GAP = 16 };

// The least height of a colour bar or a legend.
enum { KEY_HEIGHT = 110 };

// Crops a view to the part where the field is strong, if that is much smaller.
bool zoom_to_field(m2d_field *field, double side, struct view *view);

bool draw_field(cairo_t *cr, const struct view *view, const struct plot_panel *panel);
bool draw_mesh(cairo_t *cr, const struct view *view);
void draw_axes(cairo_t *cr, const struct view *view);
void draw_colour_bar(cairo_t *cr, const struct view *view, const struct colour_scale *scale,
                     const char *label);

#endif
