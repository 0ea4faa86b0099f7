// The pair form of a complex entry z is [Re z, -Im z; -Im z, -Re z]. A diagonal that is nearly
// imaginary, as in a good conductor, would give it no usable pivots and no scale.
#include "algebra/matrix.h"
#include "core/parallel.h"

// The entry of the first row of a pair that holds the real part of the diagonal.
static int32_t diagonal_of(const struct matrix *m, int32_t row) {
  int32_t at = m->start[row];
  while (m->column[at] < m->first_row + row) at++;
  return at;
}

// The second row of a pair has the columns of the first, but in an upper triangle not the first
// one.
static void turn_pair_of_rows(struct matrix *m, int32_t row, const double complex *phases) {
  const int32_t below = m->start[row + 2] - m->start[row + 1];
  const double complex own = phases[(m->first_row + row) / 2];
  for (int32_t at = m->start[row]; at < m->start[row + 1]; at += 2) {
    const double complex z =
        own * phases[m->column[at] / 2] * (m->value[at] - m->value[at + 1] * I);
    m->value[at] = creal(z);
    m->value[at + 1] = -cimag(z);
    if (at + below >= m->start[row + 1]) m->value[at + below] = -cimag(z);
    m->value[at + below + 1] = -creal(z);
  }
}

m2d_status matrix_turn_phases(struct matrix *m, double complex *own_phases) {
  m2d_context *context = context_of(m);
  SCRATCH(scratch, context);
  double end = m->first_row + m->rows;
  double complex *phases = NULL;
  TRY(parallel_max(context, 1, &end));
  NEW(&scratch, phases, (int64_t)end / 2);
  for (int32_t row = 0; row < m->rows; row += 2) {
    const double *diagonal = m->value + diagonal_of(m, row);
    const double complex z = diagonal[0] - diagonal[1] * I;
    own_phases[row / 2] = phases[(m->first_row + row) / 2] =
        diagonal[1] != 0 ? csqrt(cabs(z) / z) : 1;
  }
  TRY(parallel_sum(context, (int64_t)end, (double *)phases));
  for (int32_t row = 0; row < m->rows; row += 2) turn_pair_of_rows(m, row, phases);
  return M2D_OK;
}

static bool joins_parts(const struct matrix *m, int32_t row, int32_t at) {
  return (m->column[at] + row) % 2 != 0;
}

void matrix_part_real_rows(struct matrix *m) {
  for (int32_t r = 0, first = 0, kept = 0; r < m->rows; r++) {
    const int32_t end = m->start[r + 1];
    bool real = true;
    for (int32_t at = first; real && at < end; at++)
      real = m->value[at] == 0 || !joins_parts(m, r, at);
    for (int32_t at = first; at < end; at++) {
      if (real && joins_parts(m, r, at)) continue;
      m->column[kept] = m->column[at];
      m->value[kept++] = m->value[at];
    }
    m->start[r + 1] = kept;
    first = end;
  }
}
