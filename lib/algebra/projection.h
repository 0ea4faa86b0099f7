// Eigenpairs of (I - t S) x = mu T x for one parameter t after another, by projection on a basis
// that grows only where a residual asks for it. S and T are applied once to each basis vector.
#pragma once

#include "core/context.h"

struct family {
  m2d_context *context;
  int32_t size;                                                               // this rank's entries
  m2d_status (*apply)(void *user, const double *x, double *s_x, double *t_x); // collective
  void *user;
};

// Released like any handle. All calls are collective.
struct projection;

// Follows `count` real eigenvectors, which are given for t = 0, one after the other.
m2d_status projection_create(struct family family, int32_t count, const double *vectors,
                             struct projection **projection);

// Their continuations at t, in ascending order of mu, with the norm of each residual over that of
// its vector. `found` tells whether all of those came below `accuracy` before the basis was full.
m2d_status projection_solve(struct projection *projection, double t, double accuracy,
                            double *values, double *vectors, double *residuals, bool *found);
