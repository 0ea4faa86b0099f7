#include "problem/resolve.h"

#include "field/data.h"
#include "mesh/curve.h"
#include "mesh/group.h"
#include "mesh/implied.h"
#include "problem/conduction.h"
#include "problem/materials.h"

#include <string.h>

m2d_status find_members(m2d_mesh *mesh, const struct assignment *a, const struct group **group) {
  TRY(mesh_find_group(mesh, group_dimension(a), a->group, group));
  if (a->conductor) *group = mesh_implied_curve(mesh, (*group)->number);
  return M2D_OK;
}

m2d_status resolve(const m2d_problem *problem, int32_t subject, struct arena *arena,
                   int32_t **choice) {
  m2d_mesh *mesh = problem->mesh;
  const int32_t size = subject >= WALLS ? mesh->edge_count : mesh->cell_count;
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

m2d_status list_pieces(const m2d_problem *problem, int32_t subject, m2d_field *fallback,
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

// The curve of a line conducts, unless it has a wall already or bounds a conducting region.
static m2d_status mark_strips(const m2d_problem *problem, struct arena *arena, bool *named) {
  m2d_mesh *mesh = problem->mesh;
  int32_t *sigma = NULL;
  for (int32_t k = 0; k < problem->count; k++) {
    const struct assignment *a = &problem->assignments[k];
    const struct group *curve = NULL;
    if (a->subject != LINES || !a->group || group_dimension(a) != 1) continue;
    if (!sigma) TRY(resolve(problem, CONDUCTIVITY, arena, &sigma));
    TRY(find_members(mesh, a, &curve));
    bool bounds = true;
    for (int32_t i = 0; i < curve->count; i++) {
      const int32_t *cells = mesh->edge_cells[curve->members[i]];
      bounds &= cells[1] >= 0 && sigma[cells[0]] != sigma[cells[1]];
    }
    // A strip on a conducting substrate has it on one side too, but is no closed curve.
    if (bounds) TRY(mesh_curve_is_closed(mesh, curve, &bounds));
    for (int32_t i = 0; !bounds && i < curve->count; i++) named[curve->members[i]] = true;
  }
  return M2D_OK;
}

// The edge of the problem's mesh that one of the cut mesh comes from.
static int32_t uncut_edge(const m2d_problem *problem, const m2d_mesh *cut, int32_t edge) {
  const int32_t cell = cut->edge_cells[edge][0];
  return problem->mesh->cell_edges[cell][side_of_edge(cut, cell, edge)];
}

// A wall that is named after a surface was is perfect again.
static m2d_status resolve_surfaces(const m2d_problem *problem, const int32_t *wall_choice,
                                   struct setting *s) {
  SCRATCH(scratch, context_of(problem));
  struct walls *walls = &s->walls;
  int32_t *choice = NULL, *place = NULL;
  if (!problem_has(problem, SURFACES)) return M2D_OK;
  TRY(resolve(problem, SURFACES, &scratch, &choice));
  NEW(&scratch, place, problem->count + 1);
  NEW(arena_of(s), walls->surfaces, problem->count);
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    const int32_t own = uncut_edge(problem, s->mesh, e), k = choice[own], wall = wall_choice[own];
    if (walls->kind[e] != WALL_ELECTRIC || k <= wall ||
        (wall > 0 && problem->assignments[wall - 1].field))
      continue;
    if (!walls->surface) NEW(arena_of(s), walls->surface, s->mesh->edge_count);
    if (place[k] == 0) {
      const struct surface given = problem->assignments[k - 1].surface;
      place[k] = ++walls->surface_count;
      walls->surfaces[place[k] - 1] =
          (struct surface){.conductivity = given.conductivity * VACUUM_IMPEDANCE * problem->metres,
                           .impedance = given.impedance / VACUUM_IMPEDANCE};
    }
    walls->surface[e] = &walls->surfaces[place[k] - 1];
    walls->unnamed[e] = false;
  }
  return M2D_OK;
}

static void mark_line(const m2d_problem *problem, const struct assignment *a, int32_t member,
                      int32_t line, struct setting *s) {
  const m2d_mesh *whole = problem->mesh;
  for (int32_t k = 0; a->inside && k < cell_shape(whole, member); k++)
    s->lines.of_vertex[s->mesh->cell_vertices[member][k]] = 1 + line;
  for (int32_t k = 0; !a->inside && k < 2 && whole->edge_cells[member][k] >= 0; k++) {
    const int32_t cell = whole->edge_cells[member][k];
    const int32_t edge = s->mesh->cell_edges[cell][side_of_edge(whole, cell, member)];
    for (int32_t end = 0; end < 2; end++)
      s->lines.of_vertex[s->mesh->edge_vertices[edge][end]] = 1 + line;
  }
}

static m2d_status resolve_lines(const m2d_problem *problem, struct setting *s) {
  struct path *path = &s->lines.path;
  if (problem->path.count > 0) NEW(arena_of(s), path->points, problem->path.count);
  for (; path->count < problem->path.count; path->count++)
    memcpy(path->points[path->count], problem->path.points[path->count], sizeof *path->points);
  for (int32_t k = 0; k < problem->count; k++) {
    const struct assignment *a = &problem->assignments[k];
    const struct group *group = NULL;
    if (a->subject != LINES) continue;
    s->lines.asked = true;
    if (!a->group) continue;
    if (!s->lines.of_vertex) NEW(arena_of(s), s->lines.of_vertex, s->mesh->vertex_count);
    GROW(arena_of(s), s->lines.names, s->lines.count);
    TRY(arena_copy_text(arena_of(s), a->group, &s->lines.names[s->lines.count]));
    TRY(find_members(problem->mesh, a, &group));
    for (int32_t i = 0; group && i < group->count; i++)
      mark_line(problem, a, group->members[i], s->lines.count, s);
    s->lines.count++;
  }
  return M2D_OK;
}

m2d_status resolve_walls(const m2d_problem *problem, struct setting *s) {
  m2d_mesh *whole = problem->mesh;
  SCRATCH(scratch, context_of(problem));
  int32_t *choice = NULL;
  bool *named = NULL;
  TRY(resolve(problem, WALLS, &scratch, &choice));
  NEW(&scratch, named, whole->edge_count);
  for (int32_t e = 0; e < whole->edge_count; e++) named[e] = choice[e] > 0;
  TRY(mark_strips(problem, &scratch, named));
  TRY(mesh_cut(whole, named, &s->mesh));
  NEW(arena_of(s), s->walls.kind, s->mesh->edge_count);
  NEW(arena_of(s), s->walls.unnamed, s->mesh->edge_count);
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    if (!on_boundary(s->mesh, e)) continue;
    const int32_t own = uncut_edge(problem, s->mesh, e), k = choice[own];
    const m2d_wall wall = k > 0 ? problem->assignments[k - 1].wall : M2D_PEC;
    s->walls.unnamed[e] = !named[own];
    s->walls.kind[e] = wall == M2D_PMC    ? WALL_MAGNETIC
                       : wall == M2D_OPEN ? WALL_OPEN
                                          : WALL_ELECTRIC;
  }
  TRY(resolve_surfaces(problem, choice, s));
  TRY(resolve_lines(problem, s));
  return resolve_tangential(problem, choice, s);
}
