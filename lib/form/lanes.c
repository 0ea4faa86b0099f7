// On an affine cell an operator is a constant map of the entries of an element's table. So the
// geometry and the data of each cell go into a few numbers per point and pair of entries, and what
// these multiply is the same for all cells.
#include "form/lanes.h"

#include "form/lane_data.h"

// An operand: struct pullback, in lanes.
struct lane_operand {
  struct element *element;
  int32_t offset, rows, first, end;
  lane_values matrix[MOST_LANE_COMPONENTS][VECTOR_ENTRIES];
};

static void map_lane_by_lane(const struct lane_cells *cells, m2d_operator op,
                             struct lane_operand *out) {
  for (int32_t l = 0; l < LANES; l++) {
    struct frame frame = {.determinant = cells->determinant[l]};
    struct pullback p;
    for (int32_t k = 0; k < 4; k++) frame.inverse[k / 2][k % 2] = cells->inverse[k / 2][k % 2][l];
    pullback_init(&p, out->element->mapping, op, &frame, NULL);
    out->rows = p.rows;
    out->first = p.first;
    out->end = p.end;
    for (int32_t r = 0; r < p.rows; r++)
      for (int32_t e = p.first; e < p.end; e++) out->matrix[r][e][l] = p.matrix[r][e];
  }
}

// Edge functions and gradients are mapped by J^-T, and the former's curls by 1 / det J.
static void map_operand(const struct batch_kernel *k, struct operand operand,
                        struct lane_operand *out) {
  const struct lane_cells *cells = &k->cells;
  const struct patch *leader = &cells->batch->patches[0];
  out->element = space_element(k->single.form->spaces[operand.block], leader->cell[0]);
  out->offset = leader->offset[operand.block];
  const bool scalar = out->element->mapping == MAP_SCALAR,
             edge = out->element->mapping == MAP_COVARIANT;
  if ((scalar && operand.op == M2D_GRAD) || (edge && operand.op == M2D_VALUE)) {
    out->first = scalar ? SCALAR_DX : VECTOR_X;
    out->rows = 2;
    for (int32_t i = 0; i < 4; i++)
      out->matrix[i / 2][out->first + i % 2] = cells->inverse[i % 2][i / 2];
  } else if ((scalar && operand.op == M2D_VALUE) || (edge && operand.op == M2D_CURL)) {
    out->first = scalar ? SCALAR_VALUE : VECTOR_CURL;
    out->rows = 1;
    out->matrix[0][out->first] = scalar ? 1 + (lane_values){0} : 1 / cells->determinant;
  } else {
    map_lane_by_lane(cells, operand.op, out);
    return;
  }
  out->end = out->first + out->rows;
}

// What entry e of the test functions times entry f of the trial functions is multiplied by. The
// weight is a scalar or a tensor. Returns whether that is not zero in all lanes.
static bool pair_entries(const struct lane_operand *v, int32_t e, const struct lane_operand *u,
                         int32_t f, const lane_values *w, int32_t components, lane_values *out) {
  lane_values sum = {0};
  for (int32_t r = 0; r < v->rows; r++)
    sum +=
        v->matrix[r][e] * (components == 1 ? w[0] * u->matrix[r][f]
                                           : w[r] * u->matrix[0][f] + w[r + 1] * u->matrix[1][f]);
  *out = sum;
  return any_lane(&sum);
}

// One part of a term.
struct lane_term {
  struct batch_kernel *kernel;
  int32_t index, part;
  const struct lane_data *data;
  const struct lane_operand *test, *trial; // the latter is NULL for a load
};

static double *block_of(const struct lane_term *t) {
  const int64_t size = t->kernel->cells.batch->patches[0].size;
  const int64_t first = t->trial ? t->test->offset * size + t->trial->offset : t->test->offset;
  return t->kernel->lanes[t->part] + first * LANES;
}

static m2d_status add_reference_integrals(const struct lane_term *t) {
  const struct patch *leader = &t->kernel->cells.batch->patches[0];
  lane_values factors[VECTOR_ENTRIES * VECTOR_ENTRIES];
  const double *integrals[VECTOR_ENTRIES * VECTOR_ENTRIES];
  int32_t count = 0;
  for (int32_t e = t->test->first; e < t->test->end; e++)
    for (int32_t f = t->trial->first; f < t->trial->end; f++)
      if (pair_entries(t->test, e, t->trial, f, data_at(t->data, t->part, 0), t->data->components,
                       &factors[count]))
        TRY(tensor_integrals(&t->kernel->single, t->index, leader->cell[0], false, e, f,
                             &integrals[count++]));
  combination_add(&(struct combination){.count = count,
                                        .factors = (const double *)factors,
                                        .matrices = integrals,
                                        .rows = t->test->element->size,
                                        .columns = t->trial->element->size,
                                        .target = block_of(t),
                                        .stride = leader->size},
                  LANES);
  return M2D_OK;
}

// Both fill kernel->pulled with what entry e of the test functions is multiplied by at each point.
static void pull_load(const struct lane_term *t, int32_t e) {
  for (int64_t q = 0; q < t->data->rule->count; q++) {
    const lane_values *data = data_at(t->data, t->part, q);
    lane_values sum = {0};
    for (int32_t r = 0; r < t->test->rows; r++) sum += t->test->matrix[r][e] * data[r];
    t->kernel->pulled[q] = sum;
  }
}

static m2d_status pull_trial(const struct lane_term *t, int32_t e) {
  const struct lane_operand *u = t->trial;
  const int64_t n = u->element->size, points = t->data->rule->count;
  const double *table = NULL, *entries[VECTOR_ENTRIES];
  lane_values factors[VECTOR_ENTRIES];
  TRY(element_table(u->element, t->data->rule, &table));
  memset(t->kernel->pulled, 0, (size_t)(points * n) * sizeof *factors);
  for (int64_t q = 0; q < points; q++) {
    struct combination c = {.factors = (const double *)factors,
                            .matrices = entries,
                            .rows = 1,
                            .columns = n,
                            .target = (double *)(t->kernel->pulled + q * n)};
    for (int32_t f = u->first; f < u->end; f++)
      if (pair_entries(t->test, e, u, f, data_at(t->data, t->part, q), t->data->components,
                       &factors[c.count]))
        entries[c.count++] = table + (q * u->element->entries + f) * n;
    combination_add(&c, LANES);
  }
  return M2D_OK;
}

static m2d_status add_by_quadrature(const struct lane_term *t) {
  const struct element *test = t->test->element;
  const int64_t columns = (int64_t)LANES * (t->trial ? t->trial->element->size : 1);
  const int64_t stride = (int64_t)LANES * (t->trial ? t->kernel->cells.batch->patches[0].size : 1);
  const double *table = NULL;
  TRY(element_table(t->test->element, t->data->rule, &table));
  for (int32_t e = t->test->first; e < t->test->end; e++) {
    if (t->trial)
      TRY(pull_trial(t, e));
    else
      pull_load(t, e);
    product_add(&(struct product){.rows = test->size,
                                  .columns = columns,
                                  .depth = t->data->rule->count,
                                  .scale = 1,
                                  .a = table + (int64_t)e * test->size,
                                  .a_row = 1,
                                  .a_step = (int64_t)test->entries * test->size,
                                  .b = (const double *)t->kernel->pulled,
                                  .b_row = columns,
                                  .c = block_of(t),
                                  .c_row = stride});
  }
  return M2D_OK;
}

static bool has_constant_weight(const struct term *term) {
  return !term->load && (!term->weight || term->weight->uniform);
}

// Hands out NULL for a term that the lanes cannot take. A constant weight needs the centre alone.
static m2d_status choose_rule(const struct batch_kernel *k, int32_t index,
                              const struct rule **rule) {
  static double centres[2][1][2] = {{{1.0 / 3, 1.0 / 3}}, {{0.5, 0.5}}}, one = 1;
  static const struct rule at_centre[2] = {{.count = 1, .xi = centres[0], .weight = &one},
                                           {.count = 1, .xi = centres[1], .weight = &one}};
  const struct term *term = &k->single.form->terms[index];
  const m2d_shape shape = k->cells.shape;
  *rule = NULL;
  if (term->measure != M2D_CELLS || term->test.factor || term->trial.factor ||
      k->single.plans[k->all_plans[index]].split != SPLIT_NONE)
    return M2D_OK;
  *rule = &at_centre[shape - M2D_TRIANGLE];
  if (has_constant_weight(term)) return M2D_OK;
  const struct plan plan =
      kernel_plan_on(&k->single, k->all_plans[index], k->cells.batch->patches[0].cell[0]);
  TRY(rule_on_cell(plan.book, shape, plan.degree, rule));
  if ((*rule)->count > BATCH) *rule = NULL;
  return M2D_OK;
}

static m2d_status reserve(struct batch_kernel *k) {
  const int64_t points = BATCH;
  if (k->pulled) return M2D_OK;
  for (int32_t part = 0; part < 2; part++)
    NEW(k->single.arena, k->data[part], points * MOST_LANE_COMPONENTS);
  NEW(k->single.arena, k->pulled, points * (k->single.loads ? 1 : MOST_BATCHED_FUNCTIONS));
  return M2D_OK;
}

m2d_status lanes_add_term(struct batch_kernel *k, int32_t index, bool *added) {
  const struct term *term = &k->single.form->terms[index];
  struct lane_data data = {.kernel = k, .term = term};
  struct lane_operand test, trial;
  struct lane_term t = {.kernel = k, .index = index, .data = &data, .test = &test};
  TRY(choose_rule(k, index, &data.rule));
  *added = data.rule != NULL;
  if (!*added) return M2D_OK;
  TRY(reserve(k));
  TRY(lane_data_sample(&data));
  map_operand(k, term->test, &test);
  if (!term->load) t.trial = same_operand(term->test, term->trial) ? &test : &trial;
  if (t.trial == &trial) map_operand(k, term->trial, &trial);
  for (; t.part < 2; t.part++)
    if (data.nonzero[t.part])
      TRY(has_constant_weight(term) ? add_reference_integrals(&t) : add_by_quadrature(&t));
  k->is_complex |= data.nonzero[1];
  return M2D_OK;
}
