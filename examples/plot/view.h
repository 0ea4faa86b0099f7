// A mesh seen in a rectangle of pixels, with the origin at its top left.
#ifndef PLOT_VIEW_H
#define PLOT_VIEW_H

#include "plot.h"

struct view {
  m2d_mesh *mesh;
  double box[4];
  double scale; // pixels per unit length
  int32_t width, height;
  int32_t cell_count;
  bool curved, cropped;
};

struct cell_outline {
  int32_t corner_count, region;
  int32_t edges[4];
  double corners[4][2];   // in pixels
  double low[2], high[2]; // of the corners
};

// Fits the mesh, or its part in `window` unless that is NULL, into about `side` by `side` pixels. A
// slender one may be longer.
bool view_fit(m2d_mesh *mesh, const double *window, double side, struct view *view);

// The same view with `factor` times as many pixels each way.
struct view view_magnified(const struct view *view, int32_t factor);

void view_outline(const struct view *view, int32_t cell, struct cell_outline *outline);

// Whether a cell is surely out of sight.
bool view_misses(const struct view *view, const struct cell_outline *outline);

// Maps reference points of a cell to pixels.
void view_map(const struct view *view, int32_t cell, int32_t count, const double *reference,
              double *pixels);

#endif
