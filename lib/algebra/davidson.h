// Runs of SLEPc's generalised Davidson method on a definite pencil.
#pragma once

#include "algebra/preconditioned.h"

// What the runs of one search share.
struct davidson {
  const struct definite_pencil *pencil;
  double *vectors; // one after the other
  double length;   // about the plain norm of an eigenvector that is 1 in b
  int32_t steps, most_steps;
};

// A run keeps clear of the first `known` vectors, starts from the `starts` that follow, and puts
// the `wanted` lowest eigenvectors in their place.
struct davidson_run {
  int32_t known, starts, wanted;
  double error; // in the norm of a; it is only estimated
  bool converged;
};

// Collective.
m2d_status davidson_solve(struct davidson *search, struct davidson_run *run);
