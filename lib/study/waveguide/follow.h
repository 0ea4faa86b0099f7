// Finding, at a new wavenumber, the modes that continue those of an earlier one.
#pragma once

#include "study/waveguide/guide.h"

// Earlier mode i, with the transverse field models->items[i], goes on as modes->modes[chosen[i]].
struct continuation {
  const struct field_list *models;
  int32_t *chosen;
  double *likeness; // from 0 to 1
  struct mode_list *modes;
};

// Looks among the first `reach` modes and a few more, and further if a model has no good match
// there. Replaces c->modes. Collective.
m2d_status follow_modes(struct guide *guide, double k, int32_t reach, struct continuation *c);
