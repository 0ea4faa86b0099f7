// Factoring a matrix through PETSc. All calls are collective.
#pragma once

#include "algebra/factor_choice.h"

// Replaces `*ksp` by one that is set up for the matrix. `broke_down` tells of a zero pivot.
m2d_status factor_anew(struct matrix *matrix, const struct solver_options *options,
                       enum pivoting pivoting, KSP *ksp, bool *broke_down);

// Copies `values` into the matrix of `ksp`, which has the same pattern, and factors it again.
m2d_status factor_again(struct matrix *matrix, const struct matrix *values, KSP ksp,
                        bool *broke_down);

// Of a symmetric factor with the option `inertia`.
m2d_status factor_count_negative(m2d_context *context, KSP ksp, int64_t *count);
