// Matrices of one dense block per cell. Their shapes come first; then the blocks can be filled in
// any order, and by several threads at once.
#pragma once

#include "algebra/matrix.h"

struct block_shape {
  int32_t rows, columns;
};
typedef struct block_shape (*block_shaper)(const void *user, int32_t block);

// Each block has rows and columns of its own. All calls are local.
struct block_diagonal {
  bool symmetric; // then only the lower triangles are kept
  int32_t run_count;
  struct block_run *runs; // of blocks with one shape
  int32_t rows, widest;   // of all blocks; the most columns of one
  int64_t columns, entries;
  double *values, *work;
};

m2d_status block_diagonal_init(struct block_diagonal *matrix, struct arena *arena, int32_t blocks,
                               block_shaper shape, const void *user, bool symmetric);
void block_diagonal_set(const struct block_diagonal *matrix, int32_t block,
                        struct dense_view values);
// Takes the selected columns of the selected rows. If `rows` is NULL, the first rows as they are.
void block_select(const struct block_diagonal *matrix, int32_t block, struct dense_view values,
                  const struct scatter *rows, const struct scatter *columns);

// Where a block begins among the rows, the columns and the values of all.
struct block_place {
  struct block_shape shape;
  int32_t row;
  int64_t column, value;
};
struct block_place block_place_of(const struct block_diagonal *matrix, int32_t block);

// y += matrix^T x, for one that is not symmetric.
void block_diagonal_add_transposed(const struct block_diagonal *matrix, const double *x, double *y);
// y = matrix x - y
void block_diagonal_subtract(const struct block_diagonal *matrix, const double *x, double *y);

// Each block has rows of its own, and any columns of a distributed vector. Released like any
// handle.
struct block_rows {
  struct object object;
  struct block_diagonal blocks;
  int32_t first, owned;  // this rank's columns
  int32_t *column;       // block after block; once finished, ghosts count on from `owned`
  struct matrix *ghosts; // picks the entries of other ranks; NULL on one rank
  double *extended;      // the owned entries of a vector, then the ghosts
};

// Local, as is setting a block.
m2d_status block_rows_create(m2d_context *context, int32_t first, int32_t owned, int32_t blocks,
                             block_shaper shape, const void *user, struct block_rows **matrix);
// As block_select(), and notes the columns.
void block_rows_set(const struct block_rows *matrix, int32_t block, struct dense_view values,
                    const struct scatter *rows, const struct scatter *columns);

// Collective, as are the products.
m2d_status block_rows_finish(struct block_rows *matrix);
m2d_status block_rows_multiply(struct block_rows *matrix, const double *x, double *y);
m2d_status block_rows_multiply_transpose(struct block_rows *matrix, const double *x, double *y);
