// The complex modes of a cavity that is lossy or open, or holds a metal.
#pragma once

#include "problem/job.h"

// Those nearest the job's target, or the lowest if that is 0. With `axial` the job's problem is the
// dual one. Collective.
m2d_status solve_resonances(const struct job *job, bool axial, m2d_result **result);
