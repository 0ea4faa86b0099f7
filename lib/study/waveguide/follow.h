// Finding, at a new wavenumber, the modes that continue those of an earlier one.
#pragma once

#include "study/waveguide/guide.h"

// Above this likeness no mode further down could match better.
#define CONVINCING_LIKENESS 0.8

// Earlier mode i, with the transverse field models->items[i], goes on as modes->modes[chosen[i]].
struct continuation {
  const struct field_list *models;
  int32_t *chosen;
  double *likeness;         // from 0 to 1
  double complex *overlaps; // of the mode's E with the model's conjugate
  struct mode_list *modes;
};

// Matches the models with c->modes, after separating copies among those. `convincing` tells whether
// no other mode could match better. Collective.
m2d_status follow_modes(struct continuation *c, bool *convincing);
