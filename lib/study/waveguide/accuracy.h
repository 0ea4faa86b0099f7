// Waveguide modes to a tolerance.
#pragma once

#include "problem/job.h"
#include "study/waveguide/guide.h"

// The last two levels of a search. Whoever declares it releases its members.
struct refinement {
  struct guide *guide, *coarser; // the latter is NULL if a budget left no room for it
  struct mode_list *modes;       // on `guide`
  m2d_result *report;            // their errors, the time for meshing, and any shortfall
};

void refinement_release(struct refinement *refinement);

// Chooses mesh and order for the first `count` modes of the job's problem. Collective.
m2d_status refine_guide(const struct job *job, double k, int32_t count,
                        struct refinement *refinement);

// The relative error of n_eff in mode `index` of `fine`, from the same mode on the coarser level.
double mode_error(const struct guide *guide, const struct mode_list *coarse,
                  const struct mode_list *fine, int32_t index);
