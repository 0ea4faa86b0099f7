#include "form/form_matrix.h"

// Cells with more functions than this keep their blocks, if their orders differ: then many are
// layers, whose blocks are full. On other meshes most entries of a mass matrix vanish.
enum { LEAST_BLOCK = 12 };
// Unknowns beyond which only a triangle of a symmetric matrix is stored, to save memory.
enum { LARGE_MATRIX = 20000 };

static void finalize(void *self) {
  const struct form_matrix *m = self;
  release(m->assembled);
  release(m->blocks);
}

struct block_job {
  struct form_matrix *matrix;
  struct kernel kernel;
  double *reduced;
  int64_t columns, entries;
};

static m2d_status count_block(const struct patch *patch, void *user) {
  struct block_job *job = user;
  job->columns += patch->count;
  job->entries += (int64_t)patch->count * patch->count;
  return M2D_OK;
}

// Only the rows of this rank that are not zero.
static m2d_status keep_block(const struct patch *patch, void *user) {
  struct block_job *job = user;
  struct form_matrix *m = job->matrix;
  const int64_t n = patch->count;
  int32_t kept = 0;
  TRY(kernel_compute(&job->kernel, patch));
  TRY(kernel_require_real(&job->kernel));
  patch_reduce(patch, job->kernel.real, NULL, job->reduced, patch->count);
  for (int64_t i = 0; i < n; i++) {
    const double *values = job->reduced + i * n;
    const int32_t row = patch->index[i] - patch->layout->first;
    int32_t first = 0;
    while (first < n && values[first] == 0) first++;
    if (row < 0 || row >= m->rows || first == n) continue;
    m->diagonal[row] += values[i];
    m->row[m->stacked++] = row;
    memmove(job->reduced + kept++ * n, values, (size_t)n * sizeof *values);
  }
  block_rows_append(m->blocks, kept, patch->count, patch->index, job->reduced, patch->count);
  return M2D_OK;
}

static m2d_status keep_blocks(const struct layout *layout, const m2d_form *form,
                              struct form_matrix *m) {
  SCRATCH(scratch, context_of(m));
  STOPWATCH(context_of(m)->assemble_seconds);
  const int64_t capacity = patch_capacity(layout);
  struct block_job job = {.matrix = m};
  TRY(patch_loop(layout, count_block, &job));
  TRY(block_rows_create(context_of(m), layout->first, layout->count, layout->patch_count,
                        job.columns, job.entries, &m->blocks));
  NEW(arena_of(m), m->row, job.columns);
  NEW(arena_of(m), m->stack, job.columns);
  NEW(&scratch, job.reduced, capacity * capacity);
  TRY(kernel_init(&job.kernel, &scratch, form, layout, false));
  TRY(patch_loop(layout, keep_block, &job));
  return block_rows_finish(m->blocks);
}

static m2d_status assemble(const struct layout *layout, const m2d_form *form,
                           struct form_matrix *m) {
  TRY(assemble_matrix(layout, form, layout->total > LARGE_MATRIX && form_is_symmetric(form),
                      &m->assembled));
  struct matrix *a = m->assembled;
  matrix_prune(a, 0);
  for (int32_t r = 0; r < a->rows; r++)
    for (int32_t at = a->start[r]; at < a->start[r + 1]; at++)
      if (a->column[at] == a->first_row + r) m->diagonal[r] = a->value[at];
  return matrix_finish(a);
}

m2d_status form_matrix_create(const struct layout *layout, const m2d_form *form,
                              struct form_matrix **out) {
  AUTO struct form_matrix *m = NULL;
  NEW_OBJECT(context_of(form), m, finalize);
  m->rows = layout->count;
  NEW(arena_of(m), m->diagonal, m->rows);
  const bool blocks = patch_capacity(layout) > LEAST_BLOCK &&
                      (form->spaces[0]->tapered || !form_is_symmetric(form));
  TRY((blocks ? keep_blocks : assemble)(layout, form, m));
  *out = retain(m);
  return M2D_OK;
}

m2d_status form_matrix_multiply(struct form_matrix *m, const double *x, double *y) {
  if (m->assembled) return matrix_multiply(m->assembled, x, y);
  TRY(block_rows_multiply(m->blocks, x, m->stack));
  memset(y, 0, (size_t)m->rows * sizeof *y);
  for (int32_t k = 0; k < m->stacked; k++) y[m->row[k]] += m->stack[k];
  return M2D_OK;
}
