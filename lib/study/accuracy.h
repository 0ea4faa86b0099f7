// What the tolerance means for cavity modes and for source problems.
#pragma once

#include "method/method.h"

// Solves the job to its tolerance, with this method on each level. Collective.
m2d_status tolerance_solve_job(const struct job *job, const struct method_kind *kind,
                               m2d_result **result);
