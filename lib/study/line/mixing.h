// Modes that lie close together mix by their errors over their gap, and their impedances with them.
#pragma once

#include "study/waveguide/modes.h"

// Per relative error of a mode's index: the angle by which it mixes with the others, and the
// relative error that this causes in the sum of its squared currents.
struct mixing {
  double angle, currents;
};

// `currents` has those of each mode on the inner conductors, in any scale. Modes with a relative
// gap up to `tie` are copies, which have a basis by convention. Local.
struct mixing mode_mixing(const struct mode_list *list, int32_t count,
                          const struct guided_mode *modes, const double complex *currents,
                          int32_t index, double error, double tie);
