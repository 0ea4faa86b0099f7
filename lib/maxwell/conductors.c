#include "maxwell/conductors.h"

#include "field/data.h"
#include "problem/conduction.h"

// A cell conducts if Im eps is so many times Re eps, and if it has this conductivity in S/m: more
// than a substrate of doped silicon. Without a conductivity, Im eps must have the last value.
static const double least_dominance = 100, least_conductivity = 1e3, least_imaginary_eps = 1e4;

static bool lies_in_line(const struct setting *s, int32_t cell) {
  bool inside = s->lines.of_vertex != NULL;
  for (int32_t k = 0; inside && k < cell_shape(s->mesh, cell); k++)
    inside = s->lines.of_vertex[s->mesh->cell_vertices[cell][k]] > 0;
  return inside;
}

m2d_status cell_conducts(const struct setting *setting, int32_t cell, bool *conducts) {
  const struct cell_home home = setting_home(setting, cell);
  const struct setting *s = home.setting;
  sample eps, sigma = {0};
  TRY(field_at_centre(s->medium.eps_z, s->mesh, home.cell, eps));
  *conducts = cimag(eps[0]) > least_dominance * fabs(creal(eps[0]));
  if (!*conducts || lies_in_line(s, home.cell)) return M2D_OK;
  if (s->conduction.sigma) TRY(field_at_centre(s->conduction.sigma, s->mesh, home.cell, sigma));
  *conducts = sigma[0] != 0 ? creal(sigma[0]) >= least_conductivity * VACUUM_IMPEDANCE * s->metres
                            : cimag(eps[0]) >= least_imaginary_eps;
  return M2D_OK;
}

static m2d_status mark_metal(const struct setting *s, struct conductors *c) {
  const m2d_mesh *mesh = s->mesh;
  NEW(arena_of(c), c->edges, mesh->edge_count);
  memcpy(c->edges, s->walls.electric, (size_t)mesh->edge_count * sizeof *c->edges);
  for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
    bool conducts = false;
    TRY(cell_conducts(s, cell, &conducts));
    if (!conducts) continue;
    if (!c->cells) NEW(arena_of(c), c->cells, mesh->cell_count);
    c->cells[cell] = true;
    for (int32_t k = 0; k < cell_shape(mesh, cell); k++) c->edges[mesh->cell_edges[cell][k]] = true;
  }
  c->finite = c->cells || s->walls.surface;
  return M2D_OK;
}

m2d_status conductors_measure(const struct conductors *c, const struct setting *setting,
                              struct arena *arena, struct conductor_body **bodies) {
  const struct setting *s = setting_plain(setting);
  NEW(arena, *bodies, c->count);
  for (int32_t cell = 0; cell < s->mesh->cell_count; cell++) {
    const int32_t *vertices = c->mesh->cell_vertices[cell];
    const bool meshed = c->cells && c->cells[cell];
    for (int32_t k = 0; k < cell_shape(s->mesh, cell); k++) {
      const int32_t edge = s->mesh->cell_edges[cell][k];
      if (s->walls.kind[edge] != WALL_ELECTRIC) continue;
      struct conductor_body *body = &(*bodies)[c->of_vertex[vertices[k]]];
      body->walled = true;
      if (!meshed || !s->walls.unnamed[edge]) continue;
      body->backing += edge_length(s->mesh, edge);
      body->backed = s->mesh->cell_vertices[cell][k];
    }
    if (!meshed) continue;
    sample eps;
    TRY(field_at_centre(s->medium.eps_z, s->mesh, cell, eps));
    struct conductor_body *body = &(*bodies)[c->of_vertex[vertices[0]]];
    const double area = cell_area(s->mesh, cell);
    body->area += area;
    body->conductance += cabs(eps[0]) * area;
  }
  return M2D_OK;
}

// For each chain, the one in its part of the mesh that reaches furthest to the left.
static m2d_status find_outermost(const struct conductors *c, const int32_t *chain,
                                 struct arena *arena, int32_t **outermost) {
  const m2d_mesh *mesh = c->mesh;
  int32_t *component = NULL, *leftmost = NULL, *part = NULL, components = 0;
  TRY(mesh_components(mesh, arena, &component, &components));
  NEW(arena, leftmost, components); // 1 + a vertex
  NEW(arena, part, c->count);
  NEW(arena, *outermost, c->count);
  for (int32_t cell = 0; cell < mesh->cell_count; cell++)
    for (int32_t k = 0; k < cell_shape(mesh, cell); k++) {
      const int32_t v = mesh->cell_vertices[cell][k];
      int32_t *best = &leftmost[component[cell]];
      if (chain[v] < 0) continue;
      part[chain[v]] = component[cell];
      if (*best == 0 || mesh->xy[v][0] < mesh->xy[*best - 1][0]) *best = 1 + v;
    }
  for (int32_t k = 0; k < c->count; k++) (*outermost)[k] = chain[leftmost[part[k]] - 1];
  return M2D_OK;
}

static m2d_status number_conductors(struct conductors *c) {
  SCRATCH(scratch, context_of(c));
  int32_t *outermost = NULL, *number = NULL;
  TRY(mesh_chains(c->mesh, c->edges, arena_of(c), &c->of_vertex, &c->count));
  TRY(find_outermost(c, c->of_vertex, &scratch, &outermost));
  NEW(&scratch, number, c->count);
  NEW(arena_of(c), c->reference, c->count);
  NEW(arena_of(c), c->vertex, c->count);
  for (int32_t k = 0; k < c->count; k++)
    if (outermost[k] != k) number[k] = c->inner++;
  for (int32_t k = 0, next = c->inner; k < c->count; k++)
    if (outermost[k] == k) number[k] = next++;
  for (int32_t k = 0; k < c->count; k++) c->reference[number[k]] = number[outermost[k]];
  for (int32_t v = c->mesh->vertex_count - 1; v >= 0; v--) {
    if (c->of_vertex[v] < 0) continue;
    c->of_vertex[v] = number[c->of_vertex[v]];
    c->vertex[c->of_vertex[v]] = v;
  }
  return M2D_OK;
}

static void finalize(void *self) { release(((struct conductors *)self)->mesh); }

m2d_status conductors_find(const struct setting *setting, struct conductors **out) {
  AUTO struct conductors *c = NULL;
  NEW_OBJECT(context_of(setting), c, finalize);
  c->mesh = retain(setting->mesh);
  TRY(mark_metal(setting, c));
  TRY(number_conductors(c));
  *out = retain(c);
  return M2D_OK;
}

m2d_status conductors_create_potentials(const struct conductors *c, int32_t order,
                                        m2d_space **space) {
  const m2d_mesh *mesh = c->mesh;
  SCRATCH(scratch, context_of(c));
  int32_t *leaders = NULL, *component = NULL, components = 0;
  bool *grounded = NULL;
  NEW(&scratch, leaders, mesh->vertex_count);
  for (int32_t v = 0; v < mesh->vertex_count; v++) {
    const int32_t own = c->of_vertex[v];
    leaders[v] = own < 0 ? v : own < c->inner ? c->vertex[own] : -1;
  }
  TRY(mesh_components(mesh, &scratch, &component, &components));
  NEW(&scratch, grounded, components);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    grounded[component[mesh->edge_cells[e][0]]] |= c->edges[e];
  for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
    if (!grounded[component[cell]]) leaders[mesh->cell_vertices[cell][0]] = -1;
    grounded[component[cell]] = true;
  }
  return space_create_tied(c->mesh, order, leaders, c->edges, space);
}

m2d_status conductors_mask(const struct conductors *c, m2d_field *material, m2d_field **masked) {
  SCRATCH(scratch, context_of(c));
  AUTO m2d_field *zero = NULL;
  int32_t *choice = NULL;
  if (!c->cells) {
    *masked = retain(material);
    return M2D_OK;
  }
  NEW(&scratch, choice, c->mesh->cell_count);
  for (int32_t cell = 0; cell < c->mesh->cell_count; cell++) choice[cell] = c->cells[cell];
  TRY(field_constant(scratch.context, 1, NULL, &zero));
  return field_piecewise(c->mesh, 2, (m2d_field *[]){material, zero}, choice, false, masked);
}
