// Conjugate gradients with algebraic multigrid, for definite systems too large to factor.
#pragma once

#include "algebra/matrix.h"

// What multigrid must know of a rank's rows. Released like any handle.
struct multigrid {
  struct object object;
  // The rows of vertex or Whitney functions, which get multigrid; the others are only smoothed.
  bool has_higher;
  int32_t lowest_count, *lowest;
  // For edge elements, over those rows: the gradients of the vertex functions, and of x and y.
  struct matrix *gradient;
  double *chords[2];
  // For a scalar with other functions than those of the vertices: these in its basis.
  struct matrix *prolongation;
};
