// A term's weight or load at the points of a rule, on all regular cells of a batch.
#pragma once

#include "form/batch_kernel.h"

enum { MOST_LANE_COMPONENTS = 4 }; // of a load on the gradient of a vector

struct lane_data {
  const struct batch_kernel *kernel;
  const struct term *term;
  const struct rule *rule; // of at most BATCH points
  int32_t components;
  bool nonzero[2]; // the real and the imaginary part, anywhere
};

// Fills in the rest, and kernel->data. That holds the values times the term's scale and the
// element of area, and 0 in irregular lanes.
m2d_status lane_data_sample(struct lane_data *data);

// The components of one part at point q.
static inline lane_values *data_at(const struct lane_data *data, int32_t part, int64_t q) {
  return data->kernel->data[part] + q * data->components;
}

static inline bool any_lane(const lane_values *values) {
  uint64_t bits[LANES], any = 0;
  memcpy(bits, values, sizeof bits);
  for (int32_t l = 0; l < LANES; l++) any |= bits[l];
  return any << 1 != 0; // without the signs
}
