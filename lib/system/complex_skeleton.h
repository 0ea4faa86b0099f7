// Static condensation with complex unknowns. Cells with real matrices are condensed as such.
#pragma once

#include "algebra/complex_blocks.h"
#include "system/skeleton.h"

// D^-1 B^T and D^-1 of this rank's cells, in the terms of skeleton.h. Released like any handle.
struct complex_interior {
  struct object object;
  struct complex_blocks *extension, *inverses;
  double complex *load; // on the interior
};

// For a skeleton of width 2 with interior unknowns. Local.
m2d_status complex_interior_create(const struct skeleton *skeleton,
                                   struct complex_interior **interior);

// Adds one of the condensed matrices, which is in pairs or else real. `interior` is NULL if the
// layout has none. Local.
void complex_skeleton_add(const struct skeleton *skeleton, const struct complex_interior *interior,
                          struct assembler *assembler, const struct local_system *local,
                          int32_t lane);

// Solves for the conjugates of `count` loads `b`, one after the other, in one pass through the
// factor. `work` has room for twice as many skeletons. Collective.
m2d_status complex_skeleton_solve(const struct skeleton *skeleton,
                                  struct complex_interior *interior, double complex *work,
                                  int32_t count, const double complex *b, double complex *x);
