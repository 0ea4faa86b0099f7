// How near a system is to a resonance, by inverse iteration from a vector without structure.
#include "algebra/random.h"
#include "system/system.h"

static m2d_status apply_mass(const struct layout *layout, const m2d_form *mass,
                             const struct vector *x, struct vector *y) {
  SCRATCH(scratch, context_of(layout));
  AUTO struct field_list *fields = NULL;
  struct function **functions = NULL;
  TRY(field_list_create(context_of(layout), layout->block_count, &fields));
  NEW(&scratch, functions, layout->block_count);
  TRY(layout_functions(layout, x->real, x->imaginary, NULL, fields->items));
  for (int32_t b = 0; b < layout->block_count; b++) functions[b] = function_of(fields->items[b]);
  return assemble_action(layout, mass, 1, functions, y);
}

// With x = A^-1 r and y = M x, the quotient y.x / y.A^-1 y approaches lambda - omega^2.
m2d_status system_detuning(m2d_system *system, const m2d_form *mass, double *distance) {
  const struct layout *layout = system->layout;
  SCRATCH(scratch, context_of(system));
  struct vector x, y, z;
  double complex yx = 0, yz = 0;
  TRY(vector_init(&x, &scratch, layout->count));
  TRY(vector_init(&y, &scratch, layout->count));
  fill_random(context_of(system), 1, x.count, x.real);
  TRY(system_solve_vector(system, &x));
  TRY(apply_mass(layout, mass, &x, &y));
  TRY(vector_copy(&y, &z));
  TRY(system_solve_vector(system, &z));
  TRY(vector_dot(&y, &x, &yx));
  TRY(vector_dot(&y, &z, &yz));
  *distance = yz == 0 ? HUGE_VAL : cabs(yx) / cabs(yz);
  return M2D_OK;
}
