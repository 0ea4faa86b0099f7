// Entries that stand for zero. A matrix must not be scaled by them, or its pivots become noise.
#pragma once

#include <math.h>
#include <stdbool.h>

// Scaled by the diagonal, no entry of a definite matrix exceeds 1. One far beyond that shows that
// the smaller of its two diagonal entries is negligible. `own` and `other` are their square roots.
static inline bool diagonal_is_negligible(double entry, double own, double other) {
  const double far_beyond = 1e4;
  return own <= other && fabs(entry) > far_beyond * own * other;
}

// In a row without a diagonal entry, such as a multiplier's, all entries have one unit.
static inline bool coupling_is_negligible(double entry, double largest_in_row) {
  const double rounding = 1e-11; // the share of the largest entry that assembly may leave as noise
  return fabs(entry) < rounding * largest_in_row;
}
