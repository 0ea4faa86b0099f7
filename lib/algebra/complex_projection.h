// What projection.h does, for complex operators.
#pragma once

#include "algebra/projection.h"

#include <complex.h>

// Released like any handle. All calls are collective.
struct complex_projection;

// Follows `count` eigenvectors, which are given for t = 0. The family's vectors hold the real and
// the imaginary part of each entry in turn, and its size counts entries.
m2d_status complex_projection_create(struct family family, int32_t count,
                                     const double complex *vectors,
                                     struct complex_projection **projection);

// Their continuations at t, each as nearly real as it can be, with the norm of each residual over
// that of its vector. `found` tells whether all of those came below `accuracy` before the basis was
// full. Values within `tie` of each other are copies.
m2d_status complex_projection_solve(struct complex_projection *projection, double t,
                                    double accuracy, double tie, double complex *values,
                                    double complex *vectors, double *residuals, bool *found);
