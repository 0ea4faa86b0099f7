#include "maxwell/curl_free.h"

#include "field/data.h"
#include "field/expression.h"
#include "maxwell/statics.h"

static m2d_status create_potentials(const struct setting *s, int32_t order, m2d_space **space) {
  return space_create_tapered(s->mesh, M2D_LAGRANGE, order, s->taper, M2D_FIX_FLOATING,
                              s->walls.electric, space);
}

m2d_status add_curl_free_blocks(m2d_form *form, const struct setting *s, int32_t order) {
  AUTO m2d_space *potentials = NULL;
  TRY(create_potentials(s, order, &potentials));
  TRY(form_add_block(form, potentials));
  return add_circulations(form, s->walls.magnetic);
}

m2d_status curl_free_form(const struct setting *s, int32_t order, m2d_form **form) {
  AUTO m2d_space *potentials = NULL;
  TRY(create_potentials(s, order, &potentials));
  TRY(m2d_form_create(1, &potentials, form));
  return add_circulations(*form, s->walls.magnetic);
}

m2d_status curl_free_system(const struct setting *s, const m2d_form *blocks, m2d_system **system) {
  AUTO m2d_form *gram = NULL;
  TRY(form_create_like(blocks, &gram));
  for (int32_t i = 0; i < gram->block_count; i++)
    for (int32_t j = 0; j < gram->block_count; j++)
      TRY(m2d_form_add(gram, M2D_CELLS, 1, s->medium.eps, j, vector_operator(gram->spaces[j]), i,
                       vector_operator(gram->spaces[i])));
  TRY(m2d_form_set_definite(gram, true));
  return m2d_system_create(gram, system);
}

m2d_status curl_free_solve(m2d_system *system, double complex scale, m2d_field *current,
                           struct field_list **solution) {
  AUTO m2d_form *load = NULL;
  TRY(form_create_like(system->form, &load));
  struct term term = {.measure = M2D_CELLS, .scale = scale, .weight = current, .load = true};
  for (int32_t b = 0; b < load->block_count; b++) {
    term.test = (struct operand){.block = b, .op = vector_operator(load->spaces[b])};
    TRY(form_add_term(load, term));
  }
  TRY(field_list_create(context_of(system), load->block_count, solution));
  return m2d_system_solve(system, load, NULL, (*solution)->items);
}

m2d_status curl_free_part(const struct setting *s, const m2d_form *blocks, m2d_field **z,
                          m2d_field **potential) {
  AUTO m2d_system *system = NULL;
  AUTO struct field_list *solution = NULL;
  TRY(curl_free_system(s, blocks, &system));
  TRY(curl_free_solve(system, 1, s->source, &solution));
  *potential = retain(solution->items[0]);
  return sum_as_vectors(solution->count, solution->items, NULL, z);
}

m2d_status sum_as_vectors(int32_t count, m2d_field *const *functions, m2d_field *curl,
                          m2d_field **out) {
  m2d_context *context = context_of(functions[0]);
  SCRATCH(scratch, context);
  AUTO struct field_list *vectors = NULL;
  AUTO m2d_field *sum = NULL, *zero = NULL;
  double complex *ones = NULL;
  NEW(&scratch, ones, count);
  TRY(field_list_create(context, count, &vectors));
  for (int32_t b = 0; b < count; b++) {
    TRY(m2d_field_derive(functions[b], vector_operator(function_of(functions[b])->space),
                         &vectors->items[b]));
    ones[b] = 1;
  }
  if (count > 1) TRY(field_sum(count, ones, vectors->items, &sum));
  if (!curl) TRY(field_constant(context, 1, NULL, &zero));
  return m2d_field_with_derivative(sum ? sum : vectors->items[0], M2D_CURL, curl ? curl : zero,
                                   out);
}
