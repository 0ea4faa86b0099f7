#include "space/function.h"

#include <cblas.h>

// The coefficients of a cell's shape functions: real parts, then imaginary ones.
struct cell_coefficients {
  int32_t count, parts;
  double coefficients[2][MAX_FUNCTIONS];
};

static void gather(const struct function *f, int32_t cell, struct cell_coefficients *local) {
  int32_t dofs[MAX_FUNCTIONS];
  double signs[MAX_FUNCTIONS];
  local->count = space_cell_dofs(f->space, cell, dofs, signs);
  local->parts = f->imaginary ? 2 : 1;
  for (int32_t part = 0; part < local->parts; part++)
    for (int32_t i = 0; i < local->count; i++)
      local->coefficients[part][i] = signs[i] * (part ? f->imaginary : f->real)[dofs[i]];
}

static double dot(int32_t count, const double *a, const double *b) {
  enum { BLAS_LENGTH = 24 }; // shorter products are spared the overhead of a call
  if (count >= BLAS_LENGTH) return cblas_ddot(count, a, 1, b, 1);
  double sum = 0;
  for (int32_t i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

static void combine(const struct cell_coefficients *local, const struct pullback *p,
                    const double *table, sample out) {
  for (int32_t r = 0; r < p->rows; r++) out[r] = 0;
  for (int64_t e = p->first; e < p->end; e++) {
    double sums[2] = {0, 0};
    for (int32_t part = 0; part < local->parts; part++)
      sums[part] = dot(local->count, table + e * local->count, local->coefficients[part]);
    for (int32_t r = 0; r < p->rows; r++) out[r] += p->matrix[r][e] * (sums[0] + sums[1] * I);
  }
}

static m2d_status sample_function(m2d_field *field, m2d_operator op, const struct points *at,
                                  sample *out) {
  const struct function *self = (struct function *)field;
  struct element *element = space_element(self->space, at->cell);
  const double *table = NULL;
  struct cell_coefficients local;
  struct pullback pullback;
  gather(self, at->cell, &local);
  TRY(element_tabulate_briefly(element, at, &table));
  for (int64_t q = 0; q < at->count; q++) {
    if (q == 0 || !at->map->affine)
      pullback_init(&pullback, element->mapping, op, &at->frame[q], NULL);
    combine(&local, &pullback, table + q * element->entries * element->size, out[q]);
  }
  return M2D_OK;
}

static void finalize(m2d_field *field) { release(((struct function *)field)->space); }

static const struct field_kind kind = {
    .sample = sample_function, .differentiates = true, .tied = true, .finalize = finalize};

m2d_status function_create(m2d_space *space, bool is_complex, struct function **function) {
  AUTO struct function *self = NULL;
  NEW_FIELD(context_of(space), self, &kind, space->mesh, space_components(space));
  self->space = retain(space);
  self->field.degree = space->elements[0]->order;
  self->field.uniform = self->field.degree == 0;
  self->field.split = space->elements[0]->split;
  NEW(arena_of(self), self->real, space->size);
  if (is_complex) NEW(arena_of(self), self->imaginary, space->size);
  *function = retain(self);
  return M2D_OK;
}

struct function *function_of(m2d_field *field) {
  return field && field->kind == &kind ? (struct function *)field : NULL;
}

void function_keep_real_part(struct function *f) {
  arena_free(arena_of(f), f->imaginary);
  f->imaginary = NULL;
}

void function_drop_zero_part(struct function *f) {
  for (int32_t d = 0; f->imaginary && d < f->space->size; d++)
    if (f->imaginary[d] != 0) return;
  function_keep_real_part(f);
}

m2d_status function_sum(int32_t count, const double complex *factors, m2d_field *const *terms,
                        m2d_field **sum) {
  struct function *total = NULL;
  TRY(function_create(function_of(terms[0])->space, true, &total));
  for (int32_t k = 0; k < count; k++) {
    const struct function *term = function_of(terms[k]);
    for (int32_t d = 0; d < total->space->size; d++)
      function_set(total, d, function_get(total, d) + factors[k] * function_get(term, d));
  }
  function_drop_zero_part(total);
  *sum = &total->field;
  return M2D_OK;
}
