// A driven field that is axial or open, or meets a metal.
#pragma once

#include "problem/job.h"

// With `axial` the job's problem is the dual one. Collective.
m2d_status solve_wave(const struct job *job, bool axial, m2d_result **result);
