// The lowest modes of edge elements without a factor or a solve.
#pragma once

#include "system/spectrum.h"

// For the pencil of curl_spectrum() and a negative shift. Hands out NULL if the problem is too
// small for this, or its eigenvalues too close. Collective.
m2d_status hybrid_spectrum(const struct pencil *pencil, int32_t count, double shift,
                           m2d_spectrum **spectrum);
