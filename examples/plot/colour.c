#include "colour.h"

#include "output.h"
#include <math.h>
#include <stdlib.h>

// A peak counts as singular if it is this many times the value that the top pixels exceed.
static const double PEAK_RATIO = 1.5, TOP_SHARE = 0.01;

// Samples of viridis, by van der Walt, Smith and Firing (CC0), and a blue, white and red scale.
enum { ANCHORS = 9 };
static const uint32_t sequential[ANCHORS] = {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21908C,
                                             0x27AD81, 0x5DC863, 0xAADC32, 0xFDE725};
static const uint32_t diverging[ANCHORS] = {0x1B4F9C, 0x3F82BE, 0x86B8D9, 0xCBE1EE, 0xF7F7F5,
                                            0xF9D7C2, 0xEE9C7C, 0xD15A48, 0xA5182B};

static int descending(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x < y) - (x > y);
}

static bool is_signed(const struct raster *raster, double peak) {
  if (raster->components != 1 || !raster_is_real(raster, peak)) return false;
  for (size_t p = 0; p < raster_size(raster); p++)
    if (*raster_at(raster, p) < -1e-3 * peak) return true;
  return false;
}

// Only pixels where the field is appreciable count, so that a small core in a wide cladding keeps
// its smooth peak.
static double robust_peak(const double *sorted, size_t count) {
  size_t appreciable = 0;
  while (appreciable < count && sorted[appreciable] > 0.01 * sorted[count / 1000]) appreciable++;
  const double top = sorted[(size_t)(TOP_SHARE * (double)appreciable)];
  return sorted[0] > PEAK_RATIO * top && top > 0 ? top : sorted[0];
}

bool colour_scale_fit(const struct raster *raster, struct colour_scale *scale) {
  double *sizes = calloc(raster_size(raster), sizeof *sizes);
  if (!sizes) return plot_fail("out of memory");
  size_t count = 0;
  for (size_t p = 0; p < raster_size(raster); p++)
    if (raster->cells[p] >= 0) sizes[count++] = raster_magnitude(raster, p);
  qsort(sizes, count, sizeof *sizes, descending);
  const double peak = sizes[0], high = robust_peak(sizes, count);
  free(sizes);
  if (!isfinite(peak)) return plot_fail("the field is too large to draw; scale it down");
  *scale =
      (struct colour_scale){is_signed(raster, high) ? -high : 0, high > 0 ? high : 1, high < peak};
  return true;
}

double colour_scale_position(const struct colour_scale *scale, const struct raster *raster,
                             size_t pixel) {
  const double value = scale->low < 0 ? *raster_at(raster, pixel) : raster_magnitude(raster, pixel);
  return fmin(fmax((value - scale->low) / (scale->high - scale->low), 0), 1);
}

uint32_t colour_mix(uint32_t a, uint32_t b, double share) {
  uint32_t mixed = 0;
  for (int32_t shift = 0; shift < 24; shift += 8)
    mixed |= (uint32_t)lround((1 - share) * (a >> shift & 255) + share * (b >> shift & 255))
             << shift;
  return mixed;
}

uint32_t colour_at(const struct colour_scale *scale, double position) {
  const uint32_t *anchors = scale->low < 0 ? diverging : sequential;
  const double place = position * (ANCHORS - 1);
  const int32_t k = (int32_t)fmin(place, ANCHORS - 2);
  return colour_mix(anchors[k], anchors[k + 1], place - k);
}

uint32_t colour_of_group(int32_t index) {
  static const uint32_t colours[] = {0x1F6FB5, 0xE07B10, 0x2A9648, 0xCC2F35, 0x8659B5,
                                     0x8A5A44, 0xD660B0, 0x16A5B8, 0xA3A318, 0x666666};
  return colours[index % 10];
}
