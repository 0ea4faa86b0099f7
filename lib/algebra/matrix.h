// Sparse matrices, distributed by rows. Vectors are plain arrays of a rank's own entries.
#pragma once

#include "algebra/dense.h"
#include "algebra/ledger.h"

#include <complex.h>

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

// Some rows or columns of a dense block: number place[k] of it, times weight[k], belongs to the
// global index[k]. The indices may repeat. For a sparse matrix they must not descend.
struct scatter {
  int32_t count;
  int32_t *place, *index;
  double *weight;
  bool paired; // two indices make one of a ledger's rows
};

static inline void scatter_append(struct scatter *s, int32_t place, int32_t index, double weight) {
  s->place[s->count] = place;
  s->index[s->count] = index;
  s->weight[s->count++] = weight;
}

// One scatter per dense block, each with room for `stride` entries.
struct cliques {
  int32_t count, stride;
  int32_t *length;
  struct scatter all;
};

static inline int32_t *clique_indices(const struct cliques *cliques, int32_t k) {
  return cliques->all.index + (int64_t)k * cliques->stride;
}

static inline struct scatter clique_of(const struct cliques *cliques, int32_t k) {
  const int64_t first = (int64_t)k * cliques->stride;
  return (struct scatter){.count = cliques->length[k],
                          .place = cliques->all.place + first,
                          .index = cliques->all.index + first,
                          .weight = cliques->all.weight + first,
                          .paired = cliques->all.paired};
}

// A zero matrix with room for `entries`, whose `start` and `column` the caller fills. Local.
m2d_status matrix_create(m2d_context *context, int32_t rows, int32_t columns, int64_t entries,
                         struct matrix **matrix);

// A square zero matrix of `total` rows, with exactly the entries that the cliques and the diagonal
// need in this rank's rows. Local.
m2d_status matrix_create_coupled(m2d_context *context, int32_t first_row, int32_t rows,
                                 int32_t total, bool upper, const struct cliques *cliques,
                                 struct matrix **matrix);

// Adds a multiple of a dense block on one clique; rows of other ranks are skipped. Local.
void matrix_add(const struct matrix *matrix, double scale, struct dense_view block,
                const struct scatter *scatter, struct ledger *ledger);

// Removes the entries off the diagonal that are at most this share of their row's largest. A share
// above 0 needs rows whose entries have one unit. Local.
void matrix_prune(struct matrix *matrix, double share);

// Scales rows and columns of a square matrix by `scale`, which this fills for the rank's rows, so
// that entries are near 1 whatever the units of the unknowns. Collective.
m2d_status matrix_equilibrate(struct matrix *matrix, double *scale);

// For a complex matrix in pairs of rows: multiplies each complex row and column by a phase that
// makes its diagonal real, and hands out those of the rank's rows. Collective.
m2d_status matrix_turn_phases(struct matrix *matrix, double complex *phases);

// Removes the zeros that join the two parts of a real row of such a matrix. Where many rows are
// real, the factor then falls into two real ones, with a quarter of the work. Local.
void matrix_part_real_rows(struct matrix *matrix);

// Whether two matrices have the same entries in this rank's rows. Local.
bool matrix_patterns_match(const struct matrix *a, const struct matrix *b);

// Hands the matrix to PETSc. Collective, as are the products.
m2d_status matrix_finish(struct matrix *matrix);
m2d_status matrix_multiply(struct matrix *matrix, const double *x, double *y);
// y += matrix^T x
m2d_status matrix_add_transposed_product(struct matrix *matrix, const double *x, double *y);
