// The exact sparsity pattern of a sum of dense blocks. Threads take a range of rows each.
#include "algebra/matrix.h"

#include "core/team.h"

#include <stdlib.h>
#include <string.h>

static const double row_work = 0.05; // microseconds

struct row_lister {
  struct arena arena;
  const struct cliques *cliques;
  int32_t first, rows; // its range, in global rows
  bool upper;
  // The cliques that hold its row r are clique[start[r]] to clique[start[r + 1] - 1].
  int64_t *start;
  int32_t *clique;
  int32_t *stamp;           // per column, the last visit that met it
  int32_t *length, *column; // of its rows, until the matrix has room for them
  int64_t entries, first_entry;
};

// Counts the cliques of each row or, once there is room for them, lists them. Returns a bound on
// the entries that they give the rows.
static int64_t scan_cliques(const struct row_lister *p) {
  int64_t bound = 0;
  const struct cliques *cliques = p->cliques;
  const uint32_t first = (uint32_t)p->first, rows = (uint32_t)p->rows;
  for (int32_t k = 0; k < cliques->count; k++) {
    const int32_t *index = clique_indices(cliques, k), length = cliques->length[k];
    for (int32_t i = 0; i < length; i++) {
      const uint32_t r = (uint32_t)index[i] - first;
      if (r >= rows) continue;
      bound += length;
      if (p->clique)
        p->clique[p->start[r + 1]++] = k;
      else
        p->start[r + 2]++;
    }
  }
  return bound;
}

static m2d_status invert(struct row_lister *p) {
  NEW(&p->arena, p->start, p->rows + 2);
  NEW_RAW(&p->arena, p->length, p->rows);
  NEW_RAW(&p->arena, p->column, scan_cliques(p) + p->rows); // only what is used takes memory
  for (int32_t r = 0; r < p->rows; r++) p->start[r + 2] += p->start[r + 1];
  NEW_RAW(&p->arena, p->clique, p->start[p->rows + 1]);
  scan_cliques(p);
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

// Most rows lie in two cliques. If those ascend strictly, so does their merger. Returns its length,
// or 0 if they do not.
static inline int32_t merge_row(const struct row_lister *p, int32_t r, int32_t *restrict columns) {
  const int32_t *own = p->clique + p->start[r];
  if (p->start[r + 1] - p->start[r] != 2) return 0;
  const int32_t *a = clique_indices(p->cliques, own[0]), *b = clique_indices(p->cliques, own[1]);
  const int32_t *a_end = a + p->cliques->length[own[0]], *b_end = b + p->cliques->length[own[1]];
  int32_t count = 0, last = -1;
  while (p->upper && *a < p->first + r) a++;
  while (p->upper && *b < p->first + r) b++;
  while (a < a_end || b < b_end) {
    const int32_t x = a < a_end ? *a : INT32_MAX, y = b < b_end ? *b : INT32_MAX,
                  next = MIN_OF(x, y);
    if (next <= last) return 0;
    a += x == next;
    b += y == next;
    columns[count++] = last = next;
  }
  return count;
}

// Lists a row's columns, and returns their number.
static inline int32_t list_row(const struct row_lister *p, int32_t r, int32_t *restrict columns) {
  const int32_t merged = merge_row(p, r, columns);
  if (merged > 0) return merged;
  const int32_t row = p->first + r, lowest = p->upper ? row : 0, visit = r + 1;
  int32_t count = 1, *restrict stamp = p->stamp;
  stamp[row] = visit;
  columns[0] = row;
  for (int64_t m = p->start[r]; m < p->start[r + 1]; m++) {
    const int32_t *index = clique_indices(p->cliques, p->clique[m]);
    const int32_t length = p->cliques->length[p->clique[m]];
    for (int32_t i = 0; i < length; i++) {
      if (index[i] < lowest || stamp[index[i]] == visit) continue;
      stamp[index[i]] = visit;
      columns[count++] = index[i];
    }
  }
  sort_columns(columns, count);
  return count;
}

// Whether a row lies in the cliques of the one before it, as those of one edge do.
static bool repeats(const struct row_lister *p, int32_t r) {
  const int64_t *start = p->start + r, count = start[1] - start[0];
  bool same = r > 0 && count > 0 && count == start[0] - start[-1];
  for (int64_t m = start[0]; same && m < start[1]; m++) same = p->clique[m] == p->clique[m - count];
  return same;
}

struct sparsity {
  int32_t parts, total;
  struct row_lister *listers;
  struct matrix *matrix;
};

static void release_pattern(struct sparsity *pattern) {
  for (int32_t k = 0; k < pattern->parts; k++) arena_release(&pattern->listers[k].arena);
}

static m2d_status list_rows(void *user, int32_t part, int32_t member) {
  (void)member;
  const struct sparsity *pattern = user;
  struct row_lister *p = &pattern->listers[part];
  TRY(invert(p));
  NEW(&p->arena, p->stamp, pattern->total);
  int32_t *columns = p->column;
  for (int32_t r = 0, count = 0; r < p->rows; r++, columns += count) {
    if (repeats(p, r)) {
      count -= p->upper;
      memcpy(columns, columns - count, (size_t)count * sizeof *columns);
    } else
      count = list_row(p, r, columns);
    p->length[r] = count;
  }
  p->entries = columns - p->column;
  return M2D_OK;
}

static m2d_status copy_rows(void *user, int32_t part, int32_t member) {
  (void)member;
  const struct sparsity *pattern = user;
  struct row_lister *p = &pattern->listers[part];
  const struct matrix *m = pattern->matrix;
  int32_t *start = m->start + (p->first - m->first_row);
  memcpy(m->column + p->first_entry, p->column, (size_t)p->entries * sizeof *p->column);
  for (int32_t r = 0, end = (int32_t)p->first_entry; r < p->rows; r++)
    start[r + 1] = end += p->length[r];
  arena_release(&p->arena);
  return M2D_OK;
}

m2d_status matrix_create_coupled(m2d_context *context, int32_t first_row, int32_t rows,
                                 int32_t total, bool upper, const struct cliques *cliques,
                                 struct matrix **out) {
  SCRATCH(scratch, context);
  const int32_t parts = team_size(context, row_work * rows);
  struct sparsity pattern __attribute__((cleanup(release_pattern))) = {.total = total};
  NEW(&scratch, pattern.listers, parts);
  for (; pattern.parts < parts; pattern.parts++) {
    const int32_t first = part_start(rows, pattern.parts, parts);
    pattern.listers[pattern.parts] =
        (struct row_lister){.arena.context = context,
                            .cliques = cliques,
                            .first = first_row + first,
                            .rows = part_start(rows, pattern.parts + 1, parts) - first,
                            .upper = upper};
  }
  TRY(team_run(context, parts, parts, list_rows, &pattern));
  int64_t entries = 0;
  for (int32_t k = 0; k < parts; entries += pattern.listers[k++].entries)
    pattern.listers[k].first_entry = entries;
  TRY(matrix_create(context, rows, rows, entries, out));
  pattern.matrix = *out;
  pattern.matrix->first_row = first_row;
  pattern.matrix->upper = upper;
  return team_run(context, parts, parts, copy_rows, &pattern);
}
