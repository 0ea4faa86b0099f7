// On an affine image of a reference cell, with constant coefficients, a term is a combination of a
// few reference integrals: those of table entry e of the test function times entry f of the trial.
// The terms first add up their factors, so that each of those matrices is read once.
#include "form/kernel.h"

#include "algebra/dense.h"
#include "form/reference.h"

static bool is_uniform(const m2d_field *field) { return !field || field->uniform; }

static const struct plan *plan_of(const struct kernel *kernel, int32_t index) {
  return &kernel->plans[kernel->term_plan[index]];
}

// Values, gradients of scalars and curls of edge functions map from the trapezoid like those of
// any cell.
static bool maps_from_layer(const struct kernel *kernel, struct operand operand) {
  const enum mapping mapping = kernel->form->spaces[operand.block]->elements[0]->mapping;
  return mapping != MAP_NODAL && (operand.op == M2D_VALUE || operand.op == M2D_CURL ||
                                  (operand.op == M2D_GRAD && mapping == MAP_SCALAR));
}

bool tensor_applies(const struct kernel *kernel, int32_t index) {
  const struct term *term = &kernel->form->terms[index];
  if (kernel->image == IMAGE_OF_NONE || term->load || term->measure != M2D_CELLS ||
      kernel->term_plan[index] < 0)
    return false;
  if (kernel->image == IMAGE_OF_LAYER &&
      (plan_of(kernel, index)->fixed || !maps_from_layer(kernel, term->test) ||
       !maps_from_layer(kernel, term->trial)))
    return false;
  return plan_of(kernel, index)->split != SPLIT_POWELL_SABIN && is_uniform(term->weight) &&
         is_uniform(term->trial.factor) && is_uniform(term->test.factor);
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

static struct tensor_sum *sum_for(struct kernel *kernel, const struct term *term, bool imaginary) {
  struct tensor_sum *sum = kernel->sums;
  while (sum < kernel->sums + kernel->sum_count &&
         (sum->test != term->test.block || sum->trial != term->trial.block ||
          sum->imaginary != imaginary))
    sum++;
  if (sum < kernel->sums + kernel->sum_count) return sum;
  sum->test = term->test.block;
  sum->trial = term->trial.block;
  sum->imaginary = imaginary;
  sum->count = 0;
  kernel->sum_count++;
  return sum;
}

// Adds a few multiples of matrices to a block, row by row, while that row stays in the cache.
static void write_sum(struct kernel *kernel, const struct patch *patch, struct tensor_sum *sum) {
  const int32_t *offset = patch->offset;
  int64_t rows = offset[sum->test + 1] - offset[sum->test],
          columns = offset[sum->trial + 1] - offset[sum->trial];
  if (sum->imaginary) kernel_make_complex(kernel, patch);
  double *target = (sum->imaginary ? kernel->imaginary : kernel->real) +
                   (int64_t)offset[sum->test] * patch->size + offset[sum->trial];
  if (columns == patch->size) {
    columns *= rows;
    rows = 1;
  }
  combination_add(&(struct combination){.count = sum->count,
                                        .factors = sum->factors,
                                        .matrices = sum->integrals,
                                        .rows = rows,
                                        .columns = columns,
                                        .target = target,
                                        .stride = patch->size},
                  1);
  sum->count = 0;
}

static void add_to_sum(struct kernel *kernel, const struct patch *patch, struct tensor_sum *sum,
                       const double *integrals, double factor) {
  int32_t k = 0;
  while (k < sum->count && sum->integrals[k] != integrals) k++;
  if (k == COUNT_OF(sum->factors)) {
    write_sum(kernel, patch, sum);
    k = 0;
  }
  if (k == sum->count) {
    sum->integrals[sum->count] = integrals;
    sum->factors[sum->count++] = 0;
  }
  sum->factors[k] += factor;
}

m2d_status tensor_integrals(struct kernel *kernel, int32_t index, int32_t cell, bool layer,
                            int32_t e, int32_t f, const double **integrals) {
  const struct term *term = &kernel->form->terms[index];
  const struct reference_product product = {
      .test = space_element(kernel->form->spaces[term->test.block], cell),
      .trial = space_element(kernel->form->spaces[term->trial.block], cell),
      .test_entry = e,
      .trial_entry = f,
      .layer = layer,
      .degree = plan_of(kernel, index)->fixed ? plan_of(kernel, index)->degree : 0};
  const int32_t cell_kind = product.test->shape - M2D_TRIANGLE + product.layer;
  struct reference_tensor *reference =
      &kernel->tensors[(REFERENCE_CELLS * index + cell_kind) * (MAX_ELEMENT_ORDER + 1) +
                       MAX_OF(product.test->order, product.trial->order)];
  if (!reference->integrals[e][f]) TRY(reference_integrals(product, &reference->integrals[e][f]));
  *integrals = reference->integrals[e][f];
  return M2D_OK;
}

static m2d_status contract(struct kernel *kernel, const struct patch *patch, int32_t index,
                           const struct pullback *v, const struct pullback *u, bool imaginary) {
  struct tensor_sum *sum = sum_for(kernel, &kernel->form->terms[index], imaginary);
  for (int32_t e = v->first; e < v->end; e++)
    for (int32_t f = u->first; f < u->end; f++) {
      const double *integrals = NULL;
      double factor = 0;
      for (int32_t r = 0; r < v->rows; r++) factor += v->matrix[r][e] * u->matrix[r][f];
      if (factor == 0) continue;
      TRY(tensor_integrals(kernel, index, patch->cell[0], kernel->image == IMAGE_OF_LAYER, e, f,
                           &integrals));
      add_to_sum(kernel, patch, sum, integrals, factor);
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
    TRY(contract(kernel, patch, index, v, &weighted, imaginary));
  }
  return M2D_OK;
}

static m2d_status add_term(struct kernel *kernel, const struct patch *patch, int32_t index,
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

m2d_status tensor_add_terms(struct kernel *kernel, const struct patch *patch,
                            const struct cell_map *map) {
  struct points *centre = &kernel->sweeps[0].at;
  struct frame layer;
  double xi[2];
  kernel->image = map->affine                ? IMAGE_OF_CELL
                  : layer_frame(map, &layer) ? IMAGE_OF_LAYER
                                             : IMAGE_OF_NONE;
  if (kernel->image == IMAGE_OF_NONE) return M2D_OK;
  reference_centre(map->shape, xi);
  points_begin(centre, kernel->form->mesh, map, patch->cell[0]);
  points_add(centre, xi, 1);
  centre->inside = true;
  if (kernel->image == IMAGE_OF_LAYER) {
    memcpy(layer.x, centre->frame[0].x, sizeof layer.x);
    memcpy(layer.offset, centre->frame[0].offset, sizeof layer.offset);
    centre->frame[0] = layer;
    centre->weight[0] = layer.determinant;
  }
  kernel->sum_count = 0;
  for (int32_t t = 0; t < kernel->form->term_count; t++)
    if (tensor_applies(kernel, t)) TRY(add_term(kernel, patch, t, centre));
  for (int32_t k = 0; k < kernel->sum_count; k++) write_sum(kernel, patch, &kernel->sums[k]);
  return M2D_OK;
}
