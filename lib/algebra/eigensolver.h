// The eigenvalues of largest magnitude of an operator, with every copy of each.
#pragma once

#include "algebra/matrix.h"
#include <complex.h>

// A real operator whose leading eigenvalues are near 1 in size, on distributed vectors.
struct eigenproblem {
  m2d_context *context;
  int32_t size; // this rank's entries
  int64_t rank; // a lower estimate of the number of non-zero eigenvalues
  m2d_status (*apply)(void *user, const double *x, double *y); // collective
  void *user;
  bool symmetric;       // in the inner product of `inner`
  struct matrix *inner; // semidefinite, with the operator zero on its kernel; NULL for the identity
  double accuracy;      // relative, of the eigenvalues; 0 for the default
};

// In descending magnitude. Vector k starts at k * size; those of a symmetric problem are
// orthonormal and have no imaginary parts.
struct eigenpairs {
  int32_t count;
  double complex *values;
  double *real, *imaginary;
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
