// The curl-free part z of the field: for all curl-free w with w.t = 0 on the conductors,
//   -omega^2 (eps z, w) = (f, w),   or at omega^2 = 0, div (eps z) = g with no net charge on holes.
#pragma once

#include "problem/job.h"

// Gives the result the field "z", unless that is plainly zero, and the potentials "c1", "c2", ...
// of the inner conductors, and counts the unknowns. With `divergence_free`, z is only the static
// part, sum of c_j grad H_j, and the result gets the fields "harmonic1", "harmonic2", ... too.
// Collective.
m2d_status add_irrotational_part(const struct job *job, bool divergence_free, m2d_result *result);

// The field "harmonic<j>" of a result, or NULL.
m2d_field *find_harmonic(const m2d_result *result, int32_t j);
