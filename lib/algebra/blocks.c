#include "algebra/blocks.h"

#include <cblas.h>
#include <string.h>

m2d_status block_diagonal_reserve(struct arena *arena, int32_t blocks, int64_t entries,
                                  struct block_diagonal *matrix) {
  *matrix = (struct block_diagonal){0};
  NEW(arena, matrix->sizes, blocks);
  NEW(arena, matrix->values, entries);
  return M2D_OK;
}

void block_diagonal_append(struct block_diagonal *matrix, int32_t rows, int32_t columns,
                           const double *block, int32_t stride) {
  double *values = matrix->values + matrix->used;
  matrix->sizes[matrix->count][0] = rows;
  matrix->sizes[matrix->count++][1] = columns;
  matrix->used += (int64_t)rows * columns;
  for (int64_t i = 0; i < rows; i++)
    for (int64_t j = 0; j < columns; j++) values[i * columns + j] = block[i * stride + j];
}

enum { NARROW = 12 }; // blocks with fewer columns are multiplied here, the others by the BLAS

// y = B x[column], y = B x - y, or y[column] += B^T x.
enum product { GATHERED, LESS_OLD, SCATTERED };

struct dense_block {
  int32_t rows, columns;
  const double *values;
  const int32_t *column;
  double *wide; // room for a row
};

__attribute__((always_inline)) static inline void
narrow_product(enum product kind, struct dense_block b, int32_t columns, const double *restrict x,
               double *restrict y) {
  double own[NARROW];
  for (int32_t j = 0; j < columns; j++)
    own[j] = kind == SCATTERED ? 0 : x[kind == GATHERED ? b.column[j] : j];
  for (int32_t i = 0; i < b.rows; i++, b.values += columns) {
    double sum = kind == LESS_OLD ? -y[i] : 0;
    for (int32_t j = 0; j < columns; j++)
      if (kind == SCATTERED)
        own[j] += b.values[j] * x[i];
      else
        sum += b.values[j] * own[j];
    if (kind != SCATTERED) y[i] = sum;
  }
  for (int32_t j = 0; kind == SCATTERED && j < columns; j++) y[b.column[j]] += own[j];
}

static void wide_product(enum product kind, struct dense_block b, const double *x, double *y) {
  if (b.rows == 0) return;
  for (int32_t j = 0; kind == GATHERED && j < b.columns; j++) b.wide[j] = x[b.column[j]];
  cblas_dgemv(CblasRowMajor, kind == SCATTERED ? CblasTrans : CblasNoTrans, b.rows, b.columns, 1,
              b.values, b.columns, kind == GATHERED ? b.wide : x, 1, kind == LESS_OLD ? -1 : 0,
              kind == SCATTERED ? b.wide : y, 1);
  for (int32_t j = 0; kind == SCATTERED && j < b.columns; j++) y[b.column[j]] += b.wide[j];
}

// Multiplies block after block. Common widths are passed as constants, so that the compiler can
// unroll their loops and keep a row in registers.
__attribute__((always_inline)) static inline void apply(enum product kind,
                                                        const struct block_diagonal *m,
                                                        const int32_t *column, double *wide,
                                                        const double *x, double *y) {
  struct dense_block b = {.values = m->values, .column = column, .wide = wide};
  for (int32_t k = 0; k < m->count; k++) {
    b.rows = m->sizes[k][0];
    b.columns = m->sizes[k][1];
    if (b.columns == 3 && b.rows == 1)
      narrow_product(kind, b, 3, x, y);
    else if (b.columns == 6)
      narrow_product(kind, b, 6, x, y);
    else if (b.columns == 9)
      narrow_product(kind, b, 9, x, y);
    else if (b.columns < NARROW)
      narrow_product(kind, b, b.columns, x, y);
    else
      wide_product(kind, b, x, y);
    b.values += (int64_t)b.rows * b.columns;
    if (kind != LESS_OLD) b.column += b.columns;
    x += kind == SCATTERED ? b.rows : kind == LESS_OLD ? b.columns : 0;
    y += kind == SCATTERED ? 0 : b.rows;
  }
}

void block_diagonal_subtract(const struct block_diagonal *matrix, const double *x, double *y) {
  apply(LESS_OLD, matrix, NULL, NULL, x, y);
}

static void finalize(void *self) { release(((struct block_rows *)self)->ghosts); }

m2d_status block_rows_create(m2d_context *context, int32_t first, int32_t owned, int32_t blocks,
                             int64_t columns, int64_t entries, struct block_rows **out) {
  AUTO struct block_rows *m = NULL;
  NEW_OBJECT(context, m, finalize);
  m->first = first;
  m->owned = owned;
  NEW(arena_of(m), m->column, columns);
  TRY(block_diagonal_reserve(arena_of(m), blocks, entries, &m->blocks));
  *out = retain(m);
  return M2D_OK;
}

void block_rows_append(struct block_rows *m, int32_t rows, int32_t columns, const int32_t *index,
                       const double *block, int32_t stride) {
  for (int32_t j = 0; j < columns; j++) m->column[m->listed++] = index[j];
  m->widest = MAX_OF(m->widest, columns);
  block_diagonal_append(&m->blocks, rows, columns, block, stride);
}

static bool is_ghost(const struct block_rows *m, int32_t column) {
  return column < m->first || column >= m->first + m->owned;
}

// Makes the columns local. Each use of another rank's column gets its own ghost entry.
m2d_status block_rows_finish(struct block_rows *m) {
  NEW(arena_of(m), m->wide, m->widest);
  if (context_of(m)->size == 1) return M2D_OK;
  int32_t count = 0;
  for (int64_t k = 0; k < m->listed; k++) count += is_ghost(m, m->column[k]);
  NEW(arena_of(m), m->extended, m->owned + count);
  TRY(matrix_create(context_of(m), count, m->owned, count, &m->ghosts));
  int32_t next = 0;
  for (int32_t *column = m->column; column < m->column + m->listed; column++) {
    if (!is_ghost(m, *column)) {
      *column -= m->first;
      continue;
    }
    m->ghosts->column[next] = *column;
    m->ghosts->value[next] = 1;
    m->ghosts->start[next + 1] = next + 1;
    *column = m->owned + next++;
  }
  return matrix_finish(m->ghosts);
}

m2d_status block_rows_multiply(struct block_rows *m, const double *x, double *y) {
  if (m->ghosts) {
    memcpy(m->extended, x, (size_t)m->owned * sizeof *x);
    TRY(matrix_multiply(m->ghosts, x, m->extended + m->owned));
  }
  apply(GATHERED, &m->blocks, m->column, m->wide, m->ghosts ? m->extended : x, y);
  return M2D_OK;
}

m2d_status block_rows_multiply_transpose(struct block_rows *m, const double *x, double *y) {
  double *sums = m->ghosts ? m->extended : y;
  memset(sums, 0, (size_t)(m->owned + (m->ghosts ? m->ghosts->rows : 0)) * sizeof *sums);
  apply(SCATTERED, &m->blocks, m->column, m->wide, x, sums);
  if (!m->ghosts) return M2D_OK;
  memcpy(y, sums, (size_t)m->owned * sizeof *y);
  return matrix_add_transposed_product(m->ghosts, sums + m->owned, y);
}
