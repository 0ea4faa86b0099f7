// Linear solvers: the best factor that PETSc has by default, and any other under the prefix -m2d_.
#pragma once

#include "algebra/solver_options.h"

// Released like any handle. All calls are collective.
struct solver;

// Finishes and factors the matrix, which it may scale and of which it keeps a reference.
m2d_status solver_create(struct matrix *matrix, const struct solver_options *options,
                         struct solver **solver);

// Like solver_create() for a matrix with the size of the solver's last one. It keeps the symbolic
// factorisation if it can.
m2d_status solver_update(struct solver *solver, struct matrix *matrix);

// CHOLMOD takes so many right sides in one pass, in twice the time of one.
enum { SOLVER_BLOCK = 4 };

// For `count` right sides, one after the other. They share a pass through the factor, which takes
// far less than a pass for each. b and x are distinct.
m2d_status solver_solve_block(struct solver *solver, int32_t count, const double *b, double *x);

static inline m2d_status solver_solve(struct solver *solver, const double *b, double *x) {
  return solver_solve_block(solver, 1, b, x);
}

// The negative eigenvalues of a MATRIX_SYMMETRIC, with the option `inertia`.
m2d_status solver_count_negative(struct solver *solver, int64_t *count);
