// Linear solvers: CHOLMOD or MUMPS by default, anything of PETSc's under the prefix -m2d_.
#ifndef M2D_ALGEBRA_SOLVER_H
#define M2D_ALGEBRA_SOLVER_H

#include "algebra/multigrid.h"

// A quasi-definite matrix has a positive and a negative definite block, and needs no pivots either.
enum matrix_kind { MATRIX_DEFINITE, MATRIX_QUASI_DEFINITE, MATRIX_SYMMETRIC, MATRIX_GENERAL };

static inline bool needs_pivots(enum matrix_kind kind) { return kind >= MATRIX_SYMMETRIC; }

struct solver_options {
  enum matrix_kind kind;
  bool ordered;                // the rows are in a good order for elimination already
  bool many_solves;            // so prefer the factor that solves fastest
  bool inertia;                // will be asked for
  struct multigrid *multigrid; // NULL to factor
};

// Released like any handle. All calls are collective.
struct solver;

// Whether the solver for these options takes a matrix with only its upper triangle. Local.
bool solver_takes_upper(const struct solver_options *options);

// Finishes and factors the matrix, which it may scale and of which it keeps a reference.
m2d_status solver_create(struct matrix *matrix, const struct solver_options *options,
                         struct solver **solver);

// Like solver_create() for a matrix with the pattern of the solver's last one, whose symbolic
// factorisation it keeps.
m2d_status solver_update(struct solver *solver, struct matrix *matrix);

// b and x are distinct.
m2d_status solver_solve(struct solver *solver, const double *b, double *x);

// The negative eigenvalues of a MATRIX_SYMMETRIC, with the option `inertia`.
m2d_status solver_count_negative(struct solver *solver, int64_t *count);

#endif
