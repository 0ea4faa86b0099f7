// Cells that straddle a jump of the data. There the error falls like 1 / order, and quadrature adds
// noise of the same size, so that two levels can agree by chance.
#pragma once

#include "problem/job.h"

// Released with the arena that it was found in.
struct straddle {
  double *strengths; // per cell: the largest jump over the largest value; NULL if there is no jump
  double x[2];       // a vertex of the cell with the strongest
};

// Looks at the job's materials, and if `forced` at its sources. Collective.
m2d_status find_straddle(const struct job *job, bool forced, struct arena *arena,
                         struct straddle *straddle);

// Adds to `errors`, per cell, the relative error in a mode's energy that the jumps may leave at
// this order, times `weight`. Collective.
m2d_status add_straddle_errors(const struct straddle *straddle, const m2d_result *result,
                               int32_t index, int32_t order, double weight, double *errors);
