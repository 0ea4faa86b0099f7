// One term at one batch of quadrature points.
#include "form/kernel.h"

#include "algebra/dense.h"

#include <string.h>

static bool acts_on_flux(const struct operand *operand, enum mapping mapping) {
  return operand->factor && mapping != MAP_SCALAR &&
         (operand->op == M2D_VALUE || operand->op == M2D_DIV || operand->op == M2D_NORMAL);
}

void operand_pullback(const struct operand *operand, enum mapping mapping, const struct points *at,
                      int32_t q, int32_t part, const sample factor, const sample slope,
                      struct pullback *p) {
  if (acts_on_flux(operand, mapping)) {
    const bool tensor = operand->factor->components == 3;
    const double c[3] = {part_of(factor[0], part), tensor ? part_of(factor[1], part) : 0,
                         part_of(factor[tensor ? 2 : 0], part)};
    const double dc[2] = {slope ? part_of(slope[0], part) : 0, slope ? part_of(slope[1], part) : 0};
    pullback_init_flux(p, mapping, operand->op, &at->frame[q], at->normal[q], c, dc);
    return;
  }
  pullback_init(p, mapping, operand->op, &at->frame[q], at->normal[q]);
  for (int32_t r = 0; operand->factor && r < p->rows; r++)
    for (int32_t e = p->first; e < p->end; e++) p->matrix[r][e] *= part_of(factor[0], part);
}

// Writes p->rows rows: the operator applied to each function of a table.
static void apply(const struct pullback *p, double share, const double *table, int64_t n,
                  double *restrict rows) {
  memset(rows, 0, (size_t)(p->rows * n) * sizeof *rows);
  for (int32_t r = 0; r < p->rows; r++, rows += n)
    for (int32_t e = p->first; e < p->end; e++) {
      const double *restrict entry = table + e * n, factor = share * p->matrix[r][e];
      for (int64_t i = 0; factor != 0 && i < n; i++) rows[i] += factor * entry[i];
    }
}

// Only a side's own edge functions have a tangential trace there. Rounding errors in the others
// would put noise on diagonals that are zero, by which the matrix would then be scaled.
static void keep_own_traces(const struct element *element, int32_t side, double *row) {
  for (int32_t i = 0; i < element->size; i++)
    if (i / element->per_side != side) row[i] = 0;
}

// An operand on one cell of the patch, read point by point.
struct operand_reading {
  const struct operand *operand;
  const struct points *at;
  struct element *element;
  const double *table;
  int32_t offset;
  double share; // a half in a mean
  bool sloped, varies;
  int32_t parts; // 2 if the factor is complex at some point
  sample factor[BATCH], slope[BATCH];
  struct pullback map; // at the current point
};

static m2d_status reading_begin(struct operand_reading *r, struct kernel *kernel,
                                const struct patch *patch, const struct operand *operand,
                                int32_t side) {
  const int32_t k = side * kernel->form->block_count + operand->block;
  const struct points *at = r->at = &kernel->sweeps[side].at;
  m2d_field *field = operand->factor;
  r->operand = operand;
  r->map.rows = r->map.first = r->map.end = 0;
  r->element = space_element(kernel->form->spaces[operand->block], at->cell);
  if (!kernel->tables[k])
    TRY(element_tabulate(r->element, at, kernel->buffers[k], &kernel->tables[k]));
  r->table = kernel->tables[k];
  r->offset = patch->offset[k];
  r->share = patch->sides == 2 && operand->op < M2D_TANGENTIAL ? 0.5 : 1;
  r->sloped = field && operand->op == M2D_DIV && !field->uniform;
  r->varies = !at->map->affine || (field && !field->uniform);
  if (field) TRY(field_sample(field, M2D_VALUE, at, r->factor));
  if (r->sloped)
    TRY(field_sample(field, field->components == 1 ? M2D_GRAD : M2D_DIV, at, r->slope));
  bool is_complex = false;
  for (int32_t q = 0; field && q < at->count; q++)
    is_complex |= sample_is_complex(r->factor[q], field->components) ||
                  (r->sloped && sample_is_complex(r->slope[q], 2));
  r->parts = 1 + is_complex;
  return M2D_OK;
}

// Sets the map for point q. Each part starts at point 0, whose map stays if nothing varies.
static void reading_move(struct operand_reading *r, int32_t part, int32_t q) {
  if (q > 0 && !r->varies) return;
  operand_pullback(r->operand, r->element->mapping, r->at, q, part, r->factor[q],
                   r->sloped ? r->slope[q] : NULL, &r->map);
}

// The view of an operand on one side, computed unless another term has done so at this batch.
static m2d_status find_view(struct kernel *kernel, const struct patch *patch,
                            struct operand operand, int32_t side, const struct operand_view **out) {
  struct operand_view *view = kernel->views + side;
  while (view->rows[0] && !same_operand(view->operand, operand)) view += 2;
  *out = view;
  if (view->batch == kernel->batch) return M2D_OK;
  view->batch = kernel->batch;
  view->operand = operand;
  const m2d_space *space = kernel->form->spaces[view->operand.block];
  struct operand_reading r;
  TRY(reading_begin(&r, kernel, patch, &view->operand, side));
  view->offset = r.offset;
  view->size = r.element->size;
  view->parts = r.parts;
  view->components = operator_components(view->operand.op, space_components(space));
  for (int32_t part = 0; part < r.parts; part++) {
    if (!view->rows[part])
      NEW(kernel->arena, view->rows[part],
          (int64_t)BATCH * view->components * space->elements[1]->size);
    for (int32_t q = 0; q < r.at->count; q++) {
      const int64_t before = (int64_t)q * view->size;
      reading_move(&r, part, q);
      apply(&r.map, r.share, r.table + before * r.element->entries, view->size,
            view->rows[part] + before * view->components);
      if (view->operand.op == M2D_TANGENTIAL && r.element->mapping == MAP_COVARIANT)
        keep_own_traces(r.element, r.at->side, view->rows[part] + before);
    }
  }
  return M2D_OK;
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

// Pulls the data back to the reference cell, then multiplies them with each entry of the table.
static void add_load_part(struct kernel *kernel, const struct patch *patch, double complex scale,
                          struct operand_reading *r, int32_t factor_part, sample *data) {
  double parts[2][VECTOR_ENTRIES][BATCH];
  bool is_complex = false;
  for (int32_t q = 0; q < r->at->count; q++) {
    reading_move(r, factor_part, q);
    const double complex factor = scale * (r->share * kernel->sweeps[0].at.weight[q]);
    for (int32_t e = r->map.first; e < r->map.end; e++) {
      double complex sum = 0;
      for (int32_t c = 0; c < r->map.rows; c++) sum += data[q][c] * r->map.matrix[c][e];
      parts[0][e][q] = creal(factor * sum);
      parts[1][e][q] = cimag(factor * sum);
      is_complex |= parts[1][e][q] != 0;
    }
  }
  if (is_complex) kernel_make_complex(kernel, patch);
  const int32_t n = r->element->size;
  for (int32_t part = 0; part <= is_complex; part++)
    for (int64_t e = r->map.first; e < r->map.end; e++)
      add_rows(1, r->at->count, n, r->table + e * n, r->element->entries * n, parts[part][e], 1,
               (part ? kernel->imaginary : kernel->real) + r->offset);
}

// Part i of a test view against part j of a trial view.
struct pairing {
  const struct operand_view *test, *trial;
  int32_t i, j;
};

// One part of a scalar or tensor weight times the trial view. Returns whether that part is non-zero
// anywhere.
static bool weigh(struct pairing pair, const struct points *at, const struct term *term,
                  sample *weight, bool imaginary, double *restrict out) {
  const struct operand_view *view = pair.trial;
  const double complex scale = term->scale * parts_unit(pair.i, pair.j);
  const int32_t components = term->weight ? term->weight->components : 1;
  const int64_t n = view->size, length = n * view->components;
  double w[BATCH][3];
  bool nonzero = false;
  for (int32_t q = 0; q < at->count; q++)
    for (int32_t c = 0; c < components; c++) {
      w[q][c] = at->weight[q] * part_of(scale * weight[q][c], imaginary);
      nonzero |= w[q][c] != 0;
    }
  const double *restrict in = view->rows[pair.j];
  for (int32_t q = 0; nonzero && q < at->count; q++, in += length, out += length) {
    for (int64_t i = 0; components == 1 && i < length; i++) out[i] = w[q][0] * in[i];
    for (int64_t i = 0; components == 3 && i < n; i++) {
      out[i] = w[q][0] * in[i] + w[q][1] * in[n + i];
      out[n + i] = w[q][1] * in[i] + w[q][2] * in[n + i];
    }
  }
  return nonzero;
}

// One product test^T (weight trial) per part.
static void add_matrix(struct kernel *kernel, const struct patch *patch, const struct term *term,
                       struct pairing pair, sample *weight) {
  const struct operand_view *test = pair.test, *trial = pair.trial;
  const struct points *at = &kernel->sweeps[0].at;
  for (int32_t imaginary = 0; imaginary < 2; imaginary++) {
    if (!weigh(pair, at, term, weight, imaginary, kernel->weighted)) continue;
    if (imaginary) kernel_make_complex(kernel, patch);
    double *block = (imaginary ? kernel->imaginary : kernel->real) +
                    (int64_t)test->offset * patch->size + trial->offset;
    add_transposed_product(at->count * test->components, test->size, test->rows[pair.i],
                           trial->size, kernel->weighted, block, patch->size);
  }
}

m2d_status integrate_term(struct kernel *kernel, const struct patch *patch,
                          const struct term *term) {
  const struct operand_view *test = NULL, *trial = NULL;
  sample *weight = kernel->weight->values;
  if (kernel->weight->field != term->weight || kernel->weight->batch != kernel->batch)
    TRY(sample_weight(kernel, patch, term, weight));
  kernel->weight->field = term->weight;
  kernel->weight->batch = kernel->batch;
  for (int32_t s = 0; term->load && s < patch->sides; s++) {
    struct operand_reading r;
    TRY(reading_begin(&r, kernel, patch, &term->test, s));
    for (int32_t part = 0; part < r.parts; part++)
      add_load_part(kernel, patch, term->scale * parts_unit(part, 0), &r, part, weight);
  }
  for (int32_t s = 0; !term->load && s < patch->sides; s++) {
    TRY(find_view(kernel, patch, term->test, s, &test));
    for (int32_t t = 0; t < patch->sides; t++) {
      TRY(find_view(kernel, patch, term->trial, t, &trial));
      for (int32_t i = 0; i < test->parts; i++)
        for (int32_t j = 0; j < trial->parts; j++)
          add_matrix(kernel, patch, term,
                     (struct pairing){.test = test, .trial = trial, .i = i, .j = j}, weight);
    }
  }
  return M2D_OK;
}
