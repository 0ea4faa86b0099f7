#include "space/function.h"

#include "algebra/simd/simd.h"
#include <string.h>

void function_gather(const struct function *f, int32_t cell, struct cell_coefficients *local) {
  int32_t dofs[MAX_FUNCTIONS];
  double signs[MAX_FUNCTIONS];
  local->count = space_cell_dofs(f->space, cell, dofs, signs);
  local->parts = f->imaginary ? 2 : 1;
  for (int32_t part = 0; part < local->parts; part++)
    for (int32_t i = 0; i < local->count; i++)
      local->values[part][i] = signs[i] * (part ? f->imaginary : f->real)[dofs[i]];
}

// The real and the imaginary parts of a function's table entries, at each point.
typedef double entry_values[VECTOR_ENTRIES][BATCH][2];

static double complex entry_at(const entry_values entries, int32_t e, int32_t q) {
  double complex value = 0;
  memcpy(&value, entries[e][q], sizeof value);
  return value;
}

// By J^-T, as edge functions and gradients are. This is the commonest map that varies.
static void turn_vectors(const struct points *at, const entry_values entries, int32_t first,
                         sample *out) {
  for (int32_t q = 0; q < at->count; q++)
    for (int32_t r = 0; r < 2; r++)
      out[q][r] = at->frame[q].inverse[0][r] * entry_at(entries, first, q) +
                  at->frame[q].inverse[1][r] * entry_at(entries, first + 1, q);
}

static void map_entries(const struct points *at, enum mapping mapping, m2d_operator op,
                        const entry_values entries, struct pullback *p, sample *out) {
  const bool varies = !at->map->affine && (op != M2D_VALUE || mapping == MAP_COVARIANT);
  for (int32_t q = 0; q < at->count; q++) {
    if (q > 0 && varies) pullback_init(p, mapping, op, &at->frame[q], NULL);
    for (int32_t r = 0; r < p->rows; r++) {
      double complex value = 0;
      for (int32_t e = p->first; e < p->end; e++)
        value += p->matrix[r][e] * entry_at(entries, e, q);
      out[q][r] = value;
    }
  }
}

static m2d_status sample_function(m2d_field *field, m2d_operator op, const struct points *at,
                                  sample *out) {
  const struct function *self = (struct function *)field;
  struct element *element = space_element(self->space, at->cell);
  const double *table = NULL;
  struct cell_coefficients local;
  struct pullback pullback;
  entry_values entries;
  function_gather(self, at->cell, &local);
  TRY(element_tabulate_briefly(element, at, &table));
  if (at->count == 0) return M2D_OK;
  pullback_init(&pullback, element->mapping, op, &at->frame[0], NULL);
  for (int64_t e = pullback.first; e < pullback.end; e++)
    for (int32_t part = 0; part < 2; part++) {
      double values[BATCH];
      if (part < local.parts)
        simd(STREAMING)->multiply_vector(at->count, local.count, table + e * local.count,
                                         (int64_t)element->entries * local.count,
                                         local.values[part], values);
      for (int32_t q = 0; q < at->count; q++)
        entries[e][q][part] = part < local.parts ? values[q] : 0;
    }
  if (element->mapping == MAP_SCALAR ? op == M2D_GRAD
                                     : element->mapping == MAP_COVARIANT && op == M2D_VALUE)
    turn_vectors(at, entries, pullback.first, out);
  else
    map_entries(at, element->mapping, op, entries, &pullback, out);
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
