#include "field/jump.h"

#include "field/data.h"

// A smaller share of the cell's largest value is rounding, or too slight to matter.
static const double least_jump = 1e-6;
// The share of the way to a side or a vertex at which a ray stops short.
static const double reach = 0.99;
// A ray whose change has fallen to this share of its first has met a slope, not a jump.
static const double fading = 1e-3;
// After so many bisections a continuous field differs by less than the least jump.
enum { BISECTIONS = 32, MAX_RAYS = 8 };

// A stretch of the way from the centre of a cell to a vertex or to the middle of a side.
struct ray {
  double ends[2][2];
  sample values[2];
  double least; // a smaller change between the ends shows that the field is continuous
};

struct jump_scan {
  m2d_field *field;
  struct points at;
  struct ray rays[MAX_RAYS];
  int32_t count;
  double size; // the largest value
};

static double distance(const struct jump_scan *s, const double complex *a,
                       const double complex *b) {
  double sum = 0;
  for (int32_t c = 0; c < s->field->components; c++) sum += cabs(a[c] - b[c]);
  return sum;
}

static double change(const struct jump_scan *s, const struct ray *ray) {
  return distance(s, ray->values[0], ray->values[1]);
}

static void move_end(const struct jump_scan *s, int32_t point, const sample *values,
                     struct ray *ray, int32_t end) {
  for (int32_t d = 0; d < 2; d++) ray->ends[end][d] = s->at.xi[point][d];
  for (int32_t c = 0; c < s->field->components; c++) ray->values[end][c] = values[point][c];
}

static m2d_status cast_rays(struct jump_scan *s, bool to_sides) {
  const m2d_shape shape = s->at.map->shape;
  sample values[MAX_RAYS + 1], zero = {0};
  double centre[2], xi[2];
  reference_centre(shape, centre);
  points_add(&s->at, centre, 0);
  for (int32_t k = 0; k < 2 * shape; k++) {
    reference_side_point(shape, k / 2, k % 2 ? 0.5 : 0, xi);
    for (int32_t d = 0; !(to_sides && k % 2) && d < 2; d++)
      xi[d] = centre[d] + reach * (xi[d] - centre[d]);
    points_add(&s->at, xi, 0);
  }
  TRY(field_sample(s->field, M2D_VALUE, &s->at, values));
  for (int32_t q = 0; q < s->at.count; q++) s->size = fmax(s->size, distance(s, values[q], zero));
  for (int32_t q = 1; q < s->at.count; q++) {
    struct ray *ray = &s->rays[s->count];
    move_end(s, 0, values, ray, 0);
    move_end(s, q, values, ray, 1);
    ray->least = fmax(least_jump * s->size, fading * change(s, ray));
    s->count += change(s, ray) > ray->least;
  }
  return M2D_OK;
}

// Each ray keeps the half with the greater change. That fades on a slope, but not across a jump.
static m2d_status halve_rays(struct jump_scan *s) {
  sample values[MAX_RAYS];
  points_begin(&s->at, s->at.mesh, s->at.map, s->at.cell);
  for (const struct ray *ray = s->rays; ray < s->rays + s->count; ray++)
    points_add(&s->at,
               (double[]){(ray->ends[0][0] + ray->ends[1][0]) / 2,
                          (ray->ends[0][1] + ray->ends[1][1]) / 2},
               0);
  TRY(field_sample(s->field, M2D_VALUE, &s->at, values));
  s->count = 0;
  for (int32_t q = 0; q < s->at.count; q++) {
    struct ray ray = s->rays[q];
    move_end(s, q, values, &ray,
             distance(s, ray.values[0], values[q]) > distance(s, values[q], ray.values[1]));
    if (change(s, &ray) > ray.least) s->rays[s->count++] = ray;
  }
  return M2D_OK;
}

// In a cell that its coordinates hardly resolve, rounding turns any slope into steps.
static bool is_unresolved(const struct cell_map *map) {
  const double least_size = 1e-7; // of a cell, relative to its distance from the origin
  return cell_map_diameter(map) < least_size * hypot(map->origin[0], map->origin[1]);
}

m2d_status field_jump_in_cell(m2d_field *field, const m2d_mesh *mesh, int32_t cell, bool to_sides,
                              struct jump *jump) {
  *jump = (struct jump){0};
  if (field->uniform) return M2D_OK;
  struct cell_map map;
  struct jump_scan s = {.field = field};
  cell_map_init(&map, mesh, cell);
  if (is_unresolved(&map)) return M2D_OK;
  points_begin(&s.at, mesh, &map, cell);
  TRY(cast_rays(&s, to_sides));
  for (int32_t k = 0; k < BISECTIONS && s.count > 0; k++) TRY(halve_rays(&s));
  for (int32_t k = 0; k < s.count; k++) {
    struct frame frame;
    const double strength = fmin(change(&s, &s.rays[k]) / s.size, 1);
    cell_map_frame(&map, s.rays[k].ends[0], &frame);
    if (strength > jump->strength)
      *jump = (struct jump){.strength = strength, .x = {frame.x[0], frame.x[1]}};
  }
  return M2D_OK;
}

// Compares the values at the middle of an edge, as seen from its two cells.
static m2d_status jump_across(m2d_field *field, const m2d_mesh *mesh, int32_t edge,
                              struct jump *jump) {
  struct jump_scan s = {.field = field};
  struct cell_map map;
  sample values[2], zero = {0};
  for (int32_t k = 0; k < 2; k++) {
    const int32_t cell = mesh->edge_cells[edge][k];
    double xi[2];
    cell_map_init(&map, mesh, cell);
    reference_side_point(map.shape, side_of_edge(mesh, cell, edge), 0.5, xi);
    points_begin(&s.at, mesh, &map, cell);
    points_add(&s.at, xi, 0);
    TRY(field_sample(field, M2D_VALUE, &s.at, &values[k]));
    s.size += distance(&s, values[k], zero);
  }
  const double step = distance(&s, values[0], values[1]), *x = s.at.frame[0].x;
  if (step > least_jump * s.size)
    *jump = (struct jump){.strength = step / s.size, .x = {x[0], x[1]}};
  return M2D_OK;
}

m2d_status field_find_jump(m2d_field *field, const m2d_mesh *mesh, struct jump *jump) {
  *jump = (struct jump){0};
  if (field_constant_value(field)) return M2D_OK;
  for (int32_t c = 0; c < mesh->cell_count && jump->strength == 0; c++)
    TRY(field_jump_in_cell(field, mesh, c, true, jump));
  for (int32_t e = 0; e < mesh->edge_count && jump->strength == 0; e++)
    if (!on_boundary(mesh, e)) TRY(jump_across(field, mesh, e, jump));
  return M2D_OK;
}
