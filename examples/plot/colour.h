// Colours as 0xRRGGBB, and the scale that assigns them to the values of a field.
#ifndef PLOT_COLOUR_H
#define PLOT_COLOUR_H

#include "raster.h"

struct colour_scale {
  double low, high; // low is negative only for a real scalar with negative values
  bool clipped;     // whether some values lie beyond
};

// Covers all values, unless a few stand far above the rest, as at a singular corner.
bool colour_scale_fit(const struct raster *raster, struct colour_scale *scale);

// Where a pixel's value lies on the scale, from 0 to 1.
double colour_scale_position(const struct colour_scale *scale, const struct raster *raster,
                             size_t pixel);

uint32_t colour_at(const struct colour_scale *scale, double position);

// Distinct colours for groups; they repeat after ten.
uint32_t colour_of_group(int32_t index);

// `a` for share 0, `b` for share 1.
uint32_t colour_mix(uint32_t a, uint32_t b, double share);

#endif
