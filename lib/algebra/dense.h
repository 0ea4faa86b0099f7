// Small dense matrices, stored by rows: static condensation and block-diagonal products.
#ifndef M2D_ALGEBRA_DENSE_H
#define M2D_ALGEBRA_DENSE_H

#include "core/context.h"

// Doubles of workspace that dense_condense() needs for a matrix of this size.
int64_t dense_workspace(int32_t size);

// Eliminates the rows and columns after the first `kept` of a = [A B; C D], leaving
// [A - B D^-1 C, B; D^-1 C, D^-1], the last block only with `invert`. Returns false if D is
// singular or so nearly that the elimination would lose digits.
bool dense_condense(double *a, int32_t size, int32_t kept, bool invert, double *work);

// A block-diagonal matrix that is built by appending its blocks.
struct block_diagonal {
  int32_t count, (*sizes)[2];
  int64_t used;
  double *values;
};

m2d_status block_diagonal_reserve(struct arena *arena, int32_t blocks, int64_t entries,
                                  struct block_diagonal *matrix);
void block_diagonal_append(struct block_diagonal *matrix, int32_t rows, int32_t columns,
                           const double *block, int32_t stride);
// y = matrix x - y
void block_diagonal_subtract(const struct block_diagonal *matrix, const double *x, double *y);

#endif
