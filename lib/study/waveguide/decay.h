// A mesh that resolves the evanescent tails of guided modes.
#pragma once

#include "problem/job.h"

// Hands out the job's problem, on a mesh that is refined where the first job->request.count modes
// decay too fast for a moderate order to reach the method's tolerance. Collective.
m2d_status resolve_decay(const struct job *job, double k, m2d_problem **problem);
