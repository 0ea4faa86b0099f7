// Error indicators from weighted residuals in cells, across edges and on walls.
#pragma once

#include "field/field.h"

// One sum per cell, on all ranks. The order of its terms does not depend on the number of ranks.
struct indicators {
  m2d_mesh *mesh;
  bool linear; // sums the residuals themselves, not their squares
  double complex *sums;
};

// The term scale h^power |op field|^2 / k^softness, where k is the size of the tensor or scalar
// `stiffness` in a cell, or the larger of its two sizes at an edge. That keeps the estimator's
// constant independent of the contrast. On edges `op field` is a scalar.
struct residual {
  m2d_field *field;
  m2d_operator op;
  int32_t degree; // of the quadrature
  int32_t power;
  double scale;
  m2d_field *stiffness; // or NULL
  int32_t softness;
};

m2d_status indicators_init(struct indicators *indicators, struct arena *arena, m2d_mesh *mesh,
                           bool linear);

// h is the cell's diameter. Collective.
m2d_status add_cell_residual(struct indicators *indicators, struct residual residual);

// The jump across interior edges, half to each cell: the sum of both traces, or the difference of
// the values of a scalar. h is the edge's length. Collective.
m2d_status add_jump_residual(struct indicators *indicators, struct residual residual);

// The trace on the marked edges of the boundary. Collective.
m2d_status add_wall_residual(struct indicators *indicators, struct residual residual,
                             const bool *walls);

// `squares` (or NULL) receives the moduli of the sums, and `total` the root of the modulus of their
// sum. Local.
m2d_status indicators_finish(struct indicators *indicators, double *squares, double *total);
