// The exact sparsity pattern of a sum of dense blocks, adding the blocks, and dropping entries.
#include "algebra/matrix.h"

#include <stdlib.h>

// The cliques that hold row r are clique[start[r]] to clique[start[r + 1] - 1].
struct membership {
  int64_t *start;
  int32_t *clique;
};

static m2d_status invert(struct arena *arena, const struct cliques *cliques, int32_t first,
                         int32_t rows, struct membership *m) {
  NEW(arena, m->start, rows + 2);
  for (int64_t i = 0; i < cliques->start[cliques->count]; i++)
    if (cliques->index[i] >= first && cliques->index[i] < first + rows)
      m->start[cliques->index[i] - first + 2]++;
  for (int32_t r = 0; r < rows; r++) m->start[r + 2] += m->start[r + 1];
  NEW(arena, m->clique, m->start[rows + 1]);
  for (int32_t k = 0; k < cliques->count; k++)
    for (int64_t i = cliques->start[k]; i < cliques->start[k + 1]; i++)
      if (cliques->index[i] >= first && cliques->index[i] < first + rows)
        m->clique[m->start[cliques->index[i] - first + 1]++] = k;
  return M2D_OK;
}

static int compare_columns(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

// Most rows are short and made of ascending runs, which suits sorting by insertion.
static void sort_columns(int32_t *columns, int32_t count) {
  enum { LONG_ROW = 400 }; // such as a floating potential's; bounds insertion's quadratic cost
  if (count > LONG_ROW) qsort(columns, (size_t)count, sizeof *columns, compare_columns);
  for (int32_t i = 1; i < count; i++) {
    const int32_t column = columns[i];
    int32_t j = i;
    for (; j > 0 && columns[j - 1] > column; j--) columns[j] = columns[j - 1];
    columns[j] = column;
  }
}

struct row_lister {
  const struct cliques *cliques;
  struct membership membership;
  int32_t first;
  bool upper;
  int32_t *stamp; // per column, the last visit that met it
};

// Lists a row's columns, unsorted, or only counts them if `columns` is NULL.
static int32_t list_row(const struct row_lister *p, int32_t r, int32_t *columns) {
  const int32_t row = p->first + r, lowest = p->upper ? row : 0, visit = columns ? -r - 1 : r + 1;
  int32_t count = 1;
  p->stamp[row] = visit;
  if (columns) columns[0] = row;
  for (int64_t m = p->membership.start[r]; m < p->membership.start[r + 1]; m++) {
    const int64_t *range = &p->cliques->start[p->membership.clique[m]];
    for (int64_t i = range[0]; i < range[1]; i++) {
      const int32_t column = p->cliques->index[i];
      if (column < lowest || p->stamp[column] == visit) continue;
      p->stamp[column] = visit;
      if (columns) columns[count] = column;
      count++;
    }
  }
  return count;
}

m2d_status matrix_create_coupled(m2d_context *context, int32_t first_row, int32_t rows,
                                 int32_t total, bool upper, const struct cliques *cliques,
                                 struct matrix **out) {
  SCRATCH(scratch, context);
  struct row_lister pattern = {.cliques = cliques, .first = first_row, .upper = upper};
  TRY(invert(&scratch, cliques, first_row, rows, &pattern.membership));
  NEW(&scratch, pattern.stamp, total);
  int64_t entries = 0;
  for (int32_t r = 0; r < rows; r++) entries += list_row(&pattern, r, NULL);
  TRY(matrix_create(context, rows, rows, entries, out));
  struct matrix *matrix = *out;
  matrix->first_row = first_row;
  matrix->upper = upper;
  for (int32_t r = 0; r < rows; r++) {
    const int32_t count = list_row(&pattern, r, matrix->column + matrix->start[r]);
    sort_columns(matrix->column + matrix->start[r], count);
    matrix->start[r + 1] = matrix->start[r] + count;
  }
  return M2D_OK;
}

void matrix_add(struct matrix *matrix, int32_t count, const int32_t *index, const double *block,
                int32_t stride) {
  for (int32_t i = 0; i < count; i++, block += stride) {
    const int32_t r = index[i] - matrix->first_row, lowest = matrix->upper ? index[i] : 0;
    if (r < 0 || r >= matrix->rows) continue;
    for (int32_t j = 0, at = matrix->start[r]; j < count; j++) {
      if (index[j] < lowest) continue;
      if (matrix->column[at] > index[j]) at = matrix->start[r]; // indices mostly ascend
      while (matrix->column[at] < index[j]) at++;
      matrix->value[at] += block[j];
    }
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
