#include "field/carry.h"

#include "mesh/locate.h"

#include <string.h>

// A cell is far smaller than another below this ratio of their diameters.
static const double far_smaller = 0.25;

// A cell's polynomials are followed so far beyond it, in reference coordinates.
static const double overhang = 0.2;

struct carried_field {
  m2d_field field;
  m2d_field *original;
  struct lodging {
    int32_t cell; // of the original's mesh, around the centre; -1 if there is none
    double xi[2]; // of that centre
    enum { SAME_CELL, FAR_SMALLER, OTHER_CELL } kind;
  } * lodgings; // per cell
};

static void finalize(m2d_field *field) { release(((struct carried_field *)field)->original); }

// The same points in the lodging cell. One that lies outside it is replaced by `centre`.
static void follow_points(const struct points *at, const double centre[2], struct points *there) {
  there->count = 0;
  for (int32_t q = 0; q < at->count; q++) {
    const double *x = at->frame[q].x, *origin = there->map->origin;
    double xi[2];
    const bool inside =
        cell_map_invert(there->map, (const double[]){x[0] - origin[0], x[1] - origin[1]}, xi) &&
        reference_distance(there->map->shape, xi) < overhang;
    points_add(there, inside ? xi : centre, 0);
  }
}

static m2d_status sample_carried(m2d_field *field, m2d_operator op, const struct points *at,
                                 sample *out) {
  const struct carried_field *self = (struct carried_field *)field;
  const struct lodging *lodging = &self->lodgings[at->cell];
  struct points there;
  struct cell_map map;
  if (lodging->cell < 0) {
    memset(out, 0, (size_t)at->count * sizeof *out);
    return M2D_OK;
  }
  cell_map_init(&map, self->original->mesh, lodging->cell);
  if (lodging->kind == SAME_CELL) {
    there = *at;
    there.mesh = self->original->mesh;
    there.cell = lodging->cell;
    return field_sample(self->original, op, &there, out);
  }
  points_begin(&there, self->original->mesh, &map, lodging->cell);
  points_add(&there, lodging->xi, 0);
  if (lodging->kind == OTHER_CELL) follow_points(at, lodging->xi, &there);
  TRY(field_sample(self->original, op, &there, out));
  for (int32_t q = there.count; q < at->count; q++) memcpy(out[q], out[0], sizeof *out);
  return M2D_OK;
}

static bool coincide(const struct cell_map *a, const struct cell_map *b) {
  bool same = a->shape == b->shape && a->origin[0] == b->origin[0] && a->origin[1] == b->origin[1];
  for (int32_t k = 0; same && k < a->shape; k++)
    same = a->vertices[k][0] == b->vertices[k][0] && a->vertices[k][1] == b->vertices[k][1];
  return same;
}

static m2d_status find_lodging(const m2d_mesh *mesh, int32_t cell, m2d_mesh *home,
                               struct lodging *lodging) {
  struct cell_map own, other;
  struct frame centre;
  double xi[2];
  cell_map_init(&own, mesh, cell);
  reference_centre(own.shape, xi);
  cell_map_frame(&own, xi, &centre);
  TRY(mesh_locate(home, centre.x, -1, &lodging->cell, lodging->xi));
  if (lodging->cell < 0) return M2D_OK;
  cell_map_init(&other, home, lodging->cell);
  lodging->kind = coincide(&own, &other)                                              ? SAME_CELL
                  : cell_map_diameter(&own) < far_smaller * cell_map_diameter(&other) ? FAR_SMALLER
                                                                                      : OTHER_CELL;
  return M2D_OK;
}

m2d_status field_carry(m2d_field *field, m2d_mesh *mesh, m2d_field **carried) {
  static const struct field_kind kind = {
      .sample = sample_carried, .tied = true, .finalize = finalize};
  if (field->mesh->cells_id == mesh->cells_id) {
    *carried = retain(field);
    return M2D_OK;
  }
  AUTO struct carried_field *self = NULL;
  NEW_FIELD(context_of(mesh), self, &kind, mesh, field->components);
  self->original = retain(field);
  self->field.uniform = false;
  NEW(arena_of(self), self->lodgings, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    TRY(find_lodging(mesh, c, field->mesh, &self->lodgings[c]));
  *carried = retain(self);
  return M2D_OK;
}
