// What projection.h does, for complex operators and several parameters:
//   (I - sum of t_j S_j) x = mu T x.
#pragma once

#include "core/context.h"

#include <complex.h>

enum { MOST_PARAMETERS = 3 };

struct complex_family {
  m2d_context *context;
  int32_t size, parameters; // this rank's entries; the number of the S_j
  // Fills T x, and after it each S_j x. Collective.
  m2d_status (*apply)(void *user, const double complex *x, double complex *const *images);
  void *user;
};

// Released like any handle. All calls are collective.
struct complex_projection;

// Follows `count` eigenvectors, which are given for t = 0.
m2d_status complex_projection_create(struct complex_family family, int32_t count,
                                     const double complex *vectors,
                                     struct complex_projection **projection);

// Their continuations at t, each as nearly real as it can be, with the norm of each residual over
// that of its vector. `found` tells whether all of those came below `accuracy` before the basis was
// full. Values within `tie` of each other are copies.
m2d_status complex_projection_solve(struct complex_projection *projection, const double *t,
                                    double accuracy, double tie, double complex *values,
                                    double complex *vectors, double *residuals, bool *found);
