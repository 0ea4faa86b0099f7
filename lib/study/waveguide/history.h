// The group indices of a sweep's steps, from which its dispersion follows.
#pragma once

#include "problem/result.h"

// It begins as zeros.
struct history {
  int32_t steps;
  struct history_row {
    double wavelength;
    double complex *group_indices; // per mode
    double *errors;                // about those of the group indices
  } * rows;
};

// Local.
m2d_status history_add(struct history *history, struct arena *arena, double wavelength,
                       const m2d_result *result);

// d n_g / d wavelength of a mode at a step, and about its error. Fails without a second wavelength.
m2d_status history_slope(const struct history *history, m2d_context *context, int32_t step,
                         int32_t mode, double complex *slope, double *error);
