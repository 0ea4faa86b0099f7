// The curl-free part z of the field. One solve with a potential that floats on the conductors gives
// grad q + sum of c_j grad H_j; eliminating its other unknowns would leave the paper's system (9)
// for the c_j. So the cost does not grow with the number of holes.
#include "method/hodge/hodge.h"

#include "field/data.h"
#include "maxwell/curl_free.h"
#include "maxwell/statics.h"
#include "space/gauge.h"

#include <stdio.h>

// The lowest vertex of each conductor on which the potential floats, in ascending order.
static m2d_status list_conductors(const m2d_space *space, struct arena *arena, int32_t **vertices,
                                  int32_t *count) {
  int32_t *chain = NULL, chains = 0;
  TRY(mesh_chains(space->mesh, space->walls, arena, &chain, &chains));
  NEW(arena, *vertices, chains);
  for (int32_t v = 0, next = 0; v < space->mesh->vertex_count; v++) {
    if (chain[v] != next) continue;
    next++;
    if (space->unknown[v] >= 0) (*vertices)[(*count)++] = v;
  }
  return M2D_OK;
}

struct output_name {
  char text[32];
};

static struct output_name numbered(const char *stem, int32_t j) {
  struct output_name name;
  (void)snprintf(name.text, sizeof name.text, "%s%d", stem, j);
  return name;
}

m2d_field *find_harmonic(const m2d_result *result, int32_t j) {
  return result_find_field(result, 0, numbered("harmonic", j).text);
}

// (eps grad q, grad v), for potentials that vanish on all conductors.
static m2d_status create_grounded_system(const struct job *job, m2d_system **system) {
  const struct setting *s = job->setting;
  AUTO m2d_space *space = NULL;
  AUTO m2d_form *form = NULL;
  TRY(space_create_tapered(s->mesh, M2D_LAGRANGE, job->order, s->taper, M2D_FIX_FLOATING,
                           s->walls.electric, &space));
  space_ground_walls(space);
  TRY(m2d_form_create(1, &space, &form));
  return curl_free_system(s, form, system);
}

// (8): H is 1 on the conductor of this vertex and 0 on the others, and (eps grad H, grad v) = 0.
static m2d_status solve_harmonic(m2d_system *system, m2d_space *floating, int32_t vertex,
                                 m2d_field **harmonic) {
  AUTO struct function *on_walls = NULL;
  TRY(function_create(floating, false, &on_walls));
  for (int32_t v = 0; v < floating->mesh->vertex_count; v++)
    on_walls->real[v] = floating->unknown[v] == floating->unknown[vertex];
  return m2d_system_solve(system, NULL, (m2d_field *[]){&on_walls->field}, harmonic);
}

// Takes from the potential its part q that vanishes on the conductors. q and all H_j share one
// factorisation.
static m2d_status keep_static_part(const struct job *job, struct function *potential,
                                   const int32_t *conductors, int32_t count, m2d_result *result) {
  AUTO m2d_system *system = NULL;
  AUTO struct field_list *q = NULL;
  TRY(create_grounded_system(job, &system));
  TRY(curl_free_solve(system, -1 / job->omega2, job->setting->source, &q));
  for (int32_t d = 0; d < potential->space->size; d++)
    function_set(potential, d,
                 function_get(potential, d) - function_get(function_of(q->items[0]), d));
  for (int32_t j = 0; j < count; j++) {
    AUTO m2d_field *harmonic = NULL;
    TRY(solve_harmonic(system, potential->space, conductors[j], &harmonic));
    TRY(result_add_field(result, 0, numbered("harmonic", j + 1).text, harmonic));
  }
  return M2D_OK;
}

m2d_status add_irrotational_part(const struct job *job, bool divergence_free, m2d_result *result) {
  const struct setting *s = job->setting;
  SCRATCH(scratch, job->context);
  AUTO struct field_list *blocks = NULL;
  AUTO m2d_field *z = NULL;
  int32_t statics = 0, count = 0, *conductors = NULL;
  if (divergence_free) TRY(static_count(s, &statics));
  if (divergence_free && (statics == 0 || job->omega2 == 0)) return M2D_OK;
  if (field_is_zero(s->source) && (job->omega2 != 0 || field_is_zero(s->divergence))) return M2D_OK;
  TRY(hodge_solve_curl_free(job, result, &blocks));
  struct function *potential = function_of(blocks->items[0]);
  TRY(list_conductors(potential->space, &scratch, &conductors, &count));
  for (int32_t j = 0; j < count; j++)
    TRY(result_add_value(result, 0, numbered("c", j + 1).text,
                         function_get(potential, conductors[j])));
  if (divergence_free) TRY(keep_static_part(job, potential, conductors, count, result));
  result->modes[0].carriers[CARRIER_POTENTIAL] = retain(potential);
  TRY(sum_as_vectors(blocks->count, blocks->items, NULL, &z));
  return result_add_field(result, 0, "z", z);
}
