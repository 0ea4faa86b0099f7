// Small dense matrices, stored by rows, and their static condensation.
#pragma once

#include "algebra/simd/simd.h"
#include "core/context.h"

#include <string.h>

// Adds sign * factors[k * step] times row k, for `count` rows of this `width`, to another row.
static inline void add_rows(double sign, int32_t count, int32_t width, const double *rows,
                            int32_t stride, const double *factors, int32_t step, double *target) {
  row_sum_add(&(struct row_sum){.sign = sign,
                                .count = count,
                                .width = width,
                                .rows = rows,
                                .stride = stride,
                                .factors = factors,
                                .step = step,
                                .target = target},
              1);
}

// c += a^T b, for matrices of `depth` rows. Those of c lie `stride` apart.
static inline void add_transposed_product(int32_t depth, int32_t rows, const double *a,
                                          int32_t columns, const double *b, double *c,
                                          int32_t stride) {
  product_add(&(struct product){.rows = rows,
                                .columns = columns,
                                .depth = depth,
                                .scale = 1,
                                .a = a,
                                .a_row = 1,
                                .a_step = rows,
                                .b = b,
                                .b_row = columns,
                                .c = c,
                                .c_row = stride});
}

// Square matrices of one size, interleaved: entry (i, j) of number l is
// values[(i * size + j) * lanes + l]. `lanes` is 1 or LANES.
struct dense_batch {
  int32_t size, lanes;
  double *values;
};

static inline void copy_lanes(int64_t lanes, const double *from, double *to) {
  if (lanes == 1)
    *to = *from;
  else
    memcpy(to, from, LANES * sizeof *to);
}

// One matrix of a batch, from entry (row, column) on.
struct dense_view {
  const double *values;
  int64_t row_step, column_step;
};

static inline struct dense_view dense_view_of(struct dense_batch batch, int32_t lane, int64_t row,
                                              int64_t column) {
  return (struct dense_view){.values =
                                 batch.values + (row * batch.size + column) * batch.lanes + lane,
                             .row_step = (int64_t)batch.size * batch.lanes,
                             .column_step = batch.lanes};
}

// Doubles of workspace that dense_condense() needs for a matrix of this size.
int64_t dense_workspace(int32_t size);

// Eliminates the rows and columns after the first `kept` of a = [A B; C D], leaving
// [A - B D^-1 C, B; D^-1 C, D^-1], the last block only with `invert`. Returns false if D is
// singular or so nearly that the elimination would lose digits.
bool dense_condense(double *a, int32_t size, int32_t kept, bool invert, double *work);

// The same for the first `count` symmetric matrices of a batch, from `a` into `condensed`. That
// receives no B, and only the lower triangle of D^-1.
int64_t dense_batch_workspace(int32_t size, int32_t lanes);
bool dense_condense_batch(struct dense_batch a, int32_t count, int32_t kept, double *condensed,
                          double *work);
