// Vectors without structure, to start iterations from.
#pragma once

#include "core/context.h"

// Numbers in [-1, 1) that depend on the seed and the rank alone: SplitMix64, so that the program's
// own generators stay untouched.
static inline void fill_random(const m2d_context *context, int32_t seed, int32_t count, double *x) {
  uint64_t state = ((uint64_t)seed << 48) + ((uint64_t)context->rank << 32);
  for (int32_t i = 0; i < count; i++) {
    uint64_t z = state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    x[i] = (double)((z ^ z >> 31) >> 11) * 0x1p-52 - 1;
  }
}
