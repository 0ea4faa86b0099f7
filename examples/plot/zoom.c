#include "panel.h"

#include <math.h>

// The field is strong above this share of the colour scale.
static const double STRONG = 0.1;

// The margin around the strong part, as a share of its size, and the share of the view that is
// worth cropping to.
static const double MARGIN = 0.2, LARGEST_SHARE = 0.5;

static void find_window(const struct view *view, const struct raster *raster, double threshold,
                        double window[4]) {
  window[0] = window[1] = INFINITY;
  window[2] = window[3] = -INFINITY;
  for (int32_t j = 0; j < raster->height; j++)
    for (int32_t i = 0; i < raster->width; i++) {
      if (raster_magnitude(raster, (size_t)j * raster->width + i) < threshold) continue;
      const double x = view->box[0] + i / view->scale, y = view->box[3] - j / view->scale;
      window[0] = fmin(window[0], x);
      window[1] = fmin(window[1], y - 1 / view->scale);
      window[2] = fmax(window[2], x + 1 / view->scale);
      window[3] = fmax(window[3], y);
    }
  const double margin = MARGIN * fmax(window[2] - window[0], window[3] - window[1]);
  for (int32_t k = 0; k < 4; k++) window[k] += k < 2 ? -margin : margin;
}

bool zoom_to_field(m2d_field *field, double side, struct view *view) {
  struct raster raster;
  struct colour_scale scale;
  double w[4];
  const bool sampled = raster_sample(view, field, &raster) && colour_scale_fit(&raster, &scale);
  if (sampled) find_window(view, &raster, STRONG * scale.high, w);
  raster_free(&raster);
  if (!sampled || !isfinite(w[0])) return sampled;
  struct view closer;
  if (!view_fit(view->mesh, w, side, &closer)) return false;
  const double area = closer.width / closer.scale * closer.height / closer.scale;
  if (area < LARGEST_SHARE * view->width / view->scale * view->height / view->scale) *view = closer;
  return true;
}
