// The voltage of a mode along the problem's path.
#pragma once

#include "mesh/path.h"
#include "study/waveguide/modes.h"

struct voltage {
  double complex value;
  double scale; // that its error is relative to: its size, unless the mode has next to none
  int32_t count;
  struct path_piece *pieces;
  int32_t loose_ends[2]; // the cells in which the path ends off any conductor, or -1
};

// Collective.
m2d_status voltage_measure(const struct mode_list *list, const struct guided_mode *mode,
                           struct arena *arena, struct voltage *voltage);
