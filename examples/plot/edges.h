// The lines of a mesh.
#ifndef PLOT_EDGES_H
#define PLOT_EDGES_H

#include "pen.h"

// Edges shorter than this, in units of the drawing, are too dense to tell apart.
#define SHORTEST_EDGE 1.0

// Saves the state of `cr`, and keeps what follows inside a view that shows only a part of the mesh.
void save_and_clip(cairo_t *cr, const struct view *view);

// Strokes the interior edges in the current colour, the shorter ones more finely.
void draw_interior_edges(cairo_t *cr, const struct view *view);

// Strokes the interfaces between regions in the current colour, then the boundary and the slits.
void draw_outline(cairo_t *cr, const struct view *view);

// Strokes some edges with the current pen.
void draw_edges(cairo_t *cr, const struct view *view, int32_t count, const int32_t *edges);

#endif
