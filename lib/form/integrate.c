// One term at one batch of quadrature points.
#include "form/kernel.h"

#include <cblas.h>
#include <string.h>

static bool acts_on_flux(const struct operand *operand, enum mapping mapping) {
  return operand->factor && mapping != MAP_SCALAR &&
         (operand->op == M2D_VALUE || operand->op == M2D_DIV || operand->op == M2D_NORMAL);
}

m2d_status operand_pullback(const struct operand *operand, enum mapping mapping,
                            const struct points *at, int32_t q, const sample factor,
                            const sample slope, struct pullback *p) {
  const int32_t components = operand->factor ? operand->factor->components : 0;
  for (int32_t c = 0; c < components; c++)
    if (cimag(factor[c]) != 0)
      return FAIL(context_of(at->mesh), M2D_ERROR_UNSUPPORTED,
                  "this term takes real materials only; use the method nedelec for lossy ones");
  if (acts_on_flux(operand, mapping)) {
    const bool tensor = components == 3;
    const double c[3] = {creal(factor[0]), tensor ? creal(factor[1]) : 0,
                         creal(factor[tensor ? 2 : 0])};
    pullback_init_flux(p, mapping, operand->op, &at->frame[q], at->normal[q], c,
                       (const double[]){slope ? creal(slope[0]) : 0, slope ? creal(slope[1]) : 0});
    return M2D_OK;
  }
  pullback_init(p, mapping, operand->op, &at->frame[q], at->normal[q]);
  for (int32_t r = 0; components && r < p->rows; r++)
    for (int32_t e = p->first; e < p->end; e++) p->matrix[r][e] *= creal(factor[0]);
  return M2D_OK;
}

bool pullback_weigh(const struct pullback *p, const double complex *weight, int32_t components,
                    double complex scale, bool imaginary, struct pullback *weighted) {
  double w[3] = {0, 0, 0};
  for (int32_t c = 0; c < components; c++)
    w[c] = imaginary ? cimag(scale * weight[c]) : creal(scale * weight[c]);
  if (w[0] == 0 && w[1] == 0 && w[2] == 0) return false;
  weighted->rows = p->rows;
  weighted->first = p->first;
  weighted->end = p->end;
  for (int32_t r = 0; r < p->rows; r++)
    for (int32_t e = p->first; e < p->end; e++)
      weighted->matrix[r][e] = components == 1
                                   ? w[0] * p->matrix[r][e]
                                   : w[r] * p->matrix[0][e] + w[r + 1] * p->matrix[1][e];
  return true;
}

// An operand on one cell of the patch, at the current points.
struct view {
  int32_t offset, size, entries;
  const double *table;
  double share; // 1/2 in a mean
  struct pullback maps[BATCH];
};

static m2d_status look(struct kernel *kernel, const struct patch *patch,
                       const struct operand *operand, int32_t side, struct view *view) {
  const int32_t k = side * kernel->form->block_count + operand->block;
  const struct points *at = &kernel->sweeps[side].at;
  struct element *element = space_element(kernel->form->spaces[operand->block], at->cell);
  if (!kernel->tables[k])
    TRY(element_tabulate(element, at, kernel->buffers[k], &kernel->tables[k]));
  view->offset = patch->offset[k];
  view->size = element->size;
  view->entries = element->entries;
  view->table = kernel->tables[k];
  view->share = patch->sides == 2 && operand->op < M2D_TANGENTIAL ? 0.5 : 1;
  m2d_field *field = operand->factor;
  const bool sloped = field && operand->op == M2D_DIV && !field->uniform;
  sample factor[BATCH], slope[BATCH];
  if (field) TRY(field_sample(field, M2D_VALUE, at, factor));
  if (sloped) TRY(field_sample(field, field->components == 1 ? M2D_GRAD : M2D_DIV, at, slope));
  for (int32_t q = 0; q < at->count; q++)
    if (q > 0 && at->map->affine && (!field || field->uniform))
      view->maps[q] = view->maps[0];
    else
      TRY(operand_pullback(operand, element->mapping, at, q, factor[q], sloped ? slope[q] : NULL,
                           &view->maps[q]));
  return M2D_OK;
}

// Writes p->rows rows: the operator applied to each function at point q.
static void apply(const struct view *view, const struct pullback *p, int64_t q,
                  double *restrict rows) {
  const int64_t n = view->size;
  memset(rows, 0, (size_t)(p->rows * n) * sizeof *rows);
  for (int32_t r = 0; r < p->rows; r++, rows += n)
    for (int32_t e = p->first; e < p->end; e++) {
      const double *restrict entry = view->table + (q * view->entries + e) * n,
                             factor = p->matrix[r][e];
      for (int64_t i = 0; factor != 0 && i < n; i++) rows[i] += factor * entry[i];
    }
}

static m2d_status sample_weight(const struct kernel *kernel, const struct patch *patch,
                                const struct term *term, sample *weight) {
  const int32_t count = kernel->sweeps[0].at.count;
  for (int32_t q = 0; !term->weight && q < count; q++) weight[q][0] = 1;
  if (!term->weight) return M2D_OK;
  TRY(field_sample(term->weight, M2D_VALUE, &kernel->sweeps[0].at, weight));
  if (patch->sides == 1) return M2D_OK;
  sample other[BATCH];
  TRY(field_sample(term->weight, M2D_VALUE, &kernel->sweeps[1].at, other));
  for (int32_t q = 0; q < count; q++) {
    const bool larger = cabs(other[q][0]) > cabs(weight[q][0]);
    for (int32_t c = 0; c < term->weight->components; c++)
      weight[q][c] = term->load ? (weight[q][c] + other[q][c]) / 2
                     : larger   ? other[q][c]
                                : weight[q][c];
  }
  return M2D_OK;
}

static void add_load(struct kernel *kernel, const struct patch *patch, const struct term *term,
                     const struct view *test, sample *data) {
  const struct points *at = &kernel->sweeps[0].at;
  for (int64_t q = 0; q < at->count; q++) {
    const struct pullback *p = &test->maps[q];
    for (int32_t e = p->first; e < p->end; e++) {
      double complex factor = 0;
      for (int32_t r = 0; r < p->rows; r++) factor += p->matrix[r][e] * data[q][r];
      factor *= term->scale * (test->share * at->weight[q]);
      const double *entry = test->table + (q * test->entries + e) * test->size;
      for (int32_t i = 0; i < test->size; i++)
        kernel->real[test->offset + i] += creal(factor) * entry[i];
      if (cimag(factor) == 0) continue;
      kernel_make_complex(kernel, patch);
      for (int32_t i = 0; i < test->size; i++)
        kernel->imaginary[test->offset + i] += cimag(factor) * entry[i];
    }
  }
}

// One product test^T (weight trial) per part, over the points at which that part is not zero.
static void add_matrix(struct kernel *kernel, const struct patch *patch, const struct term *term,
                       const struct view *test, const struct view *trial, sample *weight) {
  const struct points *at = &kernel->sweeps[0].at;
  const int32_t components = term->weight ? term->weight->components : 1;
  for (int32_t imaginary = 0; imaginary < 2; imaginary++) {
    int64_t rows = 0;
    for (int32_t q = 0; q < at->count; q++) {
      struct pullback weighted;
      const double complex scale = term->scale * (at->weight[q] * test->share * trial->share);
      if (!pullback_weigh(&trial->maps[q], weight[q], components, scale, imaginary, &weighted))
        continue;
      apply(trial, &weighted, q, kernel->trial + rows * trial->size);
      apply(test, &test->maps[q], q, kernel->test + rows * test->size);
      rows += weighted.rows;
    }
    if (rows == 0) continue;
    if (imaginary) kernel_make_complex(kernel, patch);
    double *block = (imaginary ? kernel->imaginary : kernel->real) +
                    (int64_t)test->offset * patch->size + trial->offset;
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, test->size, trial->size, (int)rows, 1,
                kernel->test, test->size, kernel->trial, trial->size, 1, block, patch->size);
  }
}

m2d_status integrate_term(struct kernel *kernel, const struct patch *patch,
                          const struct term *term) {
  struct view test, trial;
  sample weight[BATCH];
  TRY(sample_weight(kernel, patch, term, weight));
  for (int32_t s = 0; s < patch->sides; s++) {
    TRY(look(kernel, patch, &term->test, s, &test));
    if (term->load) add_load(kernel, patch, term, &test, weight);
    for (int32_t t = 0; !term->load && t < patch->sides; t++) {
      TRY(look(kernel, patch, &term->trial, t, &trial));
      add_matrix(kernel, patch, term, &test, &trial, weight);
    }
  }
  return M2D_OK;
}
