#include "method/tolerance/straddle.h"

#include "core/parallel.h"

#include <maxwell2d/norm.h>

// A smaller share of the cell's largest value is rounding, or too slight to matter.
static const double least_jump = 1e-6;
// Rays stop short of the sides, where data may jump, and of the vertices, where they may be
// infinite.
static const double reach = 0.99;
enum { BISECTIONS = 32, MAX_RAYS = 8 };

// A stretch of the way from the centre of a cell to a vertex or to the middle of a side.
struct ray {
  double ends[2][2];
  sample values[2];
  double least; // a smaller change between the ends shows that the field is continuous
};

struct scan {
  m2d_field *field;
  struct points at;
  struct ray rays[MAX_RAYS];
  int32_t count;
  double size; // the largest value
};

static double distance(const struct scan *s, const double complex *a, const double complex *b) {
  double sum = 0;
  for (int32_t c = 0; c < s->field->components; c++) sum += cabs(a[c] - b[c]);
  return sum;
}

static double change(const struct scan *s, const struct ray *ray) {
  return distance(s, ray->values[0], ray->values[1]);
}

static void move_end(const struct scan *s, int32_t point, const sample *values, struct ray *ray,
                     int32_t end) {
  for (int32_t d = 0; d < 2; d++) ray->ends[end][d] = s->at.xi[point][d];
  for (int32_t c = 0; c < s->field->components; c++) ray->values[end][c] = values[point][c];
}

static m2d_status cast_rays(struct scan *s) {
  const m2d_shape shape = s->at.map->shape;
  sample values[MAX_RAYS + 1], zero = {0};
  double centre[2], xi[2];
  reference_centre(shape, centre);
  points_add(&s->at, centre, 0);
  for (int32_t k = 0; k < 2 * shape; k++) {
    reference_side_point(shape, k / 2, k % 2 ? 0.5 : 0, xi);
    for (int32_t d = 0; d < 2; d++) xi[d] = centre[d] + reach * (xi[d] - centre[d]);
    points_add(&s->at, xi, 0);
  }
  TRY(field_sample(s->field, M2D_VALUE, &s->at, values));
  for (int32_t q = 0; q < s->at.count; q++) s->size = fmax(s->size, distance(s, values[q], zero));
  for (int32_t q = 1; q < s->at.count; q++) {
    struct ray *ray = &s->rays[s->count];
    move_end(s, 0, values, ray, 0);
    move_end(s, q, values, ray, 1);
    ray->least = fmax(least_jump * s->size, 1e-3 * change(s, ray));
    s->count += change(s, ray) > ray->least;
  }
  return M2D_OK;
}

// Each ray keeps its half with the greater change, which only a jump keeps up.
static m2d_status halve_rays(struct scan *s) {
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
static m2d_status scan_cell(m2d_field *field, const m2d_mesh *mesh, int32_t cell,
                            double *strength) {
  struct cell_map map;
  struct scan s = {.field = field};
  cell_map_init(&map, mesh, cell);
  if (cell_map_diameter(&map) < 1e-7 * hypot(map.origin[0], map.origin[1])) return M2D_OK;
  points_begin(&s.at, mesh, &map, cell);
  TRY(cast_rays(&s));
  for (int32_t k = 0; k < BISECTIONS && s.count > 0; k++) TRY(halve_rays(&s));
  for (int32_t k = 0; k < s.count; k++)
    *strength = fmax(*strength, fmin(change(&s, &s.rays[k]) / s.size, 1));
  return M2D_OK;
}

m2d_status find_straddle(const struct job *job, struct arena *arena, struct straddle *straddle) {
  const struct setting *s = job->setting;
  m2d_field *const data[] = {s->eps, s->mu, s->eps_axial, s->source, s->divergence};
  const int32_t count = job->request.count > 0 ? 3 : job->omega2 != 0 ? 4 : 5;
  double *strengths = NULL;
  int32_t first = 0, end = 0, worst = 0;
  NEW(arena, strengths, s->mesh->cell_count);
  parallel_share(job->context, s->mesh->cell_count, &first, &end);
  for (int32_t k = 0; k < count; k++)
    for (int32_t c = first; c < end && !data[k]->uniform; c++)
      TRY(scan_cell(data[k], s->mesh, c, &strengths[c]));
  TRY(parallel_sum(job->context, s->mesh->cell_count, strengths));
  for (int32_t c = 0; c < s->mesh->cell_count; c++)
    if (strengths[c] > strengths[worst]) worst = c;
  const double *x = s->mesh->xy[s->mesh->cell_vertices[worst][0]];
  *straddle = (struct straddle){strengths[worst] > 0 ? strengths : NULL, {x[0], x[1]}};
  return M2D_OK;
}

// The jump is placed to about 1 / (2 order) of the cell, so that share of its energy is in doubt:
// the electric one for eps, and the magnetic one for mu.
m2d_status add_straddle_errors(const struct straddle *straddle, const m2d_result *result,
                               int32_t index, int32_t order, double weight, double *errors) {
  if (!straddle->strengths || weight == 0) return M2D_OK;
  SCRATCH(scratch, context_of(result));
  m2d_mesh *mesh = result->mesh;
  double *squares = NULL;
  NEW(&scratch, squares, mesh->cell_count);
  for (m2d_norm norm = M2D_NORM_L2; norm <= M2D_NORM_CURL; norm++) {
    double total = 0;
    TRY(m2d_field_cell_norms(result->modes[index].field, mesh, norm, 2 * order, squares));
    for (int32_t c = 0; c < mesh->cell_count; c++) total += squares[c];
    for (int32_t c = 0; total > 0 && c < mesh->cell_count; c++)
      errors[c] += weight * straddle->strengths[c] * squares[c] / total / (2 * order);
  }
  return M2D_OK;
}
