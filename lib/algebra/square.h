// Arithmetic on small complex matrices. Results go into the arena of the first operand. All calls
// are local.
#pragma once

#include "algebra/dense_complex.h"

struct square {
  struct arena *arena;
  int32_t size;
  double complex *entries; // by rows
};

// Of zeros.
m2d_status square_create(struct arena *arena, int32_t size, struct square *a);
m2d_status square_multiply(struct square a, struct square b, struct square *product);
m2d_status square_invert(struct square a, struct square *inverse);

// The vectors are the columns.
m2d_status square_eigenpairs(struct square a, double complex *values, struct square *vectors);

// Sets to 0 those eigenvalues of a symmetric matrix's real part that lie between -noise and 0.
m2d_status square_clip_real_part(struct square a, double noise);

static inline double largest_entry(int32_t size, const double complex *entries) {
  double largest = 0;
  for (int32_t k = 0; k < size * size; k++) largest = fmax(largest, cabs(entries[k]));
  return largest;
}
