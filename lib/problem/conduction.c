#include "problem/conduction.h"

#include "field/data.h"
#include "field/expression.h"
#include "problem/layer.h"

double complex surface_impedance(const struct surface *surface, double complex omega) {
  if (surface->conductivity == 0) return surface->impedance;
  return (1 - I) * csqrt(omega / (2 * surface->conductivity));
}

static enum conduction_law law_of(const struct surface *surface) {
  return surface->conductivity > 0 ? SKIN : OHMIC;
}

bool conducts_by(const struct setting *setting, enum conduction_law law) {
  const struct setting *s = setting_plain(setting);
  bool found = law == OHMIC && s->conduction.sigma;
  for (int32_t e = 0; !found && s->walls.surface && e < s->mesh->edge_count; e++)
    found = s->walls.surface[e] && law_of(s->walls.surface[e]) == law;
  return found;
}

static m2d_status create_sheet(const struct setting *s, const double *weights, bool magnetic,
                               m2d_field **sheet) {
  const struct walls *walls = &s->walls;
  const double complex omega = s->conduction.omega;
  SCRATCH(scratch, context_of(s));
  AUTO struct field_list *pieces = NULL;
  int32_t *choice = NULL;
  TRY(field_list_create(scratch.context, walls->surface_count + 1, &pieces));
  TRY(field_constant(scratch.context, 1, NULL, &pieces->items[0]));
  for (int32_t k = 0; k < walls->surface_count; k++) {
    const double complex z = surface_impedance(&walls->surfaces[k], omega);
    const double complex value =
        weights[law_of(&walls->surfaces[k])] * I * (magnetic ? z : 1 / z) / omega;
    TRY(field_constant(scratch.context, 1, &value, &pieces->items[k + 1]));
  }
  NEW(&scratch, choice, 4 * (int64_t)s->mesh->cell_count);
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    const int32_t cell = s->mesh->edge_cells[e][0];
    if (walls->surface[e])
      choice[4 * cell + side_of_edge(s->mesh, cell, e)] =
          1 + (int32_t)(walls->surface[e] - walls->surfaces);
  }
  return field_piecewise(s->mesh, pieces->count, pieces->items, choice, true, sheet);
}

// bare + weight i sigma / omega, or without `keep` the second term alone.
static m2d_status add_sigma(const struct conduction *c, double weight, m2d_field *bare, bool keep,
                            m2d_field **sum) {
  AUTO m2d_field *identity = NULL, *sigma = NULL;
  if (keep && !c->sigma) {
    *sum = retain(bare);
    return M2D_OK;
  }
  if (!c->sigma || weight == 0) return field_constant(context_of(bare), 1, NULL, sum);
  if (keep && bare->components == 3) {
    TRY(field_constant(context_of(bare), 3, (double complex[]){1, 0, 1}, &identity));
    TRY(m2d_field_multiply(c->sigma, identity, &sigma));
  }
  return field_sum(1 + keep, (double complex[]){weight * I / c->omega, 1},
                   (m2d_field *[]){sigma ? sigma : c->sigma, bare}, sum);
}

// In the dual problem the permittivity stands in the place of mu.
m2d_status conduction_apply(struct setting *s) {
  static const double whole[CONDUCTION_LAWS] = {1, 1};
  const struct conduction *c = &s->conduction;
  struct medium *m = &s->medium;
  if (c->omega == 0 && (c->sigma || s->walls.surface))
    return FAIL(context_of(s), M2D_ERROR_UNSUPPORTED,
                "conductivities and surface impedances need a frequency other than 0");
  m->own_eps_z = c->bare.own_eps_z;
  *(c->dual ? &m->eps : &m->mu) = retain(c->dual ? c->bare.eps : c->bare.mu);
  *(c->dual ? &m->eps_z : &m->mu_z) = retain(c->dual ? c->bare.eps_z : c->bare.mu_z);
  TRY(add_sigma(c, 1, c->dual ? c->bare.mu : c->bare.eps, true, c->dual ? &m->mu : &m->eps));
  TRY(add_sigma(c, 1, c->dual ? c->bare.mu_z : c->bare.eps_z, true,
                c->dual ? &m->mu_z : &m->eps_z));
  if (s->walls.surface) {
    TRY(create_sheet(s, whole, !c->dual, &m->wall_mu_z));
    TRY(create_sheet(s, whole, c->dual, &m->wall_eps));
    m->wall_eps_z = retain(m->wall_eps);
  }
  return medium_complete(m);
}

m2d_status conduction_part(const struct setting *setting, const double weights[CONDUCTION_LAWS],
                           struct medium *part) {
  const struct setting *s = setting_plain(setting);
  struct medium plain __attribute__((cleanup(medium_release))) = {0};
  struct medium *m = setting->stretch ? &plain : part;
  TRY(add_sigma(&s->conduction, weights[OHMIC], s->medium.eps, false, &m->eps));
  TRY(field_constant(context_of(s), 1, NULL, &m->mu));
  if (s->walls.surface) TRY(create_sheet(s, weights, false, &m->wall_eps));
  m->eps_z = retain(m->eps);
  m->mu_z = retain(m->mu);
  m->wall_eps_z = retain(m->wall_eps);
  return setting->stretch ? stretch_medium(setting, &plain, false, part) : M2D_OK;
}

// The field reaches |Z| / omega into a wall, and a polynomial can gather within h / order^2 of it.
double wall_share(const struct setting *s, int32_t cell, int32_t order) {
  const double complex omega = setting_plain(s)->conduction.omega;
  double share = 0;
  for (int32_t k = 0; s->walls.surface && k < cell_shape(s->mesh, cell); k++) {
    const int32_t edge = s->mesh->cell_edges[cell][k];
    if (!s->walls.surface[edge]) continue;
    share += cabs(surface_impedance(s->walls.surface[edge], omega) / omega) * order * order *
             edge_length(s->mesh, edge) / cell_area(s->mesh, cell);
  }
  return fmin(share, 1);
}
