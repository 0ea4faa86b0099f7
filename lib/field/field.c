// Sampling a field of any kind: traces, difference quotients, and points of another mesh.
#include "field/field.h"

#include "mesh/locate.h"

#include <float.h>
#include <string.h>

static void finalize(void *self) {
  m2d_field *field = self;
  if (field->kind->finalize) field->kind->finalize(field);
  release(field->mesh);
}

void *field_allocate(m2d_context *context, size_t size, const struct field_kind *kind,
                     m2d_mesh *mesh, int32_t components) {
  m2d_field *field = object_create(context, size, finalize);
  if (!field) return NULL;
  field->kind = kind;
  field->mesh = retain(mesh);
  field->components = components;
  field->uniform = true;
  field->pointwise = kind->pools;
  return field;
}

void field_absorb(m2d_field *field, const m2d_field *part) {
  field->uniform &= part->uniform;
  field->pointwise &= field->mesh ? field_pools_on(part, field->mesh) : part->pointwise;
  field->degree = MAX_OF(field->degree, part->degree);
  field->rough |= part->rough;
  field->split = MAX_OF(field->split, part->split);
  if (field->kind->tied || !part->mesh) return;
  if (field->mesh && field->mesh->cell_count >= part->mesh->cell_count) return;
  release(field->mesh);
  field->mesh = retain(part->mesh);
}

m2d_status field_require(const m2d_field *field, int32_t components, const char *role) {
  REQUIRE(context_of(field), field->components == components, "%s must have %d component%s, not %d",
          role, components, components > 1 ? "s" : "", field->components);
  return M2D_OK;
}

void gradient_reduce(m2d_operator op, int32_t components, sample g) {
  const double complex dx = g[0];
  if (op == M2D_CURL && components == 1) {
    g[0] = g[1];
    g[1] = -dx;
  } else if (op == M2D_CURL)
    g[0] = g[2] - g[1];
  else if (op == M2D_DIV) {
    g[0] = dx + g[3];
    if (components == 3) g[1] = g[2] + g[5];
  }
}

// The share of the way to the cell's centre that takes a point clear of rounding.
static double nudge(const struct points *at, int32_t q) {
  const double *x = at->frame[q].x;
  const double ulps = 16, least = 0x1p-44, most = 0.5; // `least` clears the rounding of xi itself
  const double noise = ulps * DBL_EPSILON * (fabs(x[0]) + fabs(x[1])) / cell_map_diameter(at->map);
  return at->inside ? 0 : MIN_OF(MAX_OF(noise, least), most);
}

static void move_to_centre(const struct points *at, int32_t q, double share, double xi[2]) {
  reference_centre(at->map->shape, xi);
  for (int32_t d = 0; d < 2; d++) xi[d] = at->xi[q][d] + share * (xi[d] - at->xi[q][d]);
}

void point_inside(const struct points *at, int32_t q, double x[2]) {
  struct frame frame;
  if (!at->inside) {
    double xi[2];
    move_to_centre(at, q, nudge(at, q), xi);
    cell_map_frame(at->map, xi, &frame);
  }
  memcpy(x, at->inside ? at->frame[q].x : frame.x, sizeof frame.x);
}

// Central differences in reference coordinates, from points that stay inside the cell.
static m2d_status differentiate(m2d_field *field, const struct points *at, int32_t q, sample out) {
  const double widest = 1e-5;     // a step near the cube root of the rounding unit errs least
  const double narrowest = 1e-12; // a graded rule's point that is nearer to a side moves inwards
  const bool clear = reference_distance(at->map->shape, at->xi[q]) < -narrowest;
  double xi[2];
  move_to_centre(at, q, !at->inside ? 4 * widest : clear ? 0 : 4 * narrowest, xi);
  const double step = MIN_OF(widest, fabs(reference_distance(at->map->shape, xi)) / 2);
  struct points stencil;
  sample values[4];
  points_begin(&stencil, at->mesh, at->map, at->cell);
  stencil.inside = true;
  for (int32_t k = 0; k < 4; k++) {
    double moved[2] = {xi[0], xi[1]};
    moved[k / 2] += k % 2 ? step : -step;
    points_add(&stencil, moved, 0);
  }
  TRY(field_sample(field, M2D_VALUE, &stencil, values));
  const struct frame *frame = &at->frame[q];
  for (int32_t c = 0; c < field->components; c++)
    for (int32_t d = 0; d < 2; d++)
      out[c + c + d] = ((values[1][c] - values[0][c]) * frame->inverse[0][d] +
                        (values[3][c] - values[2][c]) * frame->inverse[1][d]) /
                       (2 * step);
  return M2D_OK;
}

// In a subdivided mesh the parent is known, and offsets keep their precision in tiny cells.
static bool find_in_parent(const m2d_mesh *mesh, const struct points *at, int32_t q, int32_t *cell,
                           double xi[2]) {
  if (at->mesh->parent_id != mesh->cells_id) return false;
  struct cell_map map;
  double offset[2];
  *cell = at->mesh->cell_parent[at->cell];
  cell_map_init(&map, mesh, *cell);
  for (int32_t d = 0; d < 2; d++) {
    offset[d] = at->map->origin[d] - map.origin[d];
    if (at->mesh->residue) offset[d] += at->mesh->residue[at->mesh->cell_vertices[at->cell][0]][d];
    if (mesh->residue) offset[d] -= mesh->residue[mesh->cell_vertices[*cell][0]][d];
    offset[d] += at->frame[q].offset[d];
  }
  return cell_map_invert(&map, offset, xi);
}

static m2d_status sample_elsewhere(m2d_field *field, m2d_operator op, const struct points *at,
                                   sample *out) {
  struct points there;
  struct cell_map map;
  int32_t cell = -1;
  for (int32_t q = 0; q < at->count; q++) {
    double x[2], xi[2];
    point_inside(at, q, x);
    if (!find_in_parent(field->mesh, at, q, &cell, xi))
      TRY(mesh_locate(field->mesh, x, cell, &cell, xi));
    if (cell < 0)
      return FAIL(context_of(field), M2D_ERROR_NOT_FOUND,
                  "a field is needed at (%g, %g), outside the mesh that it lives on", x[0], x[1]);
    cell_map_init(&map, field->mesh, cell);
    points_begin(&there, field->mesh, &map, cell);
    points_add(&there, xi, 0);
    TRY(field_sample(field, op, &there, &out[q]));
  }
  return M2D_OK;
}

static m2d_status sample_trace(m2d_field *field, m2d_operator op, const struct points *at,
                               sample *out) {
  TRY(field_sample(field, M2D_VALUE, at, out));
  for (int32_t q = 0; q < at->count; q++) {
    const double *n = at->normal[q];
    double complex *v = out[q];
    if (field->components == 1) {
      v[1] = v[0] * n[1];
      v[0] *= n[0];
    } else
      v[0] = op == M2D_NORMAL ? v[0] * n[0] + v[1] * n[1] : v[1] * n[0] - v[0] * n[1];
  }
  return M2D_OK;
}

m2d_status field_sample(m2d_field *field, m2d_operator op, const struct points *at, sample *out) {
  if (op >= M2D_TANGENTIAL) {
    REQUIRE(context_of(field), at->side >= 0, "a tangential or normal trace exists on edges only");
    return sample_trace(field, op, at, out);
  }
  if (field->kind->tied && field->mesh->cells_id != at->mesh->cells_id)
    return sample_elsewhere(field, op, at, out);
  if (op == M2D_VALUE || field->kind->differentiates)
    return field->kind->sample(field, op, at, out);
  for (int32_t q = 0; q < at->count; q++) {
    memset(out[q], 0, sizeof out[q]);
    if (!field->uniform) TRY(differentiate(field, at, q, out[q]));
    gradient_reduce(op, field->components, out[q]);
  }
  return M2D_OK;
}

m2d_status field_at_centre(m2d_field *field, const m2d_mesh *mesh, int32_t cell, sample value) {
  struct cell_map map;
  struct points at;
  double xi[2];
  cell_map_init(&map, mesh, cell);
  reference_centre(map.shape, xi);
  points_begin(&at, mesh, &map, cell);
  points_add(&at, xi, 0);
  at.inside = true;
  return field_sample(field, M2D_VALUE, &at, (sample *)value);
}

static void release_items(void *self) {
  const struct field_list *list = self;
  for (int32_t k = 0; k < list->count; k++) release(list->items[k]);
}

m2d_status field_list_create(m2d_context *context, int32_t count, struct field_list **out) {
  AUTO struct field_list *list = NULL;
  NEW_OBJECT(context, list, release_items);
  NEW(arena_of(list), list->items, count);
  list->count = count;
  *out = retain(list);
  return M2D_OK;
}
