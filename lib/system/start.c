#include "system/start.h"

#include "field/carry.h"
#include "form/assemble.h"

m2d_status start_mixture(int32_t count, m2d_field *const *functions, int32_t run, bool real,
                         m2d_field **mixture) {
  const double golden = 0.6180339887498949; // its multiples never repeat
  SCRATCH(scratch, context_of(functions[0]));
  double complex *weights = NULL;
  NEW(&scratch, weights, count);
  for (int64_t k = 0; k < count; k++) {
    const double turn =
        2 * fmod(golden * (double)(k + 1) * (double)(k + run + 1) * (run + 1), 1) - 1;
    weights[k] = copysign(1, turn) + turn + I; // of a conjugate pair, both parts count
  }
  TRY(function_sum(count, weights, functions, mixture));
  if (real) function_keep_real_part(function_of(*mixture));
  return M2D_OK;
}

// The rule is that of a mass matrix.
m2d_status start_add_load(const struct layout *layout, const m2d_form *form, int32_t blocks,
                          m2d_field *weight, m2d_field *field, struct vector *load) {
  AUTO m2d_form *loads = NULL;
  AUTO m2d_field *carried = NULL, *data = NULL;
  TRY(field_carry(field, layout->mesh, &carried));
  if (weight)
    TRY(m2d_field_multiply(weight, carried, &data));
  else
    data = retain(carried);
  TRY(form_create_like(form, &loads));
  for (int32_t b = 0; b < blocks; b++) {
    const struct term term = {.measure = M2D_CELLS,
                              .scale = 1,
                              .weight = data,
                              .load = true,
                              .borrowed = true,
                              .test = {.block = b,
                                       .op = space_components(form->spaces[b]) == field->components
                                                 ? M2D_VALUE
                                                 : M2D_GRAD},
                              .quadrature.degree = 2 * form->spaces[0]->elements[0]->order};
    TRY(form_add_term(loads, term));
  }
  return assemble_load(layout, loads, load);
}

m2d_status start_load(const struct layout *layout, const m2d_form *form, int32_t blocks,
                      m2d_field *weight, m2d_field *field, double *load) {
  SCRATCH(scratch, context_of(layout));
  struct vector vector = {.arena = &scratch, .count = layout->count, .real = load};
  memset(load, 0, (size_t)layout->count * sizeof *load);
  return start_add_load(layout, form, blocks, weight, field, &vector);
}
