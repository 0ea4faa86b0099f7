#include "maxwell/mixed_source.h"
#include "maxwell/resonance.h"

#include "field/data.h"
#include "field/expression.h"
#include "maxwell/multipliers.h"
#include "norm/norm.h"

m2d_status solve_with_walls(const struct setting *s, m2d_system *system, m2d_form *load,
                            struct field_list **solution) {
  SCRATCH(scratch, context_of(s));
  m2d_field **walls = NULL;
  NEW(&scratch, walls, load->block_count);
  if (!field_is_zero(s->walls.tangential)) walls[0] = s->walls.tangential;
  TRY(field_list_create(context_of(s), load->block_count, solution));
  return m2d_system_solve(system, load, walls, (*solution)->items);
}

m2d_status solve_at_frequency(const struct job *job, m2d_form *a, const m2d_form *mass,
                              struct field_list **solution) {
  const struct system_options options = {.coupled = form_couples_cells(a), .condense = true};
  AUTO m2d_form *shifted = NULL;
  AUTO m2d_system *system = NULL;
  TRY(form_combine(a, -job->omega2, mass, &shifted));
  TRY(system_create(shifted, options, &system));
  TRY(check_resonance(job, system, mass));
  return solve_with_walls(job->setting, system, a, solution);
}

m2d_status check_balance(const struct job *job, m2d_field *curl_free) {
  const double notable = 1e-2; // a smaller share may be the error of the discretisation
  const struct setting *s = job->setting;
  if (field_is_zero(s->source)) return M2D_OK;
  AUTO m2d_field *current = NULL;
  double unbalanced = 0, total = 0;
  TRY(m2d_field_multiply(s->medium.eps, curl_free, &current));
  TRY(field_norm(current, s->mesh, M2D_NORM_L2, &unbalanced));
  TRY(field_norm(s->source, s->mesh, M2D_NORM_L2, &total));
  if (unbalanced > notable * total)
    warn(job->context,
         "at omega^2 = 0 the source must be free of divergence, but %.2g%% of it is a gradient or "
         "a static field; the solution ignores that part",
         100 * unbalanced / total);
  return M2D_OK;
}

m2d_status solve_with_multipliers(const struct job *job, m2d_form *a, const m2d_form *mass,
                                  m2d_result **result) {
  AUTO struct field_list *solution = NULL;
  AUTO m2d_field *curl_free = NULL, *field = NULL;
  if (job->omega2 == 0) TRY(add_charge(a, job->setting));
  TRY(solve_at_frequency(job, a, mass, &solution));
  if (job->omega2 == 0) {
    TRY(sum_as_vectors(solution->count - 1, solution->items + 1, NULL, &curl_free));
    TRY(check_balance(job, curl_free));
    field = retain(solution->items[0]);
  } else {
    // z is solved for again, alone. In the mixed system it also takes up the rounding of the curl
    // term, which on tiny cells is too much to divide by omega^2.
    AUTO m2d_form *blocks = NULL;
    TRY(m2d_form_create(a->block_count - 1, a->spaces + 1, &blocks));
    release_slot(&solution->items[1]);
    TRY(curl_free_part(job->setting, blocks, &curl_free, &solution->items[1]));
    TRY(field_sum(2, (double complex[]){1, -1 / job->omega2},
                  (m2d_field *[]){solution->items[0], curl_free}, &field));
  }
  TRY(result_from_field(field, form_unknowns(a), result));
  m2d_field **carriers = (*result)->modes[0].carriers;
  if (job->omega2 != 0) {
    carriers[CARRIER_EDGES] = retain(solution->items[0]);
    TRY(function_sum(1, (double complex[]){-1 / job->omega2}, &solution->items[1],
                     &carriers[CARRIER_POTENTIAL]));
  }
  return result_add_field(*result, 0, "p", solution->items[1]);
}
