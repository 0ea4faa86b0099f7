// Kernels on small dense matrices, compiled once for each set of vector instructions. They stand
// where a BLAS would, whose speed depends on whether it knows the processor, and whose calls cost
// more than the smaller products do. Matrices are stored by rows.
#pragma once

#include "core/instructions.h"

#include <stdint.h>

// Small cells are treated so many at once. Each entry of their matrices is then LANES numbers.
enum { LANES = 8 };

// Asks for what will be read soon after `p`. The processor's own guesses end at every page.
static inline void prefetch_stream(const double *p) {
  enum { BYTES_AHEAD = 4096 };
  __builtin_prefetch((const char *)p + BYTES_AHEAD, 0, 2);
}

// c += scale a b, where entry (i, k) of a is a[i * a_row + k * a_step].
struct product {
  int64_t rows, columns, depth;
  double scale;
  const double *a;
  int64_t a_row, a_step;
  const double *b;
  int64_t b_row;
  double *c;
  int64_t c_row;
};

// target += the sum of factors[k] matrices[k]. The target's rows lie `stride` entries apart.
struct combination {
  int32_t count;
  const double *factors;
  const double *const *matrices;
  int64_t rows, columns;
  double *target;
  int64_t stride;
};

// target += sign times the sum of factors[k * step] times row k. Rows lie `stride` entries apart.
struct row_sum {
  double sign;
  int64_t count, width;
  const double *rows;
  int64_t stride;
  const double *factors;
  int64_t step;
  double *target;
};

// Gauss-Jordan elimination without pivoting, of the rows after the first `kept` of a symmetric
// matrix [A C^T; C D]. It reads the lower triangle, and leaves [A - C^T D^-1 C, .; D^-1 C, -D^-1]
// there. A zero pivot leaves nonsense.
struct elimination {
  double *a;
  int64_t size, kept;
  double *pivots; // per eliminated row
  double *growth; // per row: the moduli of all that was taken from its diagonal; starts at 0
  double *work;   // ELIMINATION_ROWS rows
};
enum { PANEL = 8, ELIMINATION_ROWS = 3 * PANEL + 1 };

struct simd_kernels {
  void (*multiply_add)(const struct product *product);
  // y = a x
  void (*multiply_vector)(int64_t rows, int64_t columns, const double *a, int64_t stride,
                          const double *x, double *y);
  // y += a x, for the rows of a symmetric matrix up to the diagonal, one after the other.
  void (*multiply_packed)(int64_t size, const double *a, const double *x, double *y);
  void (*combine)(const struct combination *combination);
  void (*add_rows)(const struct row_sum *sum);
  void (*eliminate)(const struct elimination *elimination);
  // The last three with entries of LANES numbers. The matrices that are combined have plain ones.
  void (*combine_lanes)(const struct combination *combination);
  void (*add_rows_lanes)(const struct row_sum *sum);
  void (*eliminate_lanes)(const struct elimination *elimination);
};

extern const struct simd_kernels plain_kernels, sse2_kernels, avx2_kernels, avx512_kernels;

// For a kernel that waits for memory, however much it computes.
enum { STREAMING = 0 };

// Those for the instructions in use, for a call with about so many multiplications. AVX-512 slows
// some processors down for a millisecond after each use, which only long calls make up for.
static inline const struct simd_kernels *simd(int64_t multiplications) {
#if HAVE_X86_KERNELS
  enum { LONG_CALL = 4000 };
  static const struct simd_kernels *const sets[] = {&plain_kernels, &sse2_kernels, &avx2_kernels,
                                                    &avx512_kernels};
  const enum instructions set = instructions_in_use();
  return sets[set == AVX512 && multiplications < LONG_CALL ? AVX2 : set];
#else
  (void)multiplications;
  return &plain_kernels;
#endif
}

static inline void product_add(const struct product *p) {
  simd(p->rows * p->columns * p->depth)->multiply_add(p);
}

// `lanes` is 1 or LANES.
static inline void combination_add(const struct combination *c, int64_t lanes) {
  const struct simd_kernels *kernels = simd(c->count * c->rows * c->columns * lanes);
  (lanes == 1 ? kernels->combine : kernels->combine_lanes)(c);
}

static inline void row_sum_add(const struct row_sum *sum, int64_t lanes) {
  (lanes == 1 ? simd(STREAMING)->add_rows : simd(STREAMING)->add_rows_lanes)(sum);
}
