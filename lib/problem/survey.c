#include "problem/survey.h"

#include "field/data.h"

// The share of the way to the centre that keeps a point off the sides, where data may be infinite.
static const double clearance = 1e-3;

static m2d_status survey_cell(const struct setting *s, int32_t cell, double area,
                              struct survey *survey, double *dielectric_area) {
  sample eps, mu;
  TRY(field_at_centre(s->medium.eps, s->mesh, cell, eps));
  TRY(field_at_centre(s->medium.mu_z, s->mesh, cell, mu));
  if (s->medium.eps->components == 1) {
    eps[1] = 0;
    eps[2] = eps[0];
  }
  const double mean = creal(eps[0] + eps[2]) / 2,
               spread = hypot(creal(eps[0] - eps[2]) / 2, creal(eps[1]));
  if (is_metallic((eps[0] + eps[2]) * mu[0]))
    survey->conductors = true;
  else
    *dielectric_area += area;
  if (!(mean > 0 && creal(mu[0]) > 0)) {
    survey->metal = true;
    return M2D_OK;
  }
  survey->eps_min = fmin(survey->eps_min, mean - spread);
  survey->eps_max = fmax(survey->eps_max, mean + spread);
  survey->mu_min = fmin(survey->mu_min, creal(mu[0]));
  survey->mu_max = fmax(survey->mu_max, creal(mu[0]));
  survey->eps_mean += mean * area / survey->area;
  survey->mu_mean += creal(mu[0]) * area / survey->area;
  return M2D_OK;
}

// An absorber may be thinner than a cell, and then lies along its sides.
static m2d_status look_for_loss(m2d_field *material, const m2d_mesh *mesh, bool *lossy) {
  const int32_t cells = field_constant_value(material) ? 1 : mesh->cell_count;
  for (int32_t c = 0; c < cells && !*lossy; c++) {
    struct cell_map map;
    struct points at;
    sample values[BATCH];
    double xi[2];
    cell_map_init(&map, mesh, c);
    points_begin(&at, mesh, &map, c);
    reference_centre(map.shape, xi);
    points_add(&at, xi, 0);
    const double centre[2] = {xi[0], xi[1]};
    for (int32_t k = 0; !material->uniform && k < 2 * map.shape; k++) {
      reference_side_point(map.shape, k / 2, k % 2 ? 0.5 : 0, xi);
      for (int32_t d = 0; d < 2; d++) xi[d] += clearance * (centre[d] - xi[d]);
      points_add(&at, xi, 0);
    }
    at.inside = true;
    TRY(field_sample(material, M2D_VALUE, &at, values));
    for (int32_t q = 0; q < at.count; q++)
      *lossy |= sample_is_complex(values[q], material->components);
  }
  return M2D_OK;
}

static m2d_status look_closely(m2d_field *material, m2d_mesh *mesh, bool *lossy) {
  const double samples = 1e5; // in all
  struct plan plan;
  struct sweep sweep;
  sample values[BATCH];
  if (!material->rough) return M2D_OK;
  const double degree = fmin(2 * sqrt(samples / mesh->cell_count), MAX_RULE_DEGREE);
  TRY(plan_init_fixed(&plan, mesh, (int32_t)degree + 1, SPLIT_NONE));
  for (int32_t c = 0; c < mesh->cell_count && !*lossy; c++) {
    TRY(sweep_cell(&sweep, &plan, c));
    while (sweep_next(&sweep)) {
      TRY(field_sample(material, M2D_VALUE, &sweep.at, values));
      for (int32_t q = 0; q < sweep.at.count; q++)
        *lossy |= sample_is_complex(values[q], material->components);
    }
  }
  return M2D_OK;
}

m2d_status survey_loss_closely(const struct setting *s, struct survey *survey) {
  TRY(look_closely(s->medium.eps, s->mesh, &survey->lossy));
  return look_closely(s->medium.mu_z, s->mesh, &survey->lossy);
}

m2d_status setting_survey(const struct setting *s, struct survey *survey) {
  struct extent extent;
  mesh_extent(s->mesh, &extent);
  *survey = (struct survey){.area = extent.area,
                            .diameter = extent.diameter,
                            .smallest_cell = extent.smallest_cell,
                            .largest_cell = extent.largest_cell};
  survey->width = fmax(extent.box[2] - extent.box[0], extent.box[3] - extent.box[1]);
  survey->eps_min = survey->mu_min = HUGE_VAL;
  double dielectric_area = 0;
  const bool constant = medium_is_constant(&s->medium);
  for (int32_t c = 0; c < (constant ? 1 : s->mesh->cell_count); c++) {
    struct cell_map map;
    cell_map_init(&map, s->mesh, c);
    TRY(survey_cell(s, c, constant ? extent.area : cell_map_area(&map), survey, &dielectric_area));
  }
  survey->conductors &= dielectric_area > 0;
  if (survey->eps_max == 0)
    return FAIL(context_of(s), M2D_ERROR_MATERIAL, "the permittivity must be positive somewhere");
  TRY(look_for_loss(s->medium.eps, s->mesh, &survey->lossy));
  TRY(look_for_loss(s->medium.mu_z, s->mesh, &survey->lossy));
  for (int32_t k = 0; k < s->walls.surface_count; k++)
    survey->lossy |=
        s->walls.surfaces[k].conductivity > 0 || creal(s->walls.surfaces[k].impedance) > 0;
  // A convex domain has no eigenvalue below (pi / diameter)^2 / (eps mu). Others may, so halve it.
  survey->scale = pow(PI / extent.diameter, 2) / (2 * survey->eps_mean * survey->mu_mean);
  return M2D_OK;
}

bool has_shape(const m2d_mesh *mesh, m2d_shape shape) {
  for (int32_t c = 0; c < mesh->cell_count; c++)
    if (cell_shape(mesh, c) == shape) return true;
  return false;
}
