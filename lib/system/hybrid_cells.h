// The hybrid form of edge elements on the cells of a batch. Each cell has a field e of its own,
// and multipliers m on the edges, which are the traces of H, make it continuous:
//   M e = C^T y - G^T m,   G e = 0 summed over the cells,   C e = lambda y.
// With R = [-G; C] that is R M^-1 R^T (m, y) = lambda (0, y): a Laplacian for H, whose only kernel
// is the constant. Its other eigenvalues are exactly those of the edge elements.
#pragma once

#include "form/loop.h"

// The matrices [0 R; R^T M], condensed: -R M^-1 R^T, with M^-1 R^T below it. The multipliers of a
// cell are as many as its shared functions, and take their signs.
struct hybrid_cells {
  struct dense_batch matrices;
  int32_t multipliers, curls;
  double *spare; // room for two matrices over the multipliers and curls, and their workspace
};

// From the assembler's kernels for K and M, in its work. Local.
m2d_status hybrid_cells_compute(struct assembler *assembler, struct hybrid_cells *cells);
