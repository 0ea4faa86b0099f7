// Dropping the entries of a matrix that only rounding keeps from being zero.
#ifndef M2D_ALGEBRA_PRUNE_H
#define M2D_ALGEBRA_PRUNE_H

#include "algebra/matrix.h"

// For a matrix that is not yet finished, and whose rows each have entries of one unit. At high
// order most products of hierarchical functions vanish. Local.
void matrix_prune(struct matrix *matrix);

#endif
