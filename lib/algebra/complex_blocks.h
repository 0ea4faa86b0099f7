// The matrices of blocks.h with complex entries. Loss and absorbing layers often lie in a few cells
// only, so a block without imaginary parts costs no more memory traffic than a real one.
#pragma once

#include "algebra/blocks.h"

// `imaginary.values` is NULL if the block is real.
struct complex_view {
  struct dense_view real, imaginary;
};

// Released like any handle. It has either `rows`, or square symmetric blocks on the diagonal.
struct complex_blocks {
  struct object object;
  struct block_rows *rows;
  struct block_diagonal real, imaginary;
  int32_t count;
  bool *is_complex;  // per block
  double *planes[2]; // the real and the imaginary parts of a vector with its ghosts
  double *work;
};

// As block_rows_create(), block_rows_set() and so on.
m2d_status complex_rows_create(m2d_context *context, int32_t first, int32_t owned, int32_t blocks,
                               block_shaper shape, const void *user,
                               struct complex_blocks **matrix);
void complex_rows_set(const struct complex_blocks *matrix, int32_t block,
                      struct complex_view values, const struct scatter *rows,
                      const struct scatter *columns);
m2d_status complex_rows_finish(struct complex_blocks *matrix);
m2d_status complex_rows_multiply(struct complex_blocks *matrix, const double complex *x,
                                 double complex *y);
m2d_status complex_rows_multiply_transpose(struct complex_blocks *matrix, const double complex *x,
                                           double complex *y);

// As block_diagonal_init() and so on, for symmetric blocks.
m2d_status complex_diagonal_create(m2d_context *context, int32_t blocks, block_shaper shape,
                                   const void *user, struct complex_blocks **matrix);
void complex_diagonal_set(const struct complex_blocks *matrix, int32_t block,
                          struct complex_view values);
void complex_diagonal_subtract(const struct complex_blocks *matrix, const double complex *x,
                               double complex *y);
