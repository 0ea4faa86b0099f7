// The wave solves the equation of the surroundings. So the scattered scalar is loaded by
//   -((1 / eps - 1 / eps_0) Curl xi, Curl p) + omega^2 ((mu - mu_0) xi, p) + <Curl xi . t / eps_0,
//   p>,
// with the last term on electric walls, and is -xi on magnetic ones. The sheet of a lossy wall
// counts as a part of mu.
#include "study/wave/incident.h"

#include "field/data.h"
#include "field/expression.h"
#include "field/rebase.h"
#include "singular/plain_medium.h"

static bool wall_meets_rim(const struct setting *s, const int32_t *chain) {
  const m2d_mesh *mesh = s->mesh;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (on_boundary(mesh, e) && !s->walls.open[e] &&
        (chain[mesh->edge_vertices[e][0]] >= 0 || chain[mesh->edge_vertices[e][1]] >= 0))
      return true;
  return false;
}

m2d_status find_surroundings(const struct setting *s, double complex omega2,
                             struct surroundings *out) {
  SCRATCH(scratch, context_of(s));
  struct plain_medium first = {0}, own;
  int32_t *chain = NULL, chains = 0;
  *out = (struct surroundings){.obstacle = "no boundary is open; open the outer one (--open)"};
  if (!s->walls.open) return M2D_OK;
  TRY(mesh_chains(s->mesh, s->walls.open, &scratch, &chain, &chains));
  out->obstacle = "a wall reaches the open boundary; open the outer boundary all round";
  if (wall_meets_rim(s, chain)) return M2D_OK;
  out->obstacle = "the open boundary does not lie in one isotropic, lossless dielectric";
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    if (!s->walls.open[e]) continue;
    TRY(cell_medium(s, s->mesh->edge_cells[e][0], &own));
    if (first.eps == 0) first = own;
    if (!same_medium(&first, &own)) return M2D_OK;
  }
  if (cimag(first.eps) != 0 || cimag(first.mu) != 0 || creal(first.eps * first.mu) <= 0)
    return M2D_OK;
  out->obstacle = "omega^2 is not a positive real number";
  if (cimag(omega2) != 0 || creal(omega2) <= 0) return M2D_OK;
  *out = (struct surroundings){.k = sqrt(creal(omega2 * first.eps * first.mu)),
                               .inverse_eps = creal(1 / first.eps),
                               .mu = creal(first.mu)};
  return M2D_OK;
}

double complex xi_per_amplitude(const struct surroundings *s, bool axial) {
  return axial ? 1 : I * s->k / s->mu;
}

struct wave {
  double vector[2];
  double complex amplitude;
};

static int32_t sample_wave(int32_t count, const double *xy, int32_t region, double *values,
                           void *user) {
  (void)region;
  const struct wave *w = user;
  for (int64_t k = 0; k < 2 * (int64_t)count; k += 2) {
    const double complex value =
        w->amplitude * cexp(I * (w->vector[0] * xy[k] + w->vector[1] * xy[k + 1]));
    values[k] = creal(value);
    values[k + 1] = cimag(value);
  }
  return 0;
}

m2d_status incident_create(m2d_context *context, const struct surroundings *s,
                           struct plane_wave given, bool axial, m2d_field **xi) {
  AUTO m2d_field *value = NULL, *direction = NULL, *slope = NULL;
  struct wave wave = {.vector = {s->k * cos(given.angle), s->k * sin(given.angle)},
                      .amplitude = given.amplitude * xi_per_amplitude(s, axial)};
  TRY(m2d_field_create_pointwise(context, 1, M2D_NO_DEGREE, sample_wave, &wave, &value));
  TRY(field_copy_user(value, sizeof wave));
  TRY(field_constant(context, 2, (double complex[]){I * wave.vector[0], I * wave.vector[1]},
                     &direction));
  TRY(m2d_field_multiply(value, direction, &slope));
  return m2d_field_with_derivative(value, M2D_GRAD, slope, xi);
}

// (material - background) field, and 0 in the absorbing layer.
static m2d_status contrast_times(const struct setting *s, m2d_field *material, double background,
                                 m2d_field *field, m2d_field **product) {
  AUTO m2d_field *constant = NULL, *contrast = NULL, *own = NULL;
  TRY(field_constant(context_of(s), material->components,
                     (double complex[]){background, 0, background}, &constant));
  TRY(field_sum(2, (double complex[]){1, -1}, (m2d_field *[]){material, constant}, &contrast));
  TRY(m2d_field_multiply(contrast, field, &own));
  return field_rebase(own, s->plain->mesh, s->mesh, product);
}

m2d_status incident_add_loads(const struct setting *s, const struct surroundings *around,
                              m2d_field *xi, double complex omega2, m2d_form *load,
                              m2d_field **walls) {
  const struct medium *m = &s->plain->medium;
  AUTO m2d_field *curl = NULL, *flux = NULL, *density = NULL, *trace = NULL, *opposite = NULL;
  AUTO m2d_field *sheet = NULL;
  TRY(m2d_field_derive(xi, M2D_CURL, &curl));
  TRY(contrast_times(s, m->inverse_eps, around->inverse_eps, curl, &flux));
  TRY(contrast_times(s, m->mu_z, around->mu, xi, &density));
  TRY(m2d_field_derive(curl, M2D_TANGENTIAL, &trace));
  TRY(m2d_form_add_load(load, M2D_CELLS, -1, flux, 0, M2D_CURL));
  TRY(m2d_form_add_load(load, M2D_CELLS, creal(omega2), density, 0, M2D_VALUE));
  TRY(m2d_form_add_load(load, M2D_BOUNDARY_EDGES, around->inverse_eps, trace, 0, M2D_VALUE));
  if (s->medium.wall_mu_z) {
    TRY(m2d_field_multiply(s->medium.wall_mu_z, xi, &sheet));
    TRY(m2d_form_add_load(load, M2D_BOUNDARY_EDGES, creal(omega2), sheet, 0, M2D_VALUE));
  }
  TRY(field_sum(1, (double complex[]){-1}, &xi, &opposite));
  return field_rebase(opposite, s->plain->mesh, s->mesh, walls);
}

m2d_status incident_electric(const struct surroundings *around, m2d_field *xi,
                             double complex omega2, bool axial, m2d_field **electric) {
  AUTO m2d_field *turned = NULL, *value = NULL, *curl = NULL;
  if (axial) {
    *electric = retain(xi);
    return M2D_OK;
  }
  TRY(m2d_field_derive(xi, M2D_CURL, &turned));
  TRY(field_sum(1, (double complex[]){around->inverse_eps / omega2}, &turned, &value));
  TRY(field_sum(1, (double complex[]){around->mu}, &xi, &curl));
  return m2d_field_with_derivative(value, M2D_CURL, curl, electric);
}
