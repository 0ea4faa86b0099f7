// How near a system is to a resonance, by inverse iteration from a vector without structure.
#include "algebra/random.h"
#include "core/parallel.h"
#include "form/system.h"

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

static double complex entry(const struct vector *v, int32_t i) {
  return v->real[i] + (v->imaginary ? v->imaginary[i] * I : 0);
}

// With x = A^-1 r and y = M x, the Rayleigh quotient y.A^-1 y / y.x approaches 1 / (lambda -
// omega^2).
m2d_status system_detuning(m2d_system *system, const m2d_form *mass, double *distance) {
  const struct layout *layout = system->layout;
  SCRATCH(scratch, context_of(system));
  struct vector x, y;
  double complex *weighted = NULL, sums[2] = {0, 0};
  TRY(vector_init(&x, &scratch, layout->count));
  TRY(vector_init(&y, &scratch, layout->count));
  NEW(&scratch, weighted, layout->count);
  fill_random(context_of(system), 1, x.count, x.real);
  TRY(system_solve_vector(system, &x));
  TRY(apply_mass(layout, mass, &x, &y));
  for (int32_t i = 0; i < x.count; i++) weighted[i] = entry(&y, i);
  TRY(system_solve_vector(system, &y));
  for (int32_t i = 0; i < x.count; i++) {
    sums[0] += weighted[i] * entry(&x, i);
    sums[1] += weighted[i] * entry(&y, i);
  }
  TRY(parallel_sum(context_of(system), 4, (double *)sums));
  *distance = sums[1] == 0 ? HUGE_VAL : cabs(sums[0]) / cabs(sums[1]);
  return M2D_OK;
}
