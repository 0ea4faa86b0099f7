// Waveguide modes at a given order, on the problem's own mesh.
#pragma once

#include "study/waveguide/complex.h"

// Released like any handle.
struct fixed_guide {
  struct object object;
  struct job job;
  const struct selection *selection;
  struct guide *guide;        // of the last solve, or NULL
  struct mode_list *known;    // NULL, or its modes if the guide is open
  struct layer_request layer; // that the guide was made for
  struct course course;
  bool critical; // the problem has no solution at a corner of a metal
};

// The job's problem and the selection must outlive it. Local.
m2d_status fixed_guide_create(const struct job *job, const struct selection *selection,
                              struct fixed_guide **fixed);

// Finds `count` modes, or at least the job's. Collective.
m2d_status fixed_guide_solve(struct fixed_guide *fixed, double k, int32_t count,
                             struct mode_list **modes);
