#include "problem/stretch.h"

#include "field/data.h"
#include "field/rebase.h"

#include <string.h>

// The weights are smooth and vary little, so this many further degrees of quadrature serve.
enum { WEIGHT_DEGREE = 2 };

static double depth_at(const struct ring_span *span, double xi) {
  return span->near + xi * (span->far - span->near);
}

// Beyond a straight side, along direction k of the reference cell. Returns how x[0] changes with
// ln alpha.
static double complex stretch_straight(const struct ring_span *span, double xi, int32_t k,
                                       struct coordinates *c) {
  if (span->far == 0 || span->barred) return 0;
  const double depth = depth_at(span, xi);
  for (int32_t d = 0; d < 2; d++) c->x[d] += (LAYER_STRETCH - 1) * depth * span->direction[d];
  c->scales[k] = LAYER_STRETCH;
  c->log_slopes[k] = 1;
  return LAYER_STRETCH * depth * span->direction[0];
}

// Likewise along the rays of a round rim, whose circles grow too.
static double complex stretch_round(const struct rim *rim, double depth, struct coordinates *c) {
  const double complex deep = LAYER_STRETCH * depth;
  const double complex growth = (rim->radius + deep) / (rim->radius + depth);
  const double complex moved = deep * (c->x[0] - rim->centre[0]) / (rim->radius + depth);
  for (int32_t d = 0; d < 2; d++) c->x[d] = rim->centre[d] + growth * (c->x[d] - rim->centre[d]);
  c->scales[0] = growth;
  c->scales[1] = LAYER_STRETCH;
  c->log_slopes[0] = deep / (rim->radius + deep);
  c->log_slopes[1] = 1;
  return moved;
}

void stretch_at(const struct stretch *stretch, const struct points *at, int32_t q,
                struct coordinates *c) {
  const struct ring_cell *cell = ring_cell_of(stretch->extrusion, at->cell);
  const double *x = at->frame[q].x, *xi = at->xi[q];
  double complex moved = 0;
  *c = (struct coordinates){.x = {x[0], x[1]}, .h = 1, .scales = {1, 1}};
  if (cell && stretch->extrusion->rim.round)
    moved = stretch_round(&stretch->extrusion->rim, depth_at(&cell->spans[1], xi[1]), c);
  else
    for (int32_t k = 0; cell && k < 2; k++) moved += stretch_straight(&cell->spans[k], xi[k], k, c);
  if (stretch->bend_radius == 0) return;
  c->h = 1 + c->x[0] / stretch->bend_radius;
  if (cell) c->h_slope = moved / (stretch->bend_radius + c->x[0]);
}

struct stretched_material {
  m2d_field field;
  struct stretch *stretch;
  m2d_mesh *window;
  m2d_field *plain;
  bool axial, slope;
};

static void finalize(m2d_field *field) {
  const struct stretched_material *self = (struct stretched_material *)field;
  release(self->plain);
  release(self->window);
  release(self->stretch);
}

// The layer has the material at the foot of each point, on the window's boundary.
static void find_feet(const struct ring_cell *cell, const struct points *at, int32_t count,
                      struct points *feet) {
  for (int32_t q = 0; q < count; q++) {
    double xi[2];
    reference_side_point(feet->map->shape, cell->side, cell->corner ? 1 : 1 - at->xi[q][0], xi);
    points_add(feet, xi, 0);
  }
}

static m2d_status sample_plain(const struct stretched_material *self, const struct points *at,
                               sample *out) {
  const struct ring_cell *cell = ring_cell_of(self->stretch->extrusion, at->cell);
  const int32_t count = self->plain->uniform ? MIN_OF(at->count, 1) : at->count;
  struct points there;
  struct cell_map map;
  if (cell) {
    cell_map_init(&map, self->window, cell->cell);
    points_begin(&there, self->window, &map, cell->cell);
    find_feet(cell, at, count, &there);
  } else
    points_rebase(at, count, self->window, &there);
  TRY(field_sample(self->plain, M2D_VALUE, &there, out));
  for (int32_t q = count; q < at->count; q++) memcpy(out[q], out[0], 3 * sizeof **out);
  return M2D_OK;
}

// m t m^T, for a tensor (xx, xy, yy).
static void transform(const double m[2][2], sample t) {
  const double complex xx = t[0], xy = t[1], yy = t[2];
  for (int32_t k = 0; k < 3; k++) {
    const double *a = m[k / 2], *b = m[(k + 1) / 2];
    t[k] = a[0] * b[0] * xx + (a[0] * b[1] + a[1] * b[0]) * xy + a[1] * b[1] * yy;
  }
}

// In the directions of the reference cell J is diagonal.
static void stretch_tensor(const struct coordinates *c, const struct frame *frame, bool slope,
                           sample t) {
  const double complex ratio = c->scales[1] / c->scales[0];
  const double complex change = c->log_slopes[1] - c->log_slopes[0];
  transform(frame->inverse, t);
  t[0] *= c->h * ratio * (slope ? c->h_slope + change : 1);
  t[1] *= c->h * (slope ? c->h_slope : 1);
  t[2] *= c->h / ratio * (slope ? c->h_slope - change : 1);
  transform(frame->jacobian, t);
}

static m2d_status sample_stretched(m2d_field *field, m2d_operator op, const struct points *at,
                                   sample *out) {
  (void)op;
  const struct stretched_material *self = (struct stretched_material *)field;
  const bool in_layer = ring_cell_of(self->stretch->extrusion, at->cell) != NULL;
  const double radius = self->stretch->bend_radius;
  TRY(sample_plain(self, at, out));
  for (int32_t q = 0; q < at->count; q++) {
    if (self->plain->components < field->components) {
      out[q][1] = 0;
      out[q][2] = out[q][0];
    }
    if (!in_layer) {
      const double h = radius != 0 ? 1 + at->frame[q].x[0] / radius : 1;
      const double factor = self->slope ? 0 : self->axial ? 1 / h : h;
      for (int32_t k = 0; k < field->components; k++) out[q][k] *= factor;
      continue;
    }
    struct coordinates c;
    stretch_at(self->stretch, at, q, &c);
    if (self->axial)
      out[q][0] *= c.scales[0] * c.scales[1] / c.h *
                   (self->slope ? c.log_slopes[0] + c.log_slopes[1] - c.h_slope : 1);
    else
      stretch_tensor(&c, &at->frame[q], self->slope, out[q]);
  }
  return M2D_OK;
}

static m2d_status stretch_material(const struct setting *s, m2d_field *plain, bool axial,
                                   bool slope, m2d_field **field) {
  static const struct field_kind kind = {
      .sample = sample_stretched, .tied = true, .finalize = finalize};
  const struct extrusion *layer = setting_layer(s);
  struct stretched_material *self = NULL;
  NEW_FIELD(context_of(s), self, &kind, s->mesh, layer && !axial ? 3 : plain->components);
  field_absorb(&self->field, plain);
  if (s->stretch->bend_radius != 0 || (layer && layer->rim.round)) {
    self->field.uniform = false;
    self->field.degree += WEIGHT_DEGREE;
  }
  self->stretch = retain(s->stretch);
  self->window = retain(s->plain->mesh);
  self->plain = retain(plain);
  self->axial = axial;
  self->slope = slope;
  *field = &self->field;
  return M2D_OK;
}

// The value of a sheet on the wall that a side is or continues.
static m2d_status sample_wall(const struct stretched_material *self, const struct points *at,
                              sample value) {
  const struct extrusion *layer = self->stretch->extrusion;
  const int32_t edge = at->side < 0 ? -1 : self->field.mesh->cell_edges[at->cell][at->side];
  const int32_t own = layer && edge >= 0 ? layer->walls[edge] : edge;
  value[0] = 0;
  return own < 0 ? M2D_OK : field_at_midpoint(self->plain, self->window, own, value);
}

// A sheet is a material of no thickness, so it scales as that does but for the way across.
static m2d_status sample_sheet(m2d_field *field, m2d_operator op, const struct points *at,
                               sample *out) {
  (void)op;
  const struct stretched_material *self = (struct stretched_material *)field;
  const int32_t along = at->side % 2 != 0;
  const double sign = self->axial ? 1 : -1;
  sample plain;
  TRY(sample_wall(self, at, plain));
  for (int32_t q = 0; q < at->count; q++) {
    struct coordinates c;
    stretch_at(self->stretch, at, q, &c);
    out[q][0] = plain[0] * (self->axial ? c.scales[along] / c.h : c.h / c.scales[along]) *
                (self->slope ? sign * (c.log_slopes[along] - c.h_slope) : 1);
  }
  return M2D_OK;
}

static m2d_status stretch_sheet(const struct setting *s, m2d_field *plain, bool axial, bool slope,
                                m2d_field **field) {
  static const struct field_kind kind = {
      .sample = sample_sheet, .tied = true, .finalize = finalize};
  if (!plain) return M2D_OK;
  TRY(stretch_material(s, plain, true, slope, field));
  (*field)->kind = &kind;
  (*field)->uniform = false;
  ((struct stretched_material *)*field)->axial = axial;
  return M2D_OK;
}

m2d_status stretch_medium(const struct setting *s, const struct medium *plain, bool slope,
                          struct medium *medium) {
  medium->own_eps_z = true;
  TRY(stretch_sheet(s, plain->wall_eps, false, slope, &medium->wall_eps));
  TRY(stretch_sheet(s, plain->wall_eps_z, true, slope, &medium->wall_eps_z));
  TRY(stretch_sheet(s, plain->wall_mu_z, true, slope, &medium->wall_mu_z));
  TRY(stretch_material(s, plain->eps, false, slope, &medium->eps));
  TRY(stretch_material(s, plain->mu, false, slope, &medium->mu));
  TRY(stretch_material(s, plain->eps_z, true, slope, &medium->eps_z));
  return stretch_material(s, plain->mu_z, true, slope, &medium->mu_z);
}

static int32_t ratio_of_arcs(int32_t count, const double *xy, int32_t region, double *values,
                             void *bend_radius) {
  (void)region;
  for (int64_t k = 0; k < count; k++) values[2 * k] = 1 / (1 + xy[2 * k] / *(double *)bend_radius);
  return 0;
}

m2d_status arc_ratio(m2d_context *context, double bend_radius, m2d_field **field) {
  TRY(m2d_field_create_pointwise(context, 1, WEIGHT_DEGREE, ratio_of_arcs, &bend_radius, field));
  return field_copy_user(*field, sizeof bend_radius);
}

struct cell_home setting_home(const struct setting *s, int32_t cell) {
  const struct ring_cell *ring = ring_cell_of(setting_layer(s), cell);
  struct cell_home home = {
      .setting = setting_plain(s), .cell = ring ? ring->cell : cell, .h = 1, .ring = ring};
  if (s->bend_radius == 0) return home;
  const struct stretch bend = {.bend_radius = s->bend_radius};
  struct cell_map map;
  struct points at;
  struct coordinates c;
  double xi[2];
  cell_map_init(&map, s->mesh, cell);
  points_begin(&at, s->mesh, &map, cell);
  reference_centre(map.shape, xi);
  points_add(&at, xi, 0);
  stretch_at(s->stretch ? s->stretch : &bend, &at, 0, &c);
  home.h = c.h;
  return home;
}
