// Patch recovery: from a linear approximation, a quadratic one that is closer to the solution.
#pragma once

#include "space/function.h"

// Q u - u, as a Lagrange function of order 2, for a Lagrange function u of order 1. Each cell fits
// a quadratic to u at the vertices of the cells that touch it; Q u is the mean of the fits at each
// vertex and midpoint. Patches stay within a region where they can, since u has a kink between
// materials. Local.
m2d_status recover_difference(const struct function *u, m2d_field **difference);
