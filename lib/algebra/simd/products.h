// The products of simd.h. The file that includes this one defines KERNEL, the attributes of every
// function; `pack`, a register of WIDTH doubles with the arithmetic operators; and these:
//   splat(x), load(p), store(p, v), fused(a, b, c) = a b + c, total(v), magnitude(v),
//   load_some(p, n) and store_some(p, n, v), which touch only the first n <= WIDTH doubles.
#pragma once

#include "algebra/simd/simd.h"

#include <stdbool.h>

// Callers pass constants for the sizes, so that the loops unroll and the sums stay in registers.
#define UNROLLED KERNEL __attribute__((always_inline)) static inline

// For matrices that stream from memory, one after the other.
UNROLLED pack load_ahead(const double *p) {
  prefetch_stream(p);
  return load(p);
}

UNROLLED pack load_some_ahead(const double *p, int64_t n) {
  prefetch_stream(p);
  return load_some(p, n);
}

// A tile of c fills 12 of the 16 registers that every set has.
enum { TILE_ROWS = 4, TILE_PACKS = 3, TILE_COLUMNS = TILE_PACKS * WIDTH };

// The last pack of a row has only `rest` columns.
UNROLLED void multiply_tile(const struct product *p, int64_t i, int64_t j, int64_t rows,
                            int64_t packs, int64_t rest) {
  pack sums[TILE_ROWS][TILE_PACKS], row[TILE_PACKS];
  const double *a = p->a + i * p->a_row, *b = p->b + j;
  const int64_t a_row = p->a_row, a_step = p->a_step, b_row = p->b_row, last = packs - 1;
  for (int64_t r = 0; r < rows; r++)
    for (int64_t v = 0; v < packs; v++) sums[r][v] = splat(0);
  for (int64_t k = p->depth; k > 0; k--, a += a_step, b += b_row) {
    for (int64_t v = 0; v < last; v++) row[v] = load(b + v * WIDTH);
    row[last] = load_some(b + last * WIDTH, rest);
    for (int64_t r = 0; r < rows; r++)
      for (int64_t v = 0; v < packs; v++)
        sums[r][v] = fused(splat(a[r * a_row]), row[v], sums[r][v]);
  }
  const pack scale = splat(p->scale);
  const int64_t c_row = p->c_row;
  double *c = p->c + i * c_row + j;
  for (int64_t r = 0; r < rows; r++, c += c_row) {
    for (int64_t v = 0; v < last; v++)
      store(c + v * WIDTH, fused(scale, sums[r][v], load(c + v * WIDTH)));
    store_some(c + last * WIDTH, rest,
               fused(scale, sums[r][last], load_some(c + last * WIDTH, rest)));
  }
}

UNROLLED void multiply_strip(const struct product *p, int64_t j, int64_t packs, int64_t rest) {
  int64_t i = 0;
  for (; i + TILE_ROWS <= p->rows; i += TILE_ROWS) multiply_tile(p, i, j, TILE_ROWS, packs, rest);
  for (; i < p->rows; i++) multiply_tile(p, i, j, 1, packs, rest);
}

KERNEL static void multiply_add(const struct product *p) {
  int64_t j = 0;
  for (; j + TILE_COLUMNS <= p->columns; j += TILE_COLUMNS) multiply_strip(p, j, TILE_PACKS, WIDTH);
  const int64_t packs = (p->columns - j + WIDTH - 1) / WIDTH;
  const int64_t rest = p->columns - j - (packs - 1) * WIDTH;
  if (packs == 1) multiply_strip(p, j, 1, rest);
  if (packs == 2) multiply_strip(p, j, 2, rest);
  if (packs == 3) multiply_strip(p, j, 3, rest);
}

UNROLLED void dot_rows(int64_t rows, int64_t columns, const double *a, int64_t stride,
                       const double *x, double *y) {
  pack sums[TILE_ROWS];
  int64_t j = 0;
  for (int64_t r = 0; r < rows; r++) sums[r] = splat(0);
  for (; j + WIDTH <= columns; j += WIDTH)
    for (int64_t r = 0; r < rows; r++)
      sums[r] = fused(load_ahead(a + r * stride + j), load(x + j), sums[r]);
  for (int64_t r = 0; j < columns && r < rows; r++)
    sums[r] = fused(load_some_ahead(a + r * stride + j, columns - j), load_some(x + j, columns - j),
                    sums[r]);
  for (int64_t r = 0; r < rows; r++) y[r] = total(sums[r]);
}

KERNEL static void multiply_vector(int64_t rows, int64_t columns, const double *a, int64_t stride,
                                   const double *x, double *y) {
  int64_t i = 0;
  for (; i + TILE_ROWS <= rows; i += TILE_ROWS)
    dot_rows(TILE_ROWS, columns, a + i * stride, stride, x, y + i);
  for (; i < rows; i++) dot_rows(1, columns, a + i * stride, stride, x, y + i);
}

// Each row serves as a column too. The diagonal is thus met twice, and taken off once.
KERNEL static void multiply_packed(int64_t size, const double *a, const double *x, double *y) {
  for (int64_t i = 0; i < size; a += ++i) {
    const pack own = splat(x[i]);
    pack sum = splat(0);
    int64_t j = 0;
    for (; j + WIDTH <= i; j += WIDTH) {
      sum = fused(load_ahead(a + j), load(x + j), sum);
      store(y + j, fused(load(a + j), own, load(y + j)));
    }
    const int64_t rest = i + 1 - j;
    const pack last = load_some_ahead(a + j, rest);
    sum = fused(last, load_some(x + j, rest), sum);
    store_some(y + j, rest, fused(last, own, load_some(y + j, rest)));
    y[i] += total(sum) - a[i] * x[i];
  }
}

// Adds up to TILE_ROWS multiples of arrays to the target, in one pass.
UNROLLED void add_arrays(int64_t count, const double *factors, const double *const *arrays,
                         int64_t offset, int64_t length, double *target) {
  pack scales[TILE_ROWS];
  const double *from[TILE_ROWS];
  int64_t j = 0;
  for (int64_t k = 0; k < count; k++) {
    scales[k] = splat(factors[k]);
    from[k] = arrays[k] + offset;
  }
  for (; j + WIDTH <= length; j += WIDTH) {
    pack sum = load(target + j);
    for (int64_t k = 0; k < count; k++) sum = fused(scales[k], load_ahead(from[k] + j), sum);
    store(target + j, sum);
  }
  if (j == length) return;
  pack sum = load_some(target + j, length - j);
  for (int64_t k = 0; k < count; k++)
    sum = fused(scales[k], load_some_ahead(from[k] + j, length - j), sum);
  store_some(target + j, length - j, sum);
}

KERNEL static void combine(const struct combination *c) {
  for (int64_t i = 0; i < c->rows; i++) {
    double *row = c->target + i * c->stride;
    int64_t k = 0;
    for (; k + TILE_ROWS <= c->count; k += TILE_ROWS)
      add_arrays(TILE_ROWS, c->factors + k, c->matrices + k, i * c->columns, c->columns, row);
    for (; k < c->count; k++)
      add_arrays(1, c->factors + k, c->matrices + k, i * c->columns, c->columns, row);
  }
}

UNROLLED void add_some_rows(const struct row_sum *s, int64_t first, int64_t count) {
  const double *rows[TILE_ROWS];
  double factors[TILE_ROWS];
  for (int64_t k = 0; k < count; k++) {
    rows[k] = s->rows + (first + k) * s->stride;
    factors[k] = s->sign * s->factors[(first + k) * s->step];
  }
  add_arrays(count, factors, rows, 0, s->width, s->target);
}

KERNEL static void add_rows(const struct row_sum *s) {
  int64_t k = 0;
  for (; k + TILE_ROWS <= s->count; k += TILE_ROWS) add_some_rows(s, k, TILE_ROWS);
  for (; k < s->count; k++) add_some_rows(s, k, 1);
}

UNROLLED void add_to_lanes(const struct combination *c, int64_t first, int64_t count) {
  const bool whole = c->columns == c->stride; // then it is one long row
  const int64_t rows = whole ? 1 : c->rows, columns = whole ? c->rows * c->columns : c->columns;
  for (int64_t l = 0; l < LANES; l += WIDTH) {
    pack factors[TILE_ROWS];
    const double *from[TILE_ROWS];
    for (int64_t k = 0; k < count; k++) {
      factors[k] = load(c->factors + (first + k) * LANES + l);
      from[k] = c->matrices[first + k];
    }
    for (int64_t i = 0; i < rows; i++) {
      double *entry = c->target + i * c->stride * LANES + l;
      for (int64_t j = i * columns; j < (i + 1) * columns; j++, entry += LANES) {
        pack sum = load(entry);
        for (int64_t k = 0; k < count; k++) sum = fused(factors[k], splat(from[k][j]), sum);
        store(entry, sum);
      }
    }
  }
}

KERNEL static void combine_lanes(const struct combination *c) {
  int64_t k = 0;
  for (; k + TILE_ROWS <= c->count; k += TILE_ROWS) add_to_lanes(c, k, TILE_ROWS);
  for (; k < c->count; k++) add_to_lanes(c, k, 1);
}

KERNEL static void add_rows_lanes(const struct row_sum *s) {
  const int64_t length = s->width * LANES;
  double *target = s->target;
  for (int64_t k = 0; k < s->count; k++)
    for (int64_t l = 0; l < LANES; l += WIDTH) {
      const double *row = s->rows + k * s->stride * LANES;
      const pack factor = splat(s->sign) * load(s->factors + k * s->step * LANES + l);
      for (int64_t j = l; j < length; j += LANES)
        store(target + j, fused(factor, load(row + j), load(target + j)));
    }
}
