// The eigenvalues of largest magnitude of an operator, with every copy of each.
#pragma once

#include "algebra/matrix.h"
#include <complex.h>

// A guard's inverse errs by at most this share of its distance from that of the last other value.
#define GUARD_RESIDUAL 0.04

// What a caller knows or can do without. All may be 0.
struct eigen_hints {
  double accuracy; // relative, of the eigenvalues
  int32_t guards;  // so many of the last values are only to show how far the others lie apart
  double frontier; // exactly the wanted values are larger than this in magnitude
  bool impatient;  // gives up if not even the first value converges soon
};

// A real operator whose leading eigenvalues are near 1 in size, on distributed vectors.
struct eigenproblem {
  m2d_context *context;
  int32_t size; // this rank's entries
  int64_t rank; // a lower estimate of the number of non-zero eigenvalues
  m2d_status (*apply)(void *user, const double *x, double *y); // collective
  void *user;
  bool symmetric; // in the inner product
  // The matrix of that: semidefinite, with the operator zero on its kernel; NULL for the identity.
  m2d_status (*inner)(void *user, const double *x, double *y);
  // NULL, or fills a vector that is mostly made of the wanted ones, with other weights in each run.
  // It is used only with a frontier, which shows whether it has left any out. Collective.
  m2d_status (*start)(void *user, int32_t run, double *x);
  struct eigen_hints hints;
};

// In descending magnitude. Vector k starts at k * size; those of a symmetric problem are
// orthonormal and have no imaginary parts. Those of any other are images under the operator, so
// that nothing of a starting vector is left in them.
struct eigenpairs {
  int32_t count;
  double complex *values;
  double *real, *imaginary;
  double stalled_at; // not 0 if the solver gave up: about the first value, and no pair is found
};

// Finds `count` pairs, in `arena`; fewer only if there are no more non-zero eigenvalues.
// Collective.
m2d_status eigen_dominant(const struct eigenproblem *problem, int32_t count, struct arena *arena,
                          struct eigenpairs *pairs);

// The same by LAPACK, on the whole matrix of the operator.
m2d_status eigen_dense(const struct eigenproblem *problem, int32_t count, struct arena *arena,
                       struct eigenpairs *pairs);

// The same from the projection on an invariant subspace. Its n basis vectors lie `stride` apart,
// and are orthonormal in the problem's inner product.
m2d_status eigen_project(const struct eigenproblem *problem, int32_t n, const double *basis,
                         int32_t stride, int32_t count, struct arena *arena,
                         struct eigenpairs *pairs);

// The indices of values in descending magnitude, in `arena`.
m2d_status order_by_magnitude(struct arena *arena, int32_t count, const double complex *values,
                              int32_t **order);
