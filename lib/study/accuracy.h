// What the tolerance means for cavity modes and for source problems.
#pragma once

#include "hp/task.h"
#include "method/method.h"

// Solves the job to its tolerance, with this method on each level. Collective.
m2d_status tolerance_solve_job(const struct job *job, const struct method_kind *kind,
                               m2d_result **result);

// The waves of this omega^2 in a cell. Local.
m2d_status cavity_wave(double complex omega2, const struct setting *setting, int32_t cell,
                       struct local_wave *wave);
