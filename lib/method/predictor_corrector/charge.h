// The charge that a source deposits, which fixes the divergence of the field.
#pragma once

#include "problem/job.h"

// Hands out div (eps E), or NULL if it is zero. Fails if the source puts a charge on a line, across
// which the field would jump, or any charge at omega^2 = 0. Collective.
m2d_status find_charge(const struct job *job, m2d_field **charge);
