// How far a field is from a polynomial, on a cell or along one of its sides. The polynomial
// interpolates it at Chebyshev points, and the two are compared at other points.
#pragma once

#include "field/field.h"

enum { MAX_MISFIT_DEGREE = 20 };

struct misfit_request {
  m2d_field *field;
  const m2d_mesh *mesh;
  int32_t cell, side; // side is -1 for the cell itself; along a side the tangential trace counts
  int32_t degree;
  // With 0, the points lie between those of the interpolation and right up to the cell's sides.
  // Otherwise they form an even lattice with at most this distance.
  double spacing;
  // The comparison ends early at a deviation above this share of the size; 0 for never.
  double enough;
  double size; // a value of the field that is known from elsewhere, or 0
};

struct misfit {
  double largest, mean, mean_square; // of the deviation
  double size, mean_square_size;     // the field's largest value, and the mean of its square
};

// A cell so small that its coordinates hardly resolve it has no deviation. Local.
m2d_status field_misfit(const struct misfit_request *request, struct arena *arena,
                        struct misfit *misfit);
