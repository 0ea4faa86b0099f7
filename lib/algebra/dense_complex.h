// Small complex matrices, stored by rows, by LAPACK. All calls are local.
#pragma once

#include "core/context.h"
#include <complex.h>

// Replaces b by the solution of a x = b, and a by its factors. `margin` receives an estimate of
// 1 / ||a^-1||, the distance to a singular matrix; if that is 0, b is left as it was.
m2d_status complex_solve(m2d_context *context, int32_t size, double complex *a, double complex *b,
                         double *margin);

// The largest magnitude of an eigenvalue.
m2d_status spectral_radius(m2d_context *context, int32_t size, const double complex *a,
                           double *radius);
