// Making the levels of a search.
#pragma once

#include "hp/data.h"

// What a level may cost, and how much error its data may cause.
struct allowance {
  double unknowns;
  double data_error;       // in units of the goal
  double square, detuning; // of a forced field, from the last level; the former is 0 before that
};

// Grades the mesh, and refines until the quadrature follows the data within the allowance. The
// level is then ready to be solved, and has the roughness of its data. Collective.
m2d_status level_prepare(struct hp_mesh *hp, const struct allowance *allowance,
                         struct level **level);
