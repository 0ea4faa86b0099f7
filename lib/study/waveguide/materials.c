#include "study/waveguide/materials.h"

#include "field/expression.h"
#include "hp/shapes.h"
#include "maxwell/conductors.h"
#include "norm/expansion.h"
#include "problem/conduction.h"
#include "study/waveguide/modes.h"

// A gap or a film of thickness d holds waves up to beta = 2 (eps_d / |eps_m|) / d, and a wire up to
// the root of that contrast over its radius. This factor on the latter covers both.
static const double crowding_factor = 8;
// A contrast near -1 counts as this far from it.
static const double least_contrast = 0.05;
// A wave in the corner between two walls has so many times the squared decay of one.
static const double corner_gain = 2;
// The relative step in k of the differences for a derivative, which then has about 12 digits.
static const double slope_step = 2e-4;

// The extremes in one cell.
struct cell_materials {
  double index, plain_index; // of its dielectric, or 0
  double loss;               // Im eps mu of that
  double complex metal;      // its weakest metal, or 0
};

static void survey_point(const sample eps, bool tensor, double complex mu, double h,
                         struct cell_materials *cell, struct guide_materials *all) {
  const double complex xx = eps[0], xy = tensor ? eps[1] : 0, yy = tensor ? eps[2] : xx;
  const double complex mean = mu * (xx + yy) / 2;
  all->lossy |= cimag(xx) || cimag(xy) || cimag(yy) || cimag(mu);
  if (is_metallic(xx + yy)) {
    if (cell->metal == 0 || cabs(mean) < cabs(cell->metal)) cell->metal = mean;
    return;
  }
  const double spread = hypot(creal(mu * (xx - yy)) / 2, creal(mu * xy));
  const double index = sqrt(fmax(creal(mean), cabs(mean) / 2) + spread);
  if (index > cell->plain_index) cell->loss = cimag(mean);
  cell->index = fmax(cell->index, index * h);
  cell->plain_index = fmax(cell->plain_index, index);
  all->least_index = fmin(all->least_index, sqrt(fmax(creal(mean) - spread, 0)));
  const double loss =
      h * h * cimag(fabs(cimag(mu * xx)) > fabs(cimag(mu * yy)) ? mu * xx : mu * yy);
  if (fabs(loss) > fabs(all->largest_loss)) all->largest_loss = loss;
}

static m2d_status survey_points(const struct setting *s, const struct points *at,
                                struct cell_materials *cell, struct guide_materials *all) {
  sample eps[BATCH], axial[BATCH], mu[BATCH];
  TRY(field_sample(s->medium.eps, M2D_VALUE, at, eps));
  TRY(field_sample(s->medium.eps_z, M2D_VALUE, at, axial));
  TRY(field_sample(s->medium.mu, M2D_VALUE, at, mu));
  for (int32_t q = 0; q < at->count; q++) {
    const double h = s->bend_radius != 0 ? 1 + at->frame[q].x[0] / s->bend_radius : 1;
    all->lossy |= cimag(axial[q][0]) != 0;
    all->metal |= creal(axial[q][0]) <= 0;
    survey_point(eps[q], s->medium.eps->components == 3, mu[q][0], h, cell, all);
  }
  return M2D_OK;
}

static void note_surface(const m2d_mesh *mesh, int32_t edge, double complex metal, double index,
                         struct guide_materials *all) {
  const double dielectric = index * index;
  const double contrast = fmax(cabs(metal + dielectric), least_contrast * dielectric);
  all->surface_index = fmax(all->surface_index, index * sqrt(cabs(metal) / contrast));
  for (int32_t k = 0; k < 2; k++) {
    const int32_t cell = mesh->edge_cells[edge][k];
    const double height = cell_area(mesh, cell) / cell_diameter(mesh, cell);
    all->crowding =
        fmax(all->crowding, crowding_factor * sqrt(fmin(dielectric / contrast, 1)) / height);
  }
}

static void combine_cells(const struct setting *s, const struct cell_materials *cells,
                          struct guide_materials *all) {
  const m2d_mesh *mesh = s->mesh;
  const double same = 1 + 1e-9;
  double cladding = HUGE_VAL; // the least index at the open boundary
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *pair = mesh->edge_cells[e];
    if (s->walls.kind[e] == WALL_OPEN && cells[pair[0]].index > 0) {
      cladding = fmin(cladding, cells[pair[0]].plain_index);
      all->outer_index = fmax(all->outer_index, cells[pair[0]].plain_index);
    }
    for (int32_t k = 0; pair[1] >= 0 && k < 2; k++)
      if (cells[pair[k]].metal != 0 && cells[pair[!k]].index > 0)
        note_surface(mesh, e, cells[pair[k]].metal, cells[pair[!k]].index, all);
  }
  for (const struct cell_materials *c = cells; c < cells + mesh->cell_count; c++) {
    all->metal |= c->metal != 0;
    if (c->index > same * all->largest_index ||
        (same * c->index > all->largest_index && fabs(c->loss) < fabs(all->core_loss)))
      all->core_loss = c->loss;
    if (c->index == 0 && all->largest_index == 0) all->core_loss = cimag(c->metal);
    all->largest_index = fmax(all->largest_index, c->index);
    if (c->plain_index > same * cladding) all->core_index = fmax(all->core_index, c->index);
    if (c->metal != 0 && all->largest_index == 0) all->surface_index = sqrt(cabs(c->metal));
  }
  if (all->largest_index == 0) all->largest_index = all->least_index = all->surface_index;
  if (all->core_index == 0) all->core_index = all->largest_index;
}

// A bend's index is largest on the outer side of a cell, which the points of a rule fall short of.
static m2d_status survey_cell(const struct setting *s, const struct plan *plan, int32_t cell,
                              struct cell_materials *own, struct guide_materials *all) {
  struct sweep sweep;
  TRY(sweep_cell(&sweep, plan, cell));
  while (sweep_next(&sweep)) TRY(survey_points(s, &sweep.at, own, all));
  bool conducts = false;
  if (own->metal != 0) TRY(cell_conducts(s, cell, &conducts));
  all->skins |= own->metal != 0;
  all->finite |= conducts;
  if (conducts) own->metal = 0;
  all->metal_contrast = fmax(all->metal_contrast, cabs(own->metal));
  all->plasma |= creal(own->metal) < 0;
  if (s->bend_radius == 0) return M2D_OK;
  double box[4];
  cell_map_box(&sweep.map, box);
  own->index = own->plain_index * (1 + box[s->bend_radius > 0 ? 2 : 0] / s->bend_radius);
  return M2D_OK;
}

// A wall binds waves that fall like exp(-kappa x), with kappa = i k eps Z if H lies along it, and
// kappa = i k / Z if E does. The former also slows every wave in a narrow gap.
static void survey_walls(const struct setting *s, struct guide_materials *all) {
  const double k = creal(s->conduction.omega), eps = pow(all->largest_index, 2);
  double perimeter = 0, inductive = 0, bound = 0;
  for (int32_t e = 0; s->walls.surface && e < s->mesh->edge_count; e++) {
    if (!s->walls.surface[e]) continue;
    const double complex z = surface_impedance(s->walls.surface[e], k);
    const double complex kappas[2] = {I * k * eps * z, I * k / z};
    for (int32_t j = 0; j < 2; j++)
      if (creal(kappas[j]) > 0) bound = fmax(bound, creal(kappas[j] * kappas[j]));
    inductive = fmax(inductive, creal(kappas[0]));
    perimeter += edge_length(s->mesh, e);
    all->lossy |= creal(z) > 0;
    all->finite = true;
  }
  all->wall_rise = corner_gain * bound + inductive * perimeter / all->area;
}

m2d_status guide_survey(const struct setting *s, int32_t order, struct guide_materials *all) {
  SCRATCH(scratch, context_of(s));
  const bool uniform = medium_is_uniform(&s->medium) && s->medium.eps_z->uniform;
  struct cell_materials *cells = NULL;
  struct plan plan;
  struct extent extent;
  mesh_extent(s->mesh, &extent);
  *all = (struct guide_materials){
      .least_index = HUGE_VAL, .area = extent.area, .diameter = extent.diameter};
  NEW(&scratch, cells, s->mesh->cell_count);
  TRY(plan_init_fixed(&plan, s->mesh, uniform ? 1 : 2 * order + MATERIAL_MARGIN, SPLIT_NONE));
  for (int32_t c = 0; c < s->mesh->cell_count; c++) TRY(survey_cell(s, &plan, c, &cells[c], all));
  combine_cells(s, cells, all);
  if (all->largest_index == 0)
    return FAIL(scratch.context, M2D_ERROR_MATERIAL,
                "all of the guide is a conductor; give the conductivity to a region or a wall");
  survey_walls(s, all);
  return M2D_OK;
}

// At a low frequency beta^2 = i omega R C, where omega R is 1 over the integral of |eps| across the
// wire, and C is some 2 pi eps.
m2d_status guide_survey_wires(const struct setting *s, const struct conductors *conductors,
                              struct guide_materials *all) {
  SCRATCH(scratch, context_of(s));
  struct conductor_body *bodies = NULL;
  double rise = 0;
  if (!conductors->cells) return M2D_OK;
  TRY(conductors_measure(conductors, s, &scratch, &bodies));
  for (const struct conductor_body *b = bodies; b < bodies + conductors->count; b++)
    if (b->area > 0 && !b->walled)
      rise = fmax(rise, 2 * PI * pow(all->largest_index, 2) / b->conductance);
  all->wall_rise += rise;
  return M2D_OK;
}

m2d_status guide_medium_at(const struct setting *setting, int32_t cell, struct guide_medium *m) {
  const struct cell_home home = setting_home(setting, cell);
  const struct setting *s = home.setting;
  const int32_t components = s->medium.eps->components;
  sample eps, eps_z, mu, mu_z;
  TRY(field_at_centre(s->medium.eps, s->mesh, home.cell, eps));
  TRY(field_at_centre(s->medium.eps_z, s->mesh, home.cell, eps_z));
  TRY(field_at_centre(s->medium.mu, s->mesh, home.cell, mu));
  TRY(field_at_centre(s->medium.mu_z, s->mesh, home.cell, mu_z));
  const struct metric t = material_metric(components, eps);
  const double mean = (t.xx + t.yy) / 2, spread = hypot((t.xx - t.yy) / 2, t.xy), h = cabs(home.h);
  const double complex product = (eps[0] + eps[components - 1]) * mu[0] * home.h * home.h;
  const double loss = fmax(fmax(imaginary_share(eps[0]), imaginary_share(eps[components - 1])),
                           fmax(imaginary_share(eps_z[0]), imaginary_share(mu[0])));
  *m = (struct guide_medium){.eps_low = h * (mean - spread),
                             .eps_high = h * (mean + spread),
                             .eps_z = cabs(eps_z[0]) / h,
                             .mu = h * cabs(mu[0]),
                             .mu_z = cabs(mu_z[0]) / h,
                             .phase = product / cabs(product),
                             .loss = home.ring ? 1 : loss};
  return M2D_OK;
}

enum { STENCIL = 4 };

static void release_settings(struct setting *(*settings)[STENCIL]) {
  for (int32_t j = 0; j < STENCIL; j++) release((*settings)[j]);
}

// Central differences of the fourth order.
m2d_status medium_slope(const m2d_problem *problem, const struct setting *setting, double k,
                        struct medium *slope) {
  static const double steps[STENCIL] = {-2, -1, 1, 2}, weights[STENCIL] = {1, -8, 8, -1};
  if (!problem_is_dispersive(problem))
    return conduction_part(setting, (double[]){-law_exponent(OHMIC) / k, -law_exponent(SKIN) / k},
                           slope);
  struct setting *shifted[STENCIL] __attribute__((cleanup(release_settings))) = {NULL};
  struct medium plain __attribute__((cleanup(medium_release))) = {0};
  m2d_field *terms[4][STENCIL];
  double complex factors[STENCIL];
  for (int32_t j = 0; j < STENCIL; j++) {
    AUTO m2d_problem *copy = NULL;
    TRY(m2d_problem_copy(problem, problem->mesh, &copy));
    TRY(m2d_problem_set_wavelength(copy, 2 * PI / (k * (1 + slope_step * steps[j]))));
    TRY(problem_setting(copy, &shifted[j]));
    const struct medium *m = &shifted[j]->medium;
    terms[0][j] = m->eps, terms[1][j] = m->mu, terms[2][j] = m->eps_z, terms[3][j] = m->mu_z;
    factors[j] = weights[j] / (12 * slope_step * k);
  }
  struct medium *sums = setting->stretch ? &plain : slope;
  m2d_field **const parts[4] = {&sums->eps, &sums->mu, &sums->eps_z, &sums->mu_z};
  for (int32_t m = 0; m < 4; m++) TRY(field_sum(STENCIL, factors, terms[m], parts[m]));
  if (setting->walls.surface) {
    for (int32_t j = 0; j < STENCIL; j++) terms[0][j] = shifted[j]->medium.wall_eps;
    TRY(field_sum(STENCIL, factors, terms[0], &sums->wall_eps));
    sums->wall_eps_z = retain(sums->wall_eps);
  }
  return setting->stretch ? stretch_medium(setting, &plain, false, slope) : M2D_OK;
}
