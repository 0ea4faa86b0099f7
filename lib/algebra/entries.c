// Adding dense blocks to a sparse matrix, and dropping entries from it.
#include "algebra/matrix.h"

// One row of a block, from its column j on.
__attribute__((always_inline)) static inline void add_row(const struct matrix *matrix, int32_t r,
                                                          const double *row, int64_t step,
                                                          double scale, const struct scatter *s,
                                                          int32_t j, struct ledger *ledger) {
  const int32_t *restrict column = matrix->column + matrix->start[r], *restrict index = s->index;
  double *restrict value = matrix->value + matrix->start[r];
  for (int32_t at = 0; j < s->count; j++) {
    while (column[at] < index[j]) at++;
    const double entry = scale * s->weight[j] * row[s->place[j] * step];
    if (ledger)
      ledger_note(ledger, &value[at], entry);
    else
      value[at] += entry;
  }
}

void matrix_add(const struct matrix *matrix, double scale, struct dense_view block,
                const struct scatter *scatter, struct ledger *ledger) {
  const struct scatter s = *scatter;
  for (int32_t i = 0, first = 0; i < s.count; i++) {
    const int32_t r = s.index[i] - matrix->first_row;
    if (matrix->upper && s.index[i] > s.index[first]) first = i;
    if (r < 0 || r >= matrix->rows) continue;
    const double *row = block.values + s.place[i] * block.row_step;
    if (ledger_owns(ledger, r >> s.paired))
      add_row(matrix, r, row, block.column_step, scale * s.weight[i], &s, first, NULL);
    else
      add_row(matrix, r, row, block.column_step, scale * s.weight[i], &s, first, ledger);
  }
}

void matrix_prune(struct matrix *m, double share) {
  for (int32_t r = 0, first = 0, kept = 0; r < m->rows; r++) {
    const int32_t end = m->start[r + 1];
    double largest = 0;
    for (int32_t at = first; at < end; at++) largest = MAX_OF(largest, fabs(m->value[at]));
    for (int32_t at = first; at < end; at++) {
      if (fabs(m->value[at]) <= share * largest && m->column[at] != m->first_row + r) continue;
      m->column[kept] = m->column[at];
      m->value[kept++] = m->value[at];
    }
    m->start[r + 1] = kept;
    first = end;
  }
}

bool matrix_patterns_match(const struct matrix *a, const struct matrix *b) {
  return memcmp(a->start, b->start, ((size_t)a->rows + 1) * sizeof *a->start) == 0 &&
         memcmp(a->column, b->column, (size_t)a->start[a->rows] * sizeof *a->column) == 0;
}
