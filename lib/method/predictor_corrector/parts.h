// The parts of the method predictor-corrector. predictor_corrector.c has its equations.
#pragma once

#include "problem/job.h"
#include "singular/corners.h"

// Fails unless the domain is a polygon of conductors, filled with the one `medium`. Local.
m2d_status admit_domain(const struct job *job, struct plain_medium *medium);

// Fails if a corner is skipped or there are too many; warns of those that the mesh does not
// resolve. Local.
m2d_status admit_corners(const struct job *job, const struct corners *corners);

// Nodal elements only approach the static fields between conductors, and a low frequency blows the
// difference up. Measures that by Gauss's law, and warns or fails. Collective.
m2d_status check_static_part(const struct job *job, const struct plain_medium *medium,
                             m2d_result *result);

// Hands out div (eps E), or NULL if it is zero. Fails if the source puts a charge on a line, across
// which the field would jump, or any charge at omega^2 = 0. Collective.
m2d_status find_charge(const struct job *job, m2d_field **charge);

// The equations gamma = gamma^0 + T gamma.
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
