// Where a solution of high order is least resolved.
#pragma once

#include "problem/result.h"

// For each cell of the result's mesh, the share of the fields' squared norms that polynomials of
// `degree` miss there, summed over the modes with these weights. Collective.
m2d_status measure_tails(const m2d_result *result, const double *weights, int32_t degree,
                         double *tails);
