// Sizing the absorbing layer, and the setting that has it and the bend.
#pragma once

#include "problem/stretch.h"

// Each ring of a tolerance's layer is so many times as thick as the last.
#define RING_GROWTH 2.5

struct layer_request {
  // The moduli of the wave numbers across the open boundary; `slowest` is 0 if it is unknown.
  double fastest, slowest;
  bool deep;                     // while they are unknown, it has room for a very long tail
  int32_t order;                 // of all cells; 0 for a tolerance, which gives each ring its own
  int32_t deepenings, thinnings; // further rings outside and inside
};

// Whether a layer that was made for one request serves another.
static inline bool layer_serves(const struct layer_request *made,
                                const struct layer_request *other) {
  const double slack = 1.25;
  return made->slowest > 0 && made->deep >= other->deep && made->slowest < slack * other->slowest &&
         other->fastest < slack * made->fastest;
}

// Makes the medium of a stretched setting from that of its plain one. Local.
m2d_status setting_continue_medium(struct setting *stretched);

// Hands out the setting itself if it is neither open nor bent. Behind the layer stands a magnetic
// wall, which adds no static field and joins no conductors. Local.
m2d_status setting_stretch(const struct setting *plain, const struct layer_request *request,
                           struct setting **stretched);
