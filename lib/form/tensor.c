// On an affine cell with constant coefficients, a term is a combination of a few matrices of the
// reference cell: the integrals of table entry e of the test function times entry f of the trial.
#include "form/kernel.h"

#include "algebra/dense.h"

#include <cblas.h>

static bool is_uniform(const m2d_field *field) { return !field || field->uniform; }

static const struct plan *plan_of(const struct kernel *kernel, int32_t index) {
  return &kernel->plans[kernel->term_plan[index]];
}

bool tensor_applies(const struct kernel *kernel, int32_t index) {
  const struct term *term = &kernel->form->terms[index];
  return !term->load && term->measure == M2D_CELLS &&
         plan_of(kernel, index)->split != SPLIT_POWELL_SABIN && is_uniform(term->weight) &&
         is_uniform(term->trial.factor) && is_uniform(term->test.factor);
}

static m2d_status integrate(struct kernel *kernel, const struct plan *plan, struct element *test,
                            int64_t e, struct element *trial, int64_t f, double **integrals) {
  SCRATCH(scratch, kernel->arena->context);
  const struct rule *rule = NULL;
  const double *v = NULL, *u = NULL;
  double *weighted = NULL;
  const int32_t degree = plan->fixed ? plan->degree : test->order + trial->order;
  TRY(test->split || trial->split ? rule_on_thirds(plan->book, degree, &rule)
                                  : rule_on_cell(plan->book, test->shape, degree, &rule));
  TRY(element_table(test, rule, &v));
  TRY(element_table(trial, rule, &u));
  NEW(&scratch, weighted, (int64_t)rule->count * trial->size);
  NEW(kernel->arena, *integrals, (int64_t)test->size * trial->size);
  for (int64_t q = 0; q < rule->count; q++)
    for (int32_t j = 0; j < trial->size; j++)
      weighted[q * trial->size + j] =
          rule->weight[q] * u[(q * trial->entries + f) * trial->size + j];
  cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, test->size, trial->size, rule->count, 1,
              v + e * test->size, test->entries * test->size, weighted, trial->size, 0, *integrals,
              trial->size);
  return M2D_OK;
}

static void add_scaled(int64_t rows, int64_t columns, double factor, const double *restrict source,
                       double *restrict target, int64_t stride) {
  if (columns == stride) {
    columns *= rows;
    rows = 1;
  }
  for (int64_t i = 0; i < rows; i++, source += columns, target += stride)
    if (columns >= BLAS_ENTRIES)
      cblas_daxpy((int32_t)columns, factor, source, 1, target, 1);
    else
      for (int64_t j = 0; j < columns; j++) target[j] += factor * source[j];
}

// An operand on the cell: with the real part of its factor, and with the imaginary one if any.
struct mapped_operand {
  int32_t count;
  struct pullback parts[2];
};

static m2d_status map_operand(const struct kernel *kernel, const struct operand *operand,
                              const struct points *centre, struct mapped_operand *mapped) {
  const enum mapping mapping = kernel->form->spaces[operand->block]->elements[0]->mapping;
  sample factor;
  if (operand->factor) TRY(field_sample(operand->factor, M2D_VALUE, centre, &factor));
  mapped->count = 1 + (operand->factor && sample_is_complex(factor, operand->factor->components));
  for (int32_t part = 0; part < mapped->count; part++)
    operand_pullback(operand, mapping, centre, 0, part, factor, NULL, &mapped->parts[part]);
  return M2D_OK;
}

// Multiplies the rows of a pullback by the real or the imaginary part of a scalar or a tensor.
// Returns whether that part is non-zero.
static bool pullback_weigh(const struct pullback *p, const double complex *weight,
                           int32_t components, double complex scale, bool imaginary,
                           struct pullback *weighted) {
  double w[3] = {0, 0, 0};
  for (int32_t c = 0; c < components; c++) w[c] = part_of(scale * weight[c], imaginary);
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

static m2d_status contract(struct kernel *kernel, const struct patch *patch, int32_t index,
                           const struct pullback *v, const struct pullback *u, double *matrix) {
  const struct term *term = &kernel->form->terms[index];
  struct element *test = space_element(kernel->form->spaces[term->test.block], patch->cell[0]);
  struct element *trial = space_element(kernel->form->spaces[term->trial.block], patch->cell[0]);
  struct reference_tensor *reference =
      &kernel->tensors[(2 * index + test->shape - 3) * (MAX_ELEMENT_ORDER + 1) +
                       MAX_OF(test->order, trial->order)];
  matrix +=
      (int64_t)patch->offset[term->test.block] * patch->size + patch->offset[term->trial.block];
  for (int32_t e = v->first; e < v->end; e++)
    for (int32_t f = u->first; f < u->end; f++) {
      double factor = 0, **integrals = &reference->integrals[e][f];
      for (int32_t r = 0; r < v->rows; r++) factor += v->matrix[r][e] * u->matrix[r][f];
      if (factor == 0) continue;
      if (!*integrals) TRY(integrate(kernel, plan_of(kernel, index), test, e, trial, f, integrals));
      add_scaled(test->size, trial->size, factor, *integrals, matrix, patch->size);
    }
  return M2D_OK;
}

static m2d_status add_product(struct kernel *kernel, const struct patch *patch, int32_t index,
                              double complex scale, const sample weight, const struct pullback *v,
                              const struct pullback *u) {
  const m2d_field *field = kernel->form->terms[index].weight;
  struct pullback weighted;
  for (int32_t imaginary = 0; imaginary < 2; imaginary++) {
    if (!pullback_weigh(u, weight, field ? field->components : 1, scale, imaginary, &weighted))
      continue;
    if (imaginary) kernel_make_complex(kernel, patch);
    TRY(contract(kernel, patch, index, v, &weighted, imaginary ? kernel->imaginary : kernel->real));
  }
  return M2D_OK;
}

m2d_status tensor_add_term(struct kernel *kernel, const struct patch *patch, int32_t index,
                           const struct points *centre) {
  const struct term *term = &kernel->form->terms[index];
  struct mapped_operand test, other;
  sample weight;
  weight[0] = 1;
  if (term->weight) TRY(field_sample(term->weight, M2D_VALUE, centre, &weight));
  TRY(map_operand(kernel, &term->test, centre, &test));
  const struct mapped_operand *trial = same_operand(term->test, term->trial) ? &test : &other;
  if (trial != &test) TRY(map_operand(kernel, &term->trial, centre, &other));
  for (int32_t i = 0; i < test.count; i++)
    for (int32_t j = 0; j < trial->count; j++)
      TRY(add_product(kernel, patch, index, term->scale * parts_unit(i, j) * centre->weight[0],
                      weight, &test.parts[i], &trial->parts[j]));
  return M2D_OK;
}
