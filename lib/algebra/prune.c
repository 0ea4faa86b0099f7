#include "algebra/prune.h"

#include <float.h>

void matrix_prune(struct matrix *m) {
  for (int32_t r = 0, first = 0, kept = 0; r < m->rows; r++) {
    const int32_t end = m->start[r + 1];
    double largest = 0;
    for (int32_t at = first; at < end; at++) largest = MAX_OF(largest, fabs(m->value[at]));
    for (int32_t at = first; at < end; at++) {
      if (fabs(m->value[at]) <= 16 * DBL_EPSILON * largest) continue;
      m->column[kept] = m->column[at];
      m->value[kept++] = m->value[at];
    }
    m->start[r + 1] = kept;
    first = end;
  }
}
