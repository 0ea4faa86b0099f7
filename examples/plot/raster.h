// The value of a field, and the cell, at each pixel of a view.
#ifndef PLOT_RASTER_H
#define PLOT_RASTER_H

#include "view.h"
#include <stddef.h>

struct raster {
  int32_t width, height;
  int32_t components; // 0 without a field
  int32_t *cells;     // -1 outside the mesh
  double *values;     // per pixel, the real and imaginary part of each component
};

// `field` may be NULL. Free the raster whether or not this succeeds.
bool raster_sample(const struct view *view, m2d_field *field, struct raster *raster);
void raster_free(struct raster *raster);

static inline size_t raster_size(const struct raster *raster) {
  return (size_t)raster->width * raster->height;
}

static inline double *raster_at(const struct raster *raster, size_t pixel) {
  return raster->values + 2 * pixel * raster->components;
}

// Whether a scalar's imaginary part is mere rounding beside the peak.
bool raster_is_real(const struct raster *raster, double peak);
double raster_magnitude(const struct raster *raster, size_t pixel);

#endif
