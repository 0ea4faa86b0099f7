// Which conductors each line is made of. All calls are local.
#pragma once

#include "maxwell/conductors.h"

// With voltages V on the lines, inner conductor c has the sum over l of incidence[c * count + l]
// V[l] against its reference. The transpose turns the conductors' currents into the lines'.
struct terminals {
  int32_t count; // 0 if there are no lines
  double *incidence;
  int32_t *vertex; // one of each line
};

// Whether a guide has lines: those that were asked for, or else its only inner conductor.
static inline bool has_lines(const struct setting *setting, const struct conductors *conductors) {
  return setting_plain(setting)->lines.asked || conductors->inner == 1;
}

// Fails for a line that is no conductor, touches another, or has no return.
m2d_status terminals_find(const struct setting *setting, const struct conductors *conductors,
                          struct arena *arena, struct terminals *terminals);
