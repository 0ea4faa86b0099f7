// What a sweep keeps of its steps: the group indices, from which its dispersion follows, and the
// lines.
#pragma once

#include "problem/result.h"
#include <maxwell2d/waveguide.h>

// It begins as zeros.
struct history {
  int32_t steps;
  struct history_row {
    double wavelength;
    double complex *group_indices; // per mode
    double *errors;                // about those of the group indices
    void *lines;                   // the result's handle, or NULL
  } * rows;
};

// Gives up its references.
void history_release(const struct history *history);

const struct history *sweep_history(const m2d_sweep *sweep);

// Local.
m2d_status history_add(struct history *history, struct arena *arena, double wavelength,
                       const m2d_result *result);

// d n_g / d wavelength of a mode at a step, and about its error. Fails without a second wavelength.
m2d_status history_slope(const struct history *history, m2d_context *context, int32_t step,
                         int32_t mode, double complex *slope, double *error);
