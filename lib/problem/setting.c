#include "problem/setting.h"

#include "field/data.h"
#include "field/expression.h"
#include "mesh/group.h"
#include "mesh/implied.h"
#include "problem/materials.h"

#include <string.h>

static void finalize(void *self) {
  const struct setting *s = self;
  medium_release(&s->medium);
  walls_release(&s->walls);
  release(s->source);
  release(s->divergence);
  release(s->axial_source);
  release(s->stretch);
  release(s->plain);
  release(s->mesh);
}

m2d_status setting_allocate(m2d_context *context, struct setting **setting) {
  NEW_OBJECT(context, *setting, finalize);
  return M2D_OK;
}

// The cells or edges of an assignment to a group. A conductor that never had cells has no surface.
static m2d_status find_members(m2d_mesh *mesh, const struct assignment *a,
                               const struct group **group) {
  TRY(mesh_find_group(mesh, a->subject == WALLS && !a->conductor ? 1 : 2, a->group, group));
  if (a->conductor) *group = mesh_implied_curve(mesh, (*group)->number);
  return M2D_OK;
}

// The assignment that holds on each cell, or on each edge: 1 + its index, or 0 for the default.
static m2d_status resolve(const m2d_problem *problem, int32_t subject, struct arena *arena,
                          int32_t **choice) {
  m2d_mesh *mesh = problem->mesh;
  const int32_t size = subject == WALLS ? mesh->edge_count : mesh->cell_count;
  bool *exterior = NULL;
  if (subject == WALLS) TRY(mesh_mark_exterior(mesh, arena, &exterior));
  NEW(arena, *choice, size);
  for (int32_t k = 0; k < problem->count; k++) {
    const struct assignment *a = &problem->assignments[k];
    const struct group *group = NULL;
    if (a->subject != subject) continue;
    if (a->group) TRY(find_members(mesh, a, &group));
    for (int32_t i = 0; group && i < group->count; i++) (*choice)[group->members[i]] = k + 1;
    for (int32_t i = 0; !a->group && i < size; i++)
      if (!exterior || exterior[i]) (*choice)[i] = k + 1;
  }
  return M2D_OK;
}

// The fields that the choices stand for; `fallback` where there is none.
static m2d_status list_pieces(const m2d_problem *problem, int32_t subject, m2d_field *fallback,
                              struct field_list **pieces) {
  TRY(field_list_create(context_of(problem), problem->count + 1, pieces));
  (*pieces)->items[0] = retain(fallback);
  for (int32_t k = 0; k < problem->count; k++) {
    const struct assignment *a = &problem->assignments[k];
    m2d_field **piece = &(*pieces)->items[k + 1];
    if (a->subject == subject && a->dispersion)
      TRY(material_at_wavelength(a, problem->wavelength, piece));
    else
      *piece = retain(a->subject == subject && a->field ? a->field : fallback);
  }
  return M2D_OK;
}

static m2d_status resolve_cellwise(const m2d_problem *problem, int32_t subject, m2d_field *fallback,
                                   m2d_mesh *mesh, m2d_field **field) {
  SCRATCH(scratch, context_of(problem));
  AUTO struct field_list *pieces = NULL;
  int32_t *choice = NULL, c = 1;
  TRY(resolve(problem, subject, &scratch, &choice));
  TRY(list_pieces(problem, subject, fallback, &pieces));
  while (c < mesh->cell_count && choice[c] == choice[0]) c++;
  if (c < mesh->cell_count)
    return field_piecewise(mesh, problem->count + 1, pieces->items, choice, false, field);
  *field = retain(pieces->items[choice[0]]);
  return M2D_OK;
}

static m2d_status mean_diagonal(m2d_context *context, const double x[2], int32_t components,
                                sample v) {
  (void)context, (void)x;
  v[0] = (v[0] + v[components - 1]) / 2;
  return M2D_OK;
}

static m2d_status resolve_materials(const m2d_problem *problem, struct setting *s) {
  AUTO m2d_field *one = NULL, *mean = NULL;
  TRY(field_constant(context_of(problem), 1, (double complex[]){1}, &one));
  TRY(resolve_cellwise(problem, M2D_EPS, one, s->mesh, &s->medium.eps));
  TRY(resolve_cellwise(problem, M2D_MU, one, s->mesh, &s->medium.mu));
  s->medium.mu_z = retain(s->medium.mu);
  TRY(field_map(s->medium.eps, mean_diagonal, 1, &mean));
  TRY(resolve_cellwise(problem, M2D_EPS_AXIAL, mean, s->mesh, &s->medium.eps_z));
  s->medium.own_eps_z = s->medium.eps_z != mean;
  return M2D_OK;
}

static m2d_status resolve_tangential(const m2d_problem *problem, const int32_t *edge_choice,
                                     struct setting *s) {
  SCRATCH(scratch, context_of(problem));
  AUTO m2d_field *zero = NULL;
  AUTO struct field_list *pieces = NULL;
  int32_t *choice = NULL;
  bool given = false;
  TRY(field_constant(context_of(problem), 2, NULL, &zero));
  TRY(list_pieces(problem, WALLS, zero, &pieces));
  for (int32_t k = 0; k <= problem->count; k++) given |= pieces->items[k] != zero;
  if (!given) {
    s->walls.tangential = retain(zero);
    return M2D_OK;
  }
  NEW(&scratch, choice, 4 * (int64_t)s->mesh->cell_count);
  for (int32_t c = 0; c < s->mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(s->mesh, c); k++)
      choice[4 * c + k] = edge_choice[problem->mesh->cell_edges[c][k]];
  return field_piecewise(s->mesh, pieces->count, pieces->items, choice, true, &s->walls.tangential);
}

static m2d_status resolve_walls(const m2d_problem *problem, struct setting *s) {
  m2d_mesh *whole = problem->mesh;
  SCRATCH(scratch, context_of(problem));
  int32_t *choice = NULL;
  bool *named = NULL;
  TRY(resolve(problem, WALLS, &scratch, &choice));
  NEW(&scratch, named, whole->edge_count);
  for (int32_t e = 0; e < whole->edge_count; e++) named[e] = choice[e] > 0;
  TRY(mesh_cut(whole, named, &s->mesh));
  NEW(arena_of(s), s->walls.kind, s->mesh->edge_count);
  NEW(arena_of(s), s->walls.unnamed, s->mesh->edge_count);
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    if (!on_boundary(s->mesh, e)) continue;
    const int32_t cell = s->mesh->edge_cells[e][0];
    const int32_t k = choice[whole->cell_edges[cell][side_of_edge(s->mesh, cell, e)]];
    const m2d_wall wall = k > 0 ? problem->assignments[k - 1].wall : M2D_PEC;
    s->walls.unnamed[e] = k == 0;
    s->walls.kind[e] = wall == M2D_PMC    ? WALL_MAGNETIC
                       : wall == M2D_OPEN ? WALL_OPEN
                                          : WALL_ELECTRIC;
  }
  return resolve_tangential(problem, choice, s);
}

static m2d_status resolve_sources(const m2d_problem *problem, struct setting *s) {
  AUTO m2d_field *no_current = NULL, *no_charge = NULL;
  TRY(field_constant(context_of(problem), 2, NULL, &no_current));
  TRY(field_constant(context_of(problem), 1, NULL, &no_charge));
  TRY(resolve_cellwise(problem, CURRENT_DENSITY, no_current, s->mesh, &s->source));
  TRY(resolve_cellwise(problem, AXIAL_CURRENT, no_charge, s->mesh, &s->axial_source));
  return resolve_cellwise(problem, CHARGE_DENSITY, no_charge, s->mesh, &s->divergence);
}

static m2d_status create(const m2d_problem *problem, struct setting **out) {
  AUTO struct setting *s = NULL;
  TRY(setting_allocate(context_of(problem), &s));
  s->bend_radius = problem->bend_radius;
  TRY(resolve_walls(problem, s));
  TRY(resolve_materials(problem, s));
  TRY(resolve_sources(problem, s));
  if (problem->transform) TRY(problem->transform(s));
  TRY(medium_complete(&s->medium));
  TRY(walls_complete(&s->walls, s->mesh, arena_of(s)));
  *out = retain(s);
  return M2D_OK;
}

m2d_status problem_setting(m2d_problem *problem, struct setting **setting) {
  if (!problem->setting) TRY(create(problem, &problem->setting));
  *setting = retain(problem->setting);
  return M2D_OK;
}

m2d_status problem_setting_on(const m2d_problem *problem, m2d_mesh *mesh,
                              struct setting **setting) {
  AUTO m2d_problem *copy = NULL;
  TRY(m2d_problem_copy(problem, mesh, &copy));
  return problem_setting(copy, setting);
}

m2d_status m2d_problem_get_mesh(m2d_problem *problem, m2d_mesh **mesh) {
  HAND_OUT(problem, mesh);
  AUTO struct setting *setting = NULL;
  if (problem_is_dispersive(problem) && problem->wavelength == 0) {
    TRY(setting_allocate(context_of(problem), &setting));
    TRY(resolve_walls(problem, setting));
  } else
    TRY(problem_setting(problem, &setting));
  *mesh = retain(setting->mesh);
  return M2D_OK;
}

m2d_status require_closed(const struct setting *setting) {
  if (!setting->walls.open && setting->bend_radius == 0) return M2D_OK;
  return FAIL(context_of(setting), M2D_ERROR_UNSUPPORTED,
              "a method of your own would have no absorbing layer and no bend; use walls, and a "
              "straight guide");
}

m2d_status m2d_problem_get_field(m2d_problem *problem, const char *name, m2d_field **field) {
  HAND_OUT(problem, field);
  NOT_NULL(context_of(problem), name);
  AUTO struct setting *s = NULL;
  TRY(problem_setting(problem, &s));
  const struct {
    const char *name;
    m2d_field *field;
  } data[] = {{"eps", s->medium.eps},
              {"mu", s->medium.mu_z},
              {"eps_axial", s->medium.eps_z},
              {"1/eps", s->medium.inverse_eps},
              {"1/mu", s->medium.inverse_mu_z},
              {"source", s->source},
              {"divergence", s->divergence},
              {"axial_source", s->axial_source},
              {"tangential", s->walls.tangential},
              {"pec", s->walls.pec},
              {"pmc", s->walls.pmc}};
  char names[128] = "";
  if (!strcmp(name, "pec") || !strcmp(name, "pmc")) TRY(require_closed(s));
  for (int32_t k = 0; k < COUNT_OF(data); k++) {
    if (strcmp(name, data[k].name) == 0) *field = retain(data[k].field);
    list_append(names, sizeof names, data[k].name);
  }
  if (*field) return M2D_OK;
  return FAIL(context_of(problem), M2D_ERROR_NOT_FOUND,
              "a problem has no field '%.100s'; it has %s", name, names);
}
