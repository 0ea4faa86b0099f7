#include "problem/layer.h"

#include "field/rebase.h"

// The layer is at least so many times as thick as the window's radius. That turns its own modes
// some 30 degrees away from the real axis, however large the window is.
static const double least_thickness = 2;
// It is so many radii thick while the waves are unknown, and so many if one may be barely bound.
static const double blind_thickness = 10, deep_thickness = 3000;
// It is so many radians of the slowest wave thick: for a tolerance, whose last ring must lie where
// no field is left, and else per order and one. But it is at most so many radii.
static const double slow_phase = 30, slow_phase_per_order = 3, most_thickness = 1e6;
// The first ring holds this phase of the fastest wave for a tolerance, and else this per order.
static const double first_phase = 2.5, phase_per_order = 0.7;
// A round layer takes at most this share of the room up to the axis of a bend, and needs this many
// radii.
static const double room_share = 0.7, least_room = 0.5;
static const double same_material = 1e-9; // a smaller relative difference is no interface
static const double least_slope = 1e-5;   // of a material, relative and over the window's radius
enum { MOST_RINGS = 200 };

static m2d_status materials_at(const struct setting *s, int32_t cell, int32_t vertex,
                               sample values[4]) {
  const struct medium *m = &s->medium;
  m2d_field *const fields[4] = {m->eps, m->mu, m->eps_z, m->mu_z};
  struct cell_map map;
  struct points at;
  int32_t corner = 0;
  while (s->mesh->cell_vertices[cell][corner] != vertex) corner++;
  cell_map_init(&map, s->mesh, cell);
  points_begin(&at, s->mesh, &map, cell);
  points_add(&at, reference_vertices[map.shape - 3][corner], 0);
  for (int32_t k = 0; k < 4; k++) {
    TRY(field_sample(fields[k], M2D_VALUE, &at, &values[k]));
    if (fields[k]->components == 1) values[k][1] = values[k][2] = 0;
  }
  return M2D_OK;
}

// Marks the edges that end on the open boundary with different materials on their sides.
static m2d_status find_interfaces(const struct setting *s, struct arena *arena, bool **interfaces) {
  const m2d_mesh *mesh = s->mesh;
  bool *on_rim = NULL;
  NEW(arena, on_rim, mesh->vertex_count);
  NEW(arena, *interfaces, mesh->edge_count);
  for (int32_t k = 0; k < 2 * mesh->edge_count; k++)
    on_rim[mesh->edge_vertices[k / 2][k % 2]] |= s->walls.open[k / 2];
  for (int32_t k = 0; k < 2 * mesh->edge_count; k++) {
    const int32_t e = k / 2, v = mesh->edge_vertices[e][k % 2];
    sample a[4], b[4];
    if (!on_rim[v] || on_boundary(mesh, e)) continue;
    TRY(materials_at(s, mesh->edge_cells[e][0], v, a));
    TRY(materials_at(s, mesh->edge_cells[e][1], v, b));
    for (int32_t i = 0; i < 4 * 3; i++)
      (*interfaces)[e] |= cabs(a[i / 3][i % 3] - b[i / 3][i % 3]) > same_material * cabs(*a[i / 3]);
  }
  return M2D_OK;
}

// The layer has each material's value at the boundary, whatever its formula does further out.
static m2d_status warn_of_slopes(const struct setting *s, const struct rim *rim) {
  const m2d_mesh *mesh = s->mesh;
  for (int32_t e = 0; !medium_is_uniform(&s->medium) && e < mesh->edge_count; e++) {
    const int32_t cell = mesh->edge_cells[e][0];
    struct cell_map map;
    struct points at;
    double xi[2], outwards[2];
    if (!s->walls.open[e]) continue;
    cell_map_init(&map, mesh, cell);
    points_begin(&at, mesh, &map, cell);
    reference_side_point(map.shape, side_of_edge(mesh, cell, e), 0.5, xi);
    points_add(&at, xi, 0);
    rim_direction(rim, mesh, e, mesh->edge_vertices[e][0], outwards);
    m2d_field *const fields[] = {s->medium.eps, s->medium.mu_z};
    for (int32_t k = 0; k < COUNT_OF(fields); k++) {
      sample value, slope;
      TRY(field_sample(fields[k], M2D_VALUE, &at, &value));
      TRY(field_sample(fields[k], M2D_GRAD, &at, &slope));
      if (rim->radius * cabs(slope[0] * outwards[0] + slope[1] * outwards[1]) >
          least_slope * cabs(value[0]))
        warn(context_of(s),
             "a material still changes at the open boundary, but goes on with its value there, "
             "which no error estimate includes; widen the window");
    }
  }
  return M2D_OK;
}

static m2d_status check_bend(const struct setting *s) {
  struct extent extent;
  mesh_extent(s->mesh, &extent);
  const double radius = s->bend_radius, innermost = extent.box[radius > 0 ? 0 : 2];
  if (1 + innermost / radius > 0) return M2D_OK;
  return FAIL(context_of(s), M2D_ERROR_UNSUPPORTED,
              "the mesh reaches x = %g, but must end short of the axis of the bend at x = %g; "
              "narrow the window on the inner side",
              innermost, -radius);
}

// How deep the layer may be before it reaches the axis of a bend. A side that faces the axis
// squarely closes in on it instead.
static m2d_status find_room(const struct setting *s, const struct rim *rim, double *room) {
  const m2d_mesh *mesh = s->mesh;
  *room = HUGE_VAL;
  for (int32_t k = 0; s->bend_radius != 0 && k < 2 * mesh->edge_count; k++) {
    const int32_t v = mesh->edge_vertices[k / 2][k % 2];
    double direction[2];
    if (!s->walls.open[k / 2]) continue;
    rim_direction(rim, mesh, k / 2, v, direction);
    const double depth = (-s->bend_radius - mesh->xy[v][0]) / direction[0];
    if (depth > 0 && !faces_barrier(rim, direction)) *room = fmin(*room, room_share * depth);
  }
  if (*room >= least_room * rim->radius) return M2D_OK;
  return FAIL(context_of(s), M2D_ERROR_UNSUPPORTED,
              "the absorbing layer would reach the axis of the bend at x = %g; use a rectangular "
              "window, with its sides along x and y",
              -s->bend_radius);
}

// At a given order the rings start as fine as the mesh, and grow only as the field decays.
static m2d_status plan_rings(const struct layer_request *r, double room, struct stretch *stretch,
                             struct ring_plan *plan) {
  const double radius = plan->rim.radius;
  const double phase = r->order > 0 ? slow_phase_per_order * (r->order + 1) : slow_phase;
  const double slow =
      r->slowest > 0 ? fmin(phase / r->slowest, most_thickness * radius) : blind_thickness * radius;
  const double thickness = fmin(fmax((r->deep ? deep_thickness : least_thickness) * radius, slow) *
                                    pow(RING_GROWTH, r->deepenings),
                                room);
  double step = fmin(first_phase / r->fastest, radius / 2) / pow(RING_GROWTH, r->thinnings);
  double growth = RING_GROWTH;
  if (r->order > 0) {
    step = fmin(plan->rim.edge, phase_per_order * r->order / r->fastest);
    growth = 1 + fmin(r->order * step * fmax(r->slowest / 2, 1 / radius), 1);
  }
  for (double depth = 0; depth < thickness && plan->count < MOST_RINGS;) {
    depth = fmin(depth + step, room);
    step *= growth;
    GROW(arena_of(stretch), stretch->depths, plan->count);
    stretch->depths[plan->count++] = depth;
  }
  plan->depths = stretch->depths;
  return M2D_OK;
}

static m2d_status add_layer(const struct setting *s, const struct layer_request *request,
                            struct stretch *stretch) {
  SCRATCH(scratch, context_of(s));
  struct ring_plan plan = {.barrier = s->bend_radius != 0 ? -s->bend_radius : NAN};
  bool *interfaces = NULL;
  double room = 0;
  TRY(find_interfaces(s, &scratch, &interfaces));
  TRY(rim_find(s->mesh, s->walls.open, interfaces, &plan.rim));
  TRY(warn_of_slopes(s, &plan.rim));
  TRY(find_room(s, &plan.rim, &room));
  TRY(plan_rings(request, room, stretch, &plan));
  return mesh_extrude(s->mesh, s->walls.open, &plan, &stretch->extrusion);
}

static m2d_status continue_walls(struct setting *s) {
  const struct walls *plain = &s->plain->walls;
  const struct extrusion *layer = setting_layer(s);
  NEW(arena_of(s), s->walls.kind, s->mesh->edge_count);
  NEW(arena_of(s), s->walls.unnamed, s->mesh->edge_count);
  if (plain->surface) NEW(arena_of(s), s->walls.surface, s->mesh->edge_count);
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    const int32_t own = layer ? layer->walls[e] : e;
    if (plain->surface && own >= 0) s->walls.surface[e] = plain->surface[own];
    if (on_boundary(s->mesh, e)) s->walls.kind[e] = own < 0 ? WALL_MAGNETIC : plain->kind[own];
  }
  TRY(field_rebase(plain->tangential, s->plain->mesh, s->mesh, &s->walls.tangential));
  return walls_complete(&s->walls, s->mesh, arena_of(s));
}

// The inverse of a smooth weight is as smooth.
m2d_status setting_continue_medium(struct setting *s) {
  struct medium *m = &s->medium;
  TRY(stretch_medium(s, &s->plain->medium, false, m));
  TRY(medium_complete(m));
  m->inverse_eps->rough = s->plain->medium.inverse_eps->rough;
  m->inverse_mu_z->rough = s->plain->medium.inverse_mu_z->rough;
  m->inverse_mu_t->rough = s->plain->medium.inverse_mu_t->rough;
  return M2D_OK;
}

static m2d_status continue_sources(struct setting *s) {
  const struct setting *plain = s->plain;
  TRY(field_rebase(plain->source, plain->mesh, s->mesh, &s->source));
  TRY(field_rebase(plain->divergence, plain->mesh, s->mesh, &s->divergence));
  return field_rebase(plain->axial_source, plain->mesh, s->mesh, &s->axial_source);
}

static void release_extrusion(void *self) { release(((struct stretch *)self)->extrusion); }

m2d_status setting_stretch(const struct setting *plain, const struct layer_request *request,
                           struct setting **out) {
  AUTO struct setting *s = NULL;
  if (!plain->walls.open && plain->bend_radius == 0) {
    *out = retain(plain);
    return M2D_OK;
  }
  TRY(setting_allocate(context_of(plain), &s));
  NEW_OBJECT(context_of(plain), s->stretch, release_extrusion);
  s->plain = retain(plain);
  s->bend_radius = s->stretch->bend_radius = plain->bend_radius;
  if (plain->bend_radius != 0) TRY(check_bend(plain));
  if (plain->walls.open) TRY(add_layer(plain, request, s->stretch));
  s->mesh = retain(plain->walls.open ? s->stretch->extrusion->mesh : plain->mesh);
  TRY(continue_walls(s));
  TRY(setting_continue_medium(s));
  TRY(continue_sources(s));
  *out = retain(s);
  return M2D_OK;
}
