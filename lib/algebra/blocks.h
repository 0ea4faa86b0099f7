// Matrices of one dense block per cell, built by appending the blocks.
#pragma once

#include "algebra/matrix.h"

// Each block has rows and columns of its own. All calls are local.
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

// Each block has rows of its own, and any columns of a distributed vector. Released like any
// handle.
struct block_rows {
  struct object object;
  struct block_diagonal blocks;
  int32_t first, owned;  // this rank's columns
  int32_t *column;       // block after block; once finished, ghosts count on from `owned`
  int64_t listed;        // entries of `column`
  int32_t widest;        // the most columns of a block
  struct matrix *ghosts; // picks the entries of other ranks; NULL on one rank
  double *extended;      // the owned entries of a vector, then the ghosts
  double *wide;          // room for a row of the widest block
};

// With room for so many blocks, columns of all blocks, and entries. Local, as is appending.
m2d_status block_rows_create(m2d_context *context, int32_t first, int32_t owned, int32_t blocks,
                             int64_t columns, int64_t entries, struct block_rows **matrix);
void block_rows_append(struct block_rows *matrix, int32_t rows, int32_t columns,
                       const int32_t *index, const double *block, int32_t stride);

// Collective, as are the products.
m2d_status block_rows_finish(struct block_rows *matrix);
m2d_status block_rows_multiply(struct block_rows *matrix, const double *x, double *y);
m2d_status block_rows_multiply_transpose(struct block_rows *matrix, const double *x, double *y);
