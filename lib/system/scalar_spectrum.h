// The lowest modes of a scalar pencil without a factor or a solve.
#pragma once

#include "system/spectrum.h"

// For a definite pencil and a negative shift. Hands out NULL unless its one space is of Lagrange
// scalars, or if it is too small for this, or its eigenvalues too close. Collective.
m2d_status scalar_spectrum(const struct pencil *pencil, int32_t count, double shift,
                           m2d_spectrum **spectrum);
