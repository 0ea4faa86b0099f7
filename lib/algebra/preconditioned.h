// The lowest eigenvalues of a definite pencil from products and a preconditioner, without a solve.
#pragma once

#include "algebra/eigensolver.h"
#include "algebra/vector.h"

// a x = lambda b x on distributed vectors, with a definite and b semidefinite.
struct definite_pencil {
  m2d_context *context;
  int32_t size; // this rank's entries
  // All are collective. The last is symmetric, and roughly the inverse of a.
  m2d_status (*a)(void *user, const double *x, double *y);
  m2d_status (*b)(void *user, const double *x, double *y);
  m2d_status (*precondition)(void *user, const double *x, double *y);
  void *user;
};

// Whether a pencil with so many eigenvalues is large enough for `count` of them to be found so.
bool preconditioning_suits(int64_t rank, int32_t count);

// Finds `count` pairs in ascending order, orthonormal in b, in `arena`. It finds none if it
// converges too slowly, as in a cluster. Collective.
m2d_status eigen_lowest(const struct definite_pencil *pencil, int32_t count, struct arena *arena,
                        struct eigenpairs *pairs);
