// Terms that penalise a breach of Gauss's law vanish on an exact field, so their share of a
// discrete field's energy is all error.
#pragma once

#include "problem/job.h"

// Warns if they hold much of a solution's energy, namely `gauss`. Collective.
m2d_status check_gauss_energy(const struct job *job, m2d_field *field, double gauss);

// Warns if they hold a large share of an eigenvalue, with this reference length. Local.
void check_gauss_share(m2d_context *context, double share, double omega2, double length);
