#include "algebra/blocks.h"

#include <string.h>

struct block_run {
  int32_t first, count;
  struct block_place place; // of the first
};

static int64_t stored_entries(const struct block_diagonal *m, struct block_shape shape) {
  return m->symmetric ? (int64_t)shape.rows * (shape.rows + 1) / 2
                      : (int64_t)shape.rows * shape.columns;
}

static struct block_place moved_on(const struct block_diagonal *m, struct block_place place,
                                   int32_t blocks) {
  place.row += blocks * place.shape.rows;
  place.column += (int64_t)blocks * place.shape.columns;
  place.value += blocks * stored_entries(m, place.shape);
  return place;
}

m2d_status block_diagonal_init(struct block_diagonal *m, struct arena *arena, int32_t blocks,
                               block_shaper shape, const void *user, bool symmetric) {
  struct block_run *run = NULL;
  struct block_place end = {0};
  *m = (struct block_diagonal){.symmetric = symmetric};
  for (int32_t k = 0; k < blocks; k++) {
    end.shape = shape(user, k);
    if (!run || run->place.shape.rows != end.shape.rows ||
        run->place.shape.columns != end.shape.columns) {
      GROW(arena, m->runs, m->run_count);
      run = &m->runs[m->run_count++];
      *run = (struct block_run){.first = k, .place = end};
      m->widest = MAX_OF(m->widest, MAX_OF(end.shape.rows, end.shape.columns));
    }
    run->count++;
    end = moved_on(m, end, 1);
  }
  m->rows = end.row;
  m->columns = end.column;
  m->entries = end.value;
  NEW_RAW(arena, m->values, end.value);
  NEW(arena, m->work, m->widest);
  return M2D_OK;
}

struct block_place block_place_of(const struct block_diagonal *m, int32_t block) {
  const struct block_run *run = m->runs;
  for (int32_t count = m->run_count; count > 1; count -= count / 2)
    run += run[count / 2].first <= block ? count / 2 : 0;
  return moved_on(m, run->place, block - run->first);
}

void block_diagonal_set(const struct block_diagonal *m, int32_t block, struct dense_view from) {
  const struct block_place place = block_place_of(m, block);
  double *values = m->values + place.value;
  for (int64_t i = 0; i < place.shape.rows; i++, from.values += from.row_step) {
    const int64_t columns = m->symmetric ? i + 1 : place.shape.columns;
    for (int64_t j = 0; j < columns; j++) *values++ = from.values[j * from.column_step];
  }
}

enum { NARROW = 12 }; // blocks with fewer columns are too short for vector instructions

// y = B x[column], y = B x - y, the same for a symmetric B, or y[column] += B^T x.
enum block_product { GATHERED, LESS_OLD, PACKED_LESS_OLD, SCATTERED };

struct dense_block {
  int32_t rows, columns;
  const double *values;
  const int32_t *column;
  double *wide; // room for a row or a column
};

#define UNROLLED __attribute__((always_inline)) static inline

UNROLLED void narrow_product(enum block_product kind, struct dense_block b, int32_t columns,
                             const double *restrict x, double *restrict y) {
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

UNROLLED void narrow_packed_product(const double *values, int32_t size, const double *restrict x,
                                    double *restrict y) {
  for (int32_t i = 0; i < size; values += ++i) {
    double sum = values[i] * x[i] - y[i];
    for (int32_t j = 0; j < i; j++) {
      sum += values[j] * x[j];
      y[j] += values[j] * x[i];
    }
    y[i] = sum;
  }
}

static void wide_product(enum block_product kind, struct dense_block b, const double *x,
                         double *y) {
  switch (kind) {
  case GATHERED:
    for (int32_t j = 0; j < b.columns; j++) b.wide[j] = x[b.column[j]];
    simd(STREAMING)->multiply_vector(b.rows, b.columns, b.values, b.columns, b.wide, y);
    break;
  case LESS_OLD:
    simd(STREAMING)->multiply_vector(b.rows, b.columns, b.values, b.columns, x, b.wide);
    for (int32_t i = 0; i < b.rows; i++) y[i] = b.wide[i] - y[i];
    break;
  case PACKED_LESS_OLD:
    for (int32_t i = 0; i < b.rows; i++) y[i] = -y[i];
    simd(STREAMING)->multiply_packed(b.rows, b.values, x, y);
    break;
  case SCATTERED:
    memset(b.wide, 0, (size_t)b.columns * sizeof *b.wide);
    add_rows(1, b.rows, b.columns, b.values, b.columns, x, 1, b.wide);
    for (int32_t j = 0; j < b.columns; j++) y[b.column[j]] += b.wide[j];
  }
}

UNROLLED void apply_run(enum block_product kind, const struct block_diagonal *m,
                        const struct block_run *run, int32_t rows, int32_t columns,
                        const int32_t *column, const double *x, double *y) {
  const bool diagonal = kind == LESS_OLD || kind == PACKED_LESS_OLD;
  const int64_t entries = stored_entries(m, run->place.shape);
  struct dense_block b = {.rows = rows,
                          .columns = columns,
                          .values = m->values + run->place.value,
                          .column = diagonal ? NULL : column + run->place.column,
                          .wide = m->work};
  x += kind == SCATTERED ? run->place.row : diagonal ? run->place.column : 0;
  y += kind == SCATTERED ? 0 : run->place.row;
  for (int32_t k = 0; k < run->count; k++, b.values += entries) {
    for (int64_t i = 0; columns < NARROW && i < entries; i += LINE_DOUBLES)
      prefetch_stream(b.values + i);
    if (columns >= NARROW)
      wide_product(kind, b, x, y);
    else if (kind == PACKED_LESS_OLD)
      narrow_packed_product(b.values, columns, x, y);
    else
      narrow_product(kind, b, columns, x, y);
    if (!diagonal) b.column += columns;
    x += kind == SCATTERED ? rows : diagonal ? columns : 0;
    y += kind == SCATTERED ? 0 : rows;
  }
}

// Common widths are passed as constants, so that the compiler can unroll their loops and keep a row
// in registers.
UNROLLED void apply(enum block_product kind, const struct block_diagonal *m, const int32_t *column,
                    const double *x, double *y) {
  for (int32_t k = 0; k < m->run_count; k++) {
    const struct block_run *run = &m->runs[k];
    const struct block_shape shape = run->place.shape;
    if (shape.columns == 3 && shape.rows == 1)
      apply_run(kind, m, run, 1, 3, column, x, y);
    else if (shape.columns == 6)
      apply_run(kind, m, run, shape.rows, 6, column, x, y);
    else if (shape.columns == 9)
      apply_run(kind, m, run, shape.rows, 9, column, x, y);
    else
      apply_run(kind, m, run, shape.rows, shape.columns, column, x, y);
  }
}

void block_diagonal_subtract(const struct block_diagonal *matrix, const double *x, double *y) {
  if (matrix->symmetric)
    apply(PACKED_LESS_OLD, matrix, NULL, x, y);
  else
    apply(LESS_OLD, matrix, NULL, x, y);
}

void block_diagonal_add_transposed(const struct block_diagonal *m, const double *x, double *y) {
  for (int32_t r = 0; r < m->run_count; r++)
    for (int32_t k = 0; k < m->runs[r].count; k++) {
      const struct block_place p = moved_on(m, m->runs[r].place, k);
      add_rows(1, p.shape.rows, p.shape.columns, m->values + p.value, p.shape.columns, x + p.row, 1,
               y + p.column);
    }
}

static void finalize(void *self) { release(((struct block_rows *)self)->ghosts); }

m2d_status block_rows_create(m2d_context *context, int32_t first, int32_t owned, int32_t blocks,
                             block_shaper shape, const void *user, struct block_rows **out) {
  AUTO struct block_rows *m = NULL;
  NEW_OBJECT(context, m, finalize);
  m->first = first;
  m->owned = owned;
  TRY(block_diagonal_init(&m->blocks, arena_of(m), blocks, shape, user, false));
  NEW_RAW(arena_of(m), m->column, m->blocks.columns);
  *out = retain(m);
  return M2D_OK;
}

void block_select(const struct block_diagonal *m, int32_t block, struct dense_view from,
                  const struct scatter *rows, const struct scatter *columns) {
  const struct block_place place = block_place_of(m, block);
  double *restrict values = m->values + place.value;
  for (int32_t i = 0; i < place.shape.rows; i++) {
    const double *row = from.values + (rows ? rows->place[i] : i) * from.row_step;
    const double weight = rows ? rows->weight[i] : 1;
    for (int32_t j = 0; j < place.shape.columns; j++)
      *values++ = weight * columns->weight[j] * row[columns->place[j] * from.column_step];
  }
}

void block_rows_set(const struct block_rows *m, int32_t block, struct dense_view from,
                    const struct scatter *rows, const struct scatter *columns) {
  const struct block_place place = block_place_of(&m->blocks, block);
  for (int32_t j = 0; j < place.shape.columns; j++) m->column[place.column + j] = columns->index[j];
  block_select(&m->blocks, block, from, rows, columns);
}

static bool is_ghost(const struct block_rows *m, int32_t column) {
  return column < m->first || column >= m->first + m->owned;
}

// Makes the columns local. Each use of another rank's column gets its own ghost entry.
m2d_status block_rows_finish(struct block_rows *m) {
  if (context_of(m)->size == 1) return M2D_OK;
  int32_t count = 0;
  for (int64_t k = 0; k < m->blocks.columns; k++) count += is_ghost(m, m->column[k]);
  NEW(arena_of(m), m->extended, m->owned + count);
  TRY(matrix_create(context_of(m), count, m->owned, count, &m->ghosts));
  int32_t next = 0;
  for (int32_t *column = m->column; column < m->column + m->blocks.columns; column++) {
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
  apply(GATHERED, &m->blocks, m->column, m->ghosts ? m->extended : x, y);
  return M2D_OK;
}

m2d_status block_rows_multiply_transpose(struct block_rows *m, const double *x, double *y) {
  double *sums = m->ghosts ? m->extended : y;
  memset(sums, 0, (size_t)(m->owned + (m->ghosts ? m->ghosts->rows : 0)) * sizeof *sums);
  apply(SCATTERED, &m->blocks, m->column, x, sums);
  if (!m->ghosts) return M2D_OK;
  memcpy(y, sums, (size_t)m->owned * sizeof *y);
  return matrix_add_transposed_product(m->ghosts, sums + m->owned, y);
}
