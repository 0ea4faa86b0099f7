// Where the material is constant and isotropic, as the expansion at a corner needs.
#ifndef M2D_METHOD_SINGULAR_MEDIUM_H
#define M2D_METHOD_SINGULAR_MEDIUM_H

#include "method/setting.h"

struct medium {
  double complex eps, mu;
  bool plain; // constant and isotropic; else the values mean nothing
};

// Samples the materials of a cell. Local.
m2d_status cell_medium(const struct setting *setting, int32_t cell, struct medium *medium);

// Whether both are plain and equal.
bool same_medium(const struct medium *a, const struct medium *b);

#endif
