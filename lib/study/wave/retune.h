// The modes of a cavity whose conductors depend on the frequency, each at its own.
#pragma once

#include "system/disc.h"

struct tunable {
  struct complex_pencil *pencil;
  // Moves the pencil to a frequency. Its functions stay those of the same space.
  m2d_status (*tune)(void *user, double complex omega);
  double complex omega;   // at which the modes were found
  double accuracy, share; // the errors that z and Im z may have, relative to themselves
};

// What is left of the error is added to each mode's `pull`. Collective.
m2d_status modes_retune(const struct tunable *tunable, const struct complex_modes *frozen,
                        struct complex_modes **modes);
