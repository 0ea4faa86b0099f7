// The cells around a vertex, as the scalar H sees them.
#pragma once

#include "problem/setting.h"

// After a linear map that makes the cell isotropic.
struct sector {
  double angle, stiffness; // the latter is 1 / sqrt |det eps|
  double complex phase;    // of 1 / eps
};

struct fan {
  int32_t count;
  struct sector *sectors;
  bool closed;
  enum wall_kind walls[2]; // at the start and at the end
  bool uniform, curved;    // one material; a curved wall
  bool metal;              // a permittivity has a negative real part
  bool wall_jumps;         // the walls have different surfaces
  double impedance;        // the larger modulus of theirs
  bool source_jumps;       // from cell to cell
  double first_material[4];
  sample first_source;
};

// The least real part of an exponent, for a fan with a metal, but at most `most`.
double metal_exponent(const struct fan *fan, double most);
