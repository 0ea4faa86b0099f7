#include "algebra/complex_blocks.h"

// A block's work holds the two parts of its operand, and the four products of parts.
enum { OPERANDS = 2, PRODUCTS = 4 };

static void finalize(void *self) { release(((struct complex_blocks *)self)->rows); }

// The imaginary parts lie as the real ones do. Those of real blocks are never touched.
static m2d_status add_imaginary(struct complex_blocks *m, int32_t blocks) {
  m->count = blocks;
  m->imaginary = m->real;
  NEW_RAW(arena_of(m), m->imaginary.values, m->real.entries);
  NEW(arena_of(m), m->is_complex, blocks);
  NEW(arena_of(m), m->work, (int64_t)(OPERANDS + PRODUCTS) * m->real.widest);
  return M2D_OK;
}

m2d_status complex_rows_create(m2d_context *context, int32_t first, int32_t owned, int32_t blocks,
                               block_shaper shape, const void *user, struct complex_blocks **out) {
  AUTO struct complex_blocks *m = NULL;
  NEW_OBJECT(context, m, finalize);
  TRY(block_rows_create(context, first, owned, blocks, shape, user, &m->rows));
  m->real = m->rows->blocks;
  TRY(add_imaginary(m, blocks));
  *out = retain(m);
  return M2D_OK;
}

m2d_status complex_diagonal_create(m2d_context *context, int32_t blocks, block_shaper shape,
                                   const void *user, struct complex_blocks **out) {
  AUTO struct complex_blocks *m = NULL;
  NEW_OBJECT(context, m, finalize);
  TRY(block_diagonal_init(&m->real, arena_of(m), blocks, shape, user, true));
  TRY(add_imaginary(m, blocks));
  *out = retain(m);
  return M2D_OK;
}

void complex_rows_set(const struct complex_blocks *m, int32_t block, struct complex_view values,
                      const struct scatter *rows, const struct scatter *columns) {
  block_rows_set(m->rows, block, values.real, rows, columns);
  m->is_complex[block] = values.imaginary.values != NULL;
  if (m->is_complex[block]) block_select(&m->imaginary, block, values.imaginary, rows, columns);
}

void complex_diagonal_set(const struct complex_blocks *m, int32_t block,
                          struct complex_view values) {
  block_diagonal_set(&m->real, block, values.real);
  m->is_complex[block] = values.imaginary.values != NULL;
  if (m->is_complex[block]) block_diagonal_set(&m->imaginary, block, values.imaginary);
}

static int32_t extended_size(const struct block_rows *rows) {
  return rows->owned + (rows->ghosts ? rows->ghosts->rows : 0);
}

m2d_status complex_rows_finish(struct complex_blocks *m) {
  TRY(block_rows_finish(m->rows));
  for (int32_t part = 0; part < 2; part++)
    NEW(arena_of(m), m->planes[part], extended_size(m->rows));
  return M2D_OK;
}

enum product_kind { PLAIN, TRANSPOSED, PACKED };

static double *operand(const struct complex_blocks *m, int64_t part) {
  return m->work + part * m->real.widest;
}

static void multiply_real(enum product_kind kind, struct block_shape shape, const double *a,
                          const double *x, double *y) {
  if (kind == PLAIN) {
    simd(STREAMING)->multiply_vector(shape.rows, shape.columns, a, shape.columns, x, y);
    return;
  }
  memset(y, 0, (size_t)shape.columns * sizeof *y);
  if (kind == PACKED)
    simd(STREAMING)->multiply_packed(shape.rows, a, x, y);
  else
    add_rows(1, shape.rows, shape.columns, a, shape.columns, x, 1, y);
}

// From the operands to the two parts of the product, which follow them. The second pass through a
// block finds it in the cache.
static void multiply_block(const struct complex_blocks *m, enum product_kind kind, int32_t block,
                           struct block_place place) {
  const double *const parts[2] = {m->real.values, m->imaginary.values};
  for (int32_t k = 0; k < (m->is_complex[block] ? PRODUCTS : 2); k++)
    multiply_real(kind, place.shape, parts[k / 2] + place.value, operand(m, k % 2),
                  operand(m, OPERANDS + k));
  const int32_t length = kind == PLAIN ? place.shape.rows : place.shape.columns;
  for (int32_t i = 0; m->is_complex[block] && i < length; i++) {
    operand(m, OPERANDS)[i] -= operand(m, OPERANDS + 3)[i];
    operand(m, OPERANDS + 1)[i] += operand(m, OPERANDS + 2)[i];
  }
}

static void split(int32_t count, const double complex *x, double *real, double *imaginary) {
  for (int32_t i = 0; i < count; i++) {
    real[i] = creal(x[i]);
    imaginary[i] = cimag(x[i]);
  }
}

static void join(int32_t count, const double *real, const double *imaginary, double complex *y) {
  for (int32_t i = 0; i < count; i++) y[i] = real[i] + imaginary[i] * I;
}

m2d_status complex_rows_multiply(struct complex_blocks *m, const double complex *x,
                                 double complex *y) {
  const struct block_rows *rows = m->rows;
  split(rows->owned, x, m->planes[0], m->planes[1]);
  for (int32_t part = 0; rows->ghosts && part < 2; part++)
    TRY(matrix_multiply(rows->ghosts, m->planes[part], m->planes[part] + rows->owned));
  for (int32_t k = 0; k < m->count; k++) {
    const struct block_place place = block_place_of(&m->real, k);
    const int32_t *column = rows->column + place.column;
    for (int32_t part = 0; part < 2; part++)
      for (int32_t j = 0; j < place.shape.columns; j++)
        operand(m, part)[j] = m->planes[part][column[j]];
    multiply_block(m, PLAIN, k, place);
    join(place.shape.rows, operand(m, OPERANDS), operand(m, OPERANDS + 1), y + place.row);
  }
  return M2D_OK;
}

m2d_status complex_rows_multiply_transpose(struct complex_blocks *m, const double complex *x,
                                           double complex *y) {
  const struct block_rows *rows = m->rows;
  for (int32_t part = 0; part < 2; part++)
    memset(m->planes[part], 0, (size_t)extended_size(rows) * sizeof(double));
  for (int32_t k = 0; k < m->count; k++) {
    const struct block_place place = block_place_of(&m->real, k);
    const int32_t *column = rows->column + place.column;
    split(place.shape.rows, x + place.row, operand(m, 0), operand(m, 1));
    multiply_block(m, TRANSPOSED, k, place);
    for (int32_t part = 0; part < 2; part++)
      for (int32_t j = 0; j < place.shape.columns; j++)
        m->planes[part][column[j]] += operand(m, OPERANDS + part)[j];
  }
  for (int32_t part = 0; rows->ghosts && part < 2; part++)
    TRY(matrix_add_transposed_product(rows->ghosts, m->planes[part] + rows->owned,
                                      m->planes[part]));
  join(rows->owned, m->planes[0], m->planes[1], y);
  return M2D_OK;
}

void complex_diagonal_subtract(const struct complex_blocks *m, const double complex *x,
                               double complex *y) {
  for (int32_t k = 0; k < m->count; k++) {
    const struct block_place place = block_place_of(&m->real, k);
    split(place.shape.rows, x + place.row, operand(m, 0), operand(m, 1));
    multiply_block(m, PACKED, k, place);
    for (int32_t i = 0; i < place.shape.rows; i++)
      y[place.row + i] =
          operand(m, OPERANDS)[i] + operand(m, OPERANDS + 1)[i] * I - y[place.row + i];
  }
}
