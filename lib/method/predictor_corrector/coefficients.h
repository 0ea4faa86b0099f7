// The equations gamma = gamma^0 + T gamma for the singular coefficients. All calls are local.
#pragma once

#include "problem/job.h"
#include "singular/corners.h"

struct coupling {
  const struct corners *corners;
  const double complex *predicted; // gamma^0
  const double complex *response;  // T_im at [m * term_count + i]
};

// The solution is w_0 + sum of regular[m] w_m + singular[m] s_m. The arrays arrive zeroed.
struct amplitudes {
  double complex *regular, *singular;
  double contraction; // the spectral radius of T
};

// Solves (I - T) gamma = gamma^0. Fails at a resonance.
m2d_status coefficients_solve(const struct job *job, const struct coupling *coupling,
                              struct amplitudes *amplitudes);

// Algorithm 1 of the paper, with `steps` corrections. Fails if it diverges.
m2d_status coefficients_iterate(const struct job *job, const struct coupling *coupling,
                                int32_t steps, struct amplitudes *amplitudes);
