// Where the material is constant and isotropic, as the expansion at a corner needs.
#pragma once

#include "problem/setting.h"

struct plain_medium {
  double complex eps, mu;
  bool plain; // constant and isotropic; else the values mean nothing
};

// Samples the materials of a cell. Local.
m2d_status cell_medium(const struct setting *setting, int32_t cell, struct plain_medium *medium);

// Whether both are plain and equal.
bool same_medium(const struct plain_medium *a, const struct plain_medium *b);
