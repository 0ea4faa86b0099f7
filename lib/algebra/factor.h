// Which package factors a matrix, and with which settings. All calls are collective.
#pragma once

#include "algebra/petsc_call.h"
#include "algebra/solver_options.h"

// Whether options replace the choices made here. Local.
bool user_chose_solver(void);

// From the fastest to the safest. A solver moves on when refinement cannot make up for the pivots.
enum pivoting { PIVOT_NEVER, PIVOT_RARELY, PIVOT_FULLY };

// For a finished matrix with so many rows on all ranks.
enum pivoting first_pivoting(const struct matrix *matrix, const struct solver_options *options,
                             double rows);

// Replaces `*ksp` by one that is set up for the matrix. `broke_down` tells of a zero pivot.
m2d_status factor_anew(struct matrix *matrix, const struct solver_options *options,
                       enum pivoting pivoting, KSP *ksp, bool *broke_down);

// Copies `values` into the matrix of `ksp`, which has the same pattern, and factors it again.
m2d_status factor_again(struct matrix *matrix, const struct matrix *values, KSP ksp,
                        bool *broke_down);
