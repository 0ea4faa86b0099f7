// Sparse matrices, distributed by rows. Vectors are plain arrays of a rank's own entries.
#pragma once

#include "core/context.h"

// Released like any handle. Fill the arrays, then finish it before use.
struct matrix {
  struct object object;
  int32_t rows, first_row; // this rank's
  int32_t columns;         // this rank's entries of a vector that the matrix multiplies
  bool upper;              // symmetric, with only the upper triangle stored
  int32_t *start, *column; // compressed rows; global columns, ascending
  double *value;
  struct matrix_backend *backend;
};

// Sets of global indices that all couple: set k is index[start[k]] to index[start[k + 1] - 1].
struct cliques {
  int32_t count;
  int64_t *start;
  int32_t *index;
};

// A zero matrix with room for `entries`, whose `start` and `column` the caller fills. Local.
m2d_status matrix_create(m2d_context *context, int32_t rows, int32_t columns, int64_t entries,
                         struct matrix **matrix);

// A square zero matrix of `total` rows, with exactly the entries that the cliques and the diagonal
// need in this rank's rows. Local.
m2d_status matrix_create_coupled(m2d_context *context, int32_t first_row, int32_t rows,
                                 int32_t total, bool upper, const struct cliques *cliques,
                                 struct matrix **matrix);

// Adds a dense block on one clique; rows of other ranks are skipped. Local.
void matrix_add(struct matrix *matrix, int32_t count, const int32_t *index, const double *block,
                int32_t stride);

// Removes the entries off the diagonal that are at most this share of their row's largest. A share
// above 0 needs rows whose entries have one unit. Local.
void matrix_prune(struct matrix *matrix, double share);

// Scales rows and columns of a square matrix by `scale`, which this fills for the rank's rows, so
// that entries are near 1 whatever the units of the unknowns. Collective.
m2d_status matrix_equilibrate(struct matrix *matrix, double *scale);

// Hands the matrix to PETSc. Collective, as are the products.
m2d_status matrix_finish(struct matrix *matrix);
m2d_status matrix_multiply(struct matrix *matrix, const double *x, double *y);
// y += matrix^T x
m2d_status matrix_add_transposed_product(struct matrix *matrix, const double *x, double *y);
