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

// The eigenvalues of a, which is lost, and an eigenvector for each: row k of `vectors`.
m2d_status complex_eigenpairs(m2d_context *context, int32_t size, double complex *a,
                              double complex *values, double complex *vectors);

// The same for a Hermitian matrix, in ascending order. The vectors replace it.
m2d_status hermitian_eigenpairs(m2d_context *context, int32_t size, double complex *a,
                                double *values);

// The `count` orthonormal vectors that a - value shortens most, as rows.
m2d_status nearest_kernel(m2d_context *context, int32_t size, const double complex *a,
                          double complex value, int32_t count, double complex *vectors);

// For a symmetric g, the orthonormal rows u with u g u^T diagonal and positive (Takagi).
m2d_status symmetric_axes(m2d_context *context, int32_t size, const double complex *g,
                          double complex *u);
