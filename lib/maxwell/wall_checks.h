// Where a surface impedance does not describe a conductor. All calls are local.
#pragma once

#include "maxwell/conductors.h"

// For a current along the axis: fails if a wall of a plain setting that is not perfect ends in an
// edge of no thickness.
m2d_status refuse_sharp_edges(const struct setting *setting);

// Warns if a skin depth at this frequency is not small beside its conductor, and is a much larger
// share of it than has been `warned` of.
m2d_status check_skin_depth(const struct setting *setting, double omega, double *warned);

// Warns of a meshed conductor that lets the field through to a wall which nobody has named.
m2d_status check_backing(const struct setting *setting, const struct conductors *conductors,
                         double omega, bool *warned);
