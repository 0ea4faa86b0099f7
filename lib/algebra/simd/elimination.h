// The eliminations of simd.h, on the terms of products.h, and the table of all kernels. A pivot d
// in the row r takes r^T r / d from the matrix. Then that row and its column become r / d, and the
// pivot itself -1 / d.
#pragma once

#include "algebra/simd/products.h"

// Where entry (i, j) stands in the lower triangle.
static inline int64_t in_triangle(int64_t size, int64_t i, int64_t j) {
  return i > j ? i * size + j : j * size + i;
}

// So many pivot rows, which are eliminated among themselves before the matrix learns of them.
struct panel {
  int64_t first, count;
  double *rows;
  double *before, *scaled; // r and r / d, of each at its turn
  double *growth;          // goes on in rows that are eliminated already
};

KERNEL static void pivot_in_panel(const struct elimination *e, const struct panel *p, int64_t k) {
  const int64_t n = e->size, pivot = p->first + k;
  double *row = p->rows + k * n, *before = p->before + k * n, *scaled = p->scaled + k * n;
  double *growth = p->growth, factors[PANEL];
  const double inverse = row[pivot] != 0 ? 1 / row[pivot] : 0;
  e->pivots[pivot - e->kept] = row[pivot];
  e->growth[pivot] = growth[pivot];
  for (int64_t i = 0; i < p->count; i++) factors[i] = row[p->first + i];
  for (int64_t j = 0; j < n; j += WIDTH) {
    const int64_t some = n - j < WIDTH ? n - j : WIDTH;
    const pack r = load_some(row + j, some), w = r * splat(inverse);
    store_some(before + j, some, r);
    store_some(scaled + j, some, w);
    store_some(growth + j, some, load_some(growth + j, some) + magnitude(r * w));
    for (int64_t i = 0; i < p->count; i++) {
      double *other = p->rows + i * n + j;
      store_some(other, some, i == k ? w : fused(splat(-factors[i]), w, load_some(other, some)));
    }
  }
  for (int64_t i = 0; i < p->count; i++)
    p->rows[i * n + pivot] = i == k ? -inverse : factors[i] * inverse;
}

KERNEL static void update_triangle(const struct elimination *e, const struct panel *p) {
  const int64_t n = e->size, height = 2 * (int64_t)TILE_ROWS;
  for (int64_t i = 0; i < n; i += height) {
    const int64_t rows = n - i < height ? n - i : height;
    multiply_add(&(struct product){.rows = rows,
                                   .columns = i + rows,
                                   .depth = p->count,
                                   .scale = -1,
                                   .a = p->before + i,
                                   .a_row = 1,
                                   .a_step = n,
                                   .b = p->scaled,
                                   .b_row = n,
                                   .c = e->a + i * n,
                                   .c_row = n});
  }
}

// Copies the panel's rows out of the lower triangle, or back into it.
UNROLLED void exchange_panel(const struct elimination *e, const struct panel *p, int back) {
  const int64_t n = e->size;
  for (int64_t k = 0, pivot = p->first; k < p->count; k++, pivot++) {
    double *restrict own = p->rows + k * n, *restrict a = e->a;
    for (int64_t j = 0; !back && j <= pivot; j++) own[j] = a[pivot * n + j];
    for (int64_t j = pivot + 1; !back && j < n; j++) own[j] = a[j * n + pivot];
    for (int64_t j = 0; back && j <= pivot; j++) a[pivot * n + j] = own[j];
    for (int64_t j = pivot + 1; back && j < n; j++) a[j * n + pivot] = own[j];
  }
}

KERNEL static void eliminate(const struct elimination *e) {
  const int64_t n = e->size, room = PANEL * n;
  struct panel p = {.rows = e->work,
                    .before = e->work + room,
                    .scaled = e->work + 2 * room,
                    .growth = e->work + 3 * room};
  for (int64_t j = 0; j < n; j++) p.growth[j] = 0;
  for (p.first = e->kept; p.first < n; p.first += PANEL) {
    p.count = n - p.first < PANEL ? n - p.first : PANEL;
    exchange_panel(e, &p, 0);
    for (int64_t k = 0; k < p.count; k++) pivot_in_panel(e, &p, k);
    update_triangle(e, &p);
    exchange_panel(e, &p, 1);
  }
  for (int64_t j = 0; j < e->kept; j++) e->growth[j] = p.growth[j];
}

// One pivot, in the WIDTH lanes from l on.
KERNEL static void pivot_lanes(const struct elimination *e, int64_t pivot, int64_t l) {
  const int64_t n = e->size;
  double *a = e->a + l, *before = e->work, *scaled = before + n * WIDTH, *growth = e->growth + l;
  const pack inverse = splat(1) / load(a + pivot * (n + 1) * LANES);
  for (int64_t j = 0; j < n; j++) {
    const pack r = load(a + in_triangle(n, pivot, j) * LANES), w = r * inverse;
    store(before + j * WIDTH, r);
    store(scaled + j * WIDTH, w);
    if (j < e->kept || j > pivot)
      store(growth + j * LANES, load(growth + j * LANES) + magnitude(r * w));
  }
  for (int64_t i = 0; i < n; i++) {
    const pack factor = -load(before + i * WIDTH);
    double *row = a + i * n * LANES;
    for (int64_t j = 0; j <= i; j++)
      store(row + j * LANES, fused(factor, load(scaled + j * WIDTH), load(row + j * LANES)));
  }
  for (int64_t j = 0; j < n; j++)
    store(a + in_triangle(n, pivot, j) * LANES, j == pivot ? -inverse : load(scaled + j * WIDTH));
}

KERNEL static void eliminate_lanes(const struct elimination *e) {
  for (int64_t pivot = e->kept; pivot < e->size; pivot++) {
    double *d = e->a + pivot * (e->size + 1) * LANES,
           *noted = e->pivots + (pivot - e->kept) * LANES;
    for (int64_t l = 0; l < LANES; l++) {
      noted[l] = d[l];
      d[l] = d[l] != 0 ? d[l] : 1;
    }
    for (int64_t l = 0; l < LANES; l += WIDTH) pivot_lanes(e, pivot, l);
  }
}

#define ALL_KERNELS                                                                                \
  {                                                                                                \
    .multiply_add = multiply_add, .multiply_vector = multiply_vector,                              \
    .multiply_packed = multiply_packed, .combine = combine, .add_rows = add_rows,                  \
    .eliminate = eliminate, .combine_lanes = combine_lanes, .add_rows_lanes = add_rows_lanes,      \
    .eliminate_lanes = eliminate_lanes                                                             \
  }
