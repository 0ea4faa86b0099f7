// The discrete Gauss seminorm of a field, and its size beside the field's own.
#pragma once

#include "field/field.h"

struct gauss_law {
  m2d_mesh *mesh;
  m2d_field *eps, *magnetic; // the latter may be NULL
  double delta;
};

// m2d_field_gauss_seminorm(); a positive `degree` fixes the rule. Collective.
m2d_status gauss_seminorm(const struct gauss_law *law, m2d_field *field, int32_t degree,
                          double *seminorm, double *indicator);
