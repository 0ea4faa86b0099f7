#include "form/form_matrix.h"

#include "core/parallel.h"

// Cells with more functions than this keep their blocks, if their orders differ: then many are
// layers, whose blocks are full. On other meshes most entries of a mass matrix vanish.
enum { LEAST_BLOCK = 12 };
// Unknowns beyond which only a triangle of a symmetric matrix is stored, to save memory.
enum { LARGE_MATRIX = 20000 };

static void finalize(void *self) {
  const struct form_matrix *m = self;
  release(m->assembled);
  release(m->blocks);
  release(m->complex_blocks);
}

struct block_job {
  struct form_matrix *matrix;
  bool *tested;               // per block of the form; the others' rows are zero
  struct block_shape *shapes; // per patch
};

// The columns are the free functions, and the rows those of them that are this rank's and not zero.
static void select_block(const struct block_job *job, const struct patch *patch,
                         struct scatter *rows, struct scatter *columns) {
  const struct layout *layout = patch->layout;
  rows->count = columns->count = 0;
  for (int32_t k = 0; k < patch->sides * layout->block_count; k++)
    for (int32_t i = patch->offset[k]; i < patch->offset[k + 1]; i++) {
      const int32_t row = patch->index[i] - layout->first;
      if (patch->index[i] >= 0) scatter_append(columns, i, patch->index[i], patch->weight[i]);
      if (job->tested[k % layout->block_count] && row >= 0 && row < layout->count)
        scatter_append(rows, i, row, patch->weight[i]);
    }
}

static m2d_status measure_blocks(struct assembler *a, void *user) {
  const struct block_job *job = user;
  for (const struct patch *patch = a->batch.patches; patch < a->batch.patches + a->batch.count;
       patch++) {
    select_block(job, patch, &a->scatters[0], &a->scatters[1]);
    job->shapes[patch->number] =
        (struct block_shape){.rows = a->scatters[0].count, .columns = a->scatters[1].count};
  }
  return M2D_OK;
}

static struct block_shape measured_shape(const void *shapes, int32_t block) {
  return ((const struct block_shape *)shapes)[block];
}

// Several functions of a patch may belong to one unknown.
static void note_rows(const struct form_matrix *m, struct assembler *a, int32_t block,
                      struct dense_view values) {
  const struct scatter *rows = &a->scatters[0];
  const struct block_rows *blocks = m->blocks ? m->blocks : m->complex_blocks->rows;
  int32_t *stacked = m->row + block_place_of(&blocks->blocks, block).row;
  for (int32_t i = 0; i < rows->count; i++) {
    const int32_t row = stacked[i] = rows->index[i];
    for (int32_t j = 0; m->blocks && j < rows->count; j++)
      if (rows->index[j] == row)
        ledger_add(a->ledger, row, &m->diagonal[row],
                   rows->weight[i] * rows->weight[j] *
                       values.values[rows->place[i] * values.row_step +
                                     rows->place[j] * values.column_step]);
  }
}

static m2d_status fill_blocks(struct assembler *a, void *user) {
  const struct block_job *job = user;
  const struct form_matrix *m = job->matrix;
  struct batch_kernel *kernel = &a->kernels[0];
  struct scatter *rows = &a->scatters[0], *columns = &a->scatters[1];
  TRY(batch_kernel_compute(kernel, &a->batch));
  if (m->blocks) TRY(batch_kernel_require_real(kernel));
  for (int32_t l = 0; l < a->batch.count; l++) {
    const struct patch *patch = &a->batch.patches[l];
    struct complex_view values = {
        .real = dense_view_of(batch_matrices(&a->batch, kernel->real), l, 0, 0)};
    if (kernel->is_complex)
      values.imaginary = dense_view_of(batch_matrices(&a->batch, kernel->imaginary), l, 0, 0);
    select_block(job, patch, rows, columns);
    if (m->blocks)
      block_rows_set(m->blocks, patch->number, values.real, rows, columns);
    else
      complex_rows_set(m->complex_blocks, patch->number, values, rows, columns);
    note_rows(m, a, patch->number, values.real);
  }
  return M2D_OK;
}

static m2d_status keep_blocks(const struct layout *layout, const m2d_form *form, bool is_complex,
                              struct form_matrix *m) {
  SCRATCH(scratch, context_of(m));
  STOPWATCH(context_of(m)->assemble_seconds);
  struct block_job job = {.matrix = m};
  NEW(&scratch, job.tested, form->block_count);
  NEW(&scratch, job.shapes, layout->patch_count);
  for (int32_t t = 0; t < form->term_count; t++)
    job.tested[form->terms[t].test.block] |= !form->terms[t].load;
  TRY(assembly_run(&(struct assembly){.layout = layout, .visit = measure_blocks, .user = &job}));
  if (is_complex)
    TRY(complex_rows_create(context_of(m), layout->first, layout->count, layout->patch_count,
                            measured_shape, job.shapes, &m->complex_blocks));
  else
    TRY(block_rows_create(context_of(m), layout->first, layout->count, layout->patch_count,
                          measured_shape, job.shapes, &m->blocks));
  m->stacked = is_complex ? m->complex_blocks->real.rows : m->blocks->blocks.rows;
  NEW(arena_of(m), m->row, m->stacked);
  NEW(arena_of(m), m->stack, (int64_t)(1 + is_complex) * m->stacked);
  TRY(assembly_run(&(struct assembly){
      .layout = layout, .forms = {{form, false}}, .visit = fill_blocks, .user = &job}));
  return is_complex ? complex_rows_finish(m->complex_blocks) : block_rows_finish(m->blocks);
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

static m2d_status allocate(const struct layout *layout, struct form_matrix **matrix) {
  NEW_OBJECT(context_of(layout), *matrix, finalize);
  (*matrix)->rows = layout->count;
  NEW(arena_of(*matrix), (*matrix)->diagonal, layout->count);
  return M2D_OK;
}

m2d_status form_matrix_create(const struct layout *layout, const m2d_form *form,
                              struct form_matrix **out) {
  AUTO struct form_matrix *m = NULL;
  TRY(allocate(layout, &m));
  const bool blocks = patch_capacity(layout) > LEAST_BLOCK &&
                      (form->spaces[0]->tapered || !form_is_symmetric(form));
  TRY(blocks ? keep_blocks(layout, form, false, m) : assemble(layout, form, m));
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

m2d_status form_matrix_create_complex(const struct layout *layout, const m2d_form *form,
                                      struct form_matrix **out) {
  AUTO struct form_matrix *m = NULL;
  TRY(allocate(layout, &m));
  TRY(keep_blocks(layout, form, true, m));
  *out = retain(m);
  return M2D_OK;
}

m2d_status form_matrix_multiply_complex(struct form_matrix *m, const double complex *x,
                                        double complex *y) {
  memset(y, 0, (size_t)m->rows * sizeof *y);
  double complex *stack = (double complex *)m->stack;
  TRY(complex_rows_multiply(m->complex_blocks, x, stack));
  for (int32_t k = 0; k < m->stacked; k++) y[m->row[k]] += stack[k];
  return M2D_OK;
}
