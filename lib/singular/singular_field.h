// The singular fields of a corner, as fields on the whole mesh.
#pragma once

#include "singular/corners.h"

// A continuous branch of a corner's angle theta: over all cells if there is one, else over the
// sector, within which the fields are then cut off. Released like any handle.
struct branch {
  struct object object;
  const struct corners *corners;
  const struct corner *corner;
  float *angles; // at the centre of each cell, good for counting turns; NAN where the fields vanish
  bool cut_off;
};

// Local.
m2d_status branch_create(const struct corners *corners, const struct corner *corner,
                         struct branch **branch);

// The sum of coefficients[l] s_l over the corner's terms. Local.
m2d_status singular_field(const struct branch *branch, const double complex *coefficients,
                          m2d_field **field);

// One of the s_l. Local.
m2d_status singular_term(const struct branch *branch, int32_t l, m2d_field **field);
