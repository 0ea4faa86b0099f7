#include "problem/setting.h"

#include "field/data.h"
#include "field/expression.h"
#include "problem/conduction.h"
#include "problem/resolve.h"

#include <string.h>

static void finalize(void *self) {
  const struct setting *s = self;
  medium_release(&s->medium);
  release(s->plain);
  release(s->lender);
  if (s->lender) return;
  medium_release(&s->conduction.bare);
  walls_release(&s->walls);
  release(s->conduction.sigma);
  release(s->source);
  release(s->divergence);
  release(s->axial_source);
  release(s->stretch);
  release(s->mesh);
}

m2d_status setting_allocate(m2d_context *context, struct setting **setting) {
  NEW_OBJECT(context, *setting, finalize);
  return M2D_OK;
}

m2d_status setting_borrow(const struct setting *model, struct setting **setting) {
  TRY(setting_allocate(context_of(model), setting));
  struct setting *s = *setting;
  const size_t head = sizeof s->object;
  memcpy((char *)s + head, (const char *)model + head, sizeof *s - head);
  s->medium = (struct medium){0};
  s->plain = NULL;
  s->lender = retain(model->lender ? model->lender : model);
  return M2D_OK;
}

static m2d_status resolve_cellwise(const m2d_problem *problem, int32_t subject, m2d_field *fallback,
                                   m2d_mesh *mesh, m2d_field **field) {
  SCRATCH(scratch, context_of(problem));
  AUTO struct field_list *pieces = NULL;
  int32_t *choice = NULL, c = 1;
  TRY(resolve(problem, subject, &scratch, &choice));
  TRY(list_pieces(problem, subject, fallback, &pieces));
  while (c < mesh->cell_count && choice[c] == choice[0]) c++;
  if (c < mesh->cell_count)
    return field_piecewise(mesh, problem->count + 1, pieces->items, choice, false, field);
  *field = retain(pieces->items[choice[0]]);
  return M2D_OK;
}

static m2d_status mean_diagonal(m2d_context *context, const double x[2], int32_t components,
                                sample v) {
  (void)context, (void)x;
  v[0] = (v[0] + v[components - 1]) / 2;
  return M2D_OK;
}

// A metal's is negative, and its loss is not.
static m2d_status real_part(m2d_context *context, const double x[2], int32_t components, sample v) {
  (void)context, (void)x;
  const double sign = creal(v[0]) < 0 ? -1 : 1;
  for (int32_t c = 0; c < components; c++) v[c] = sign * creal(v[c]);
  return M2D_OK;
}

static m2d_status add_loss(m2d_field *tangent, m2d_field **eps) {
  AUTO m2d_field *given = *eps, *real = NULL, *loss = NULL;
  *eps = NULL;
  TRY(field_map(given, real_part, given->components, &real));
  TRY(m2d_field_multiply(tangent, real, &loss));
  return field_sum(2, (double complex[]){1, I}, (m2d_field *[]){given, loss}, eps);
}

static m2d_status resolve_losses(const m2d_problem *problem, struct setting *s) {
  AUTO m2d_field *zero = NULL, *tangent = NULL, *sigma = NULL;
  TRY(field_constant(context_of(problem), 1, NULL, &zero));
  TRY(resolve_cellwise(problem, LOSS_TANGENT, zero, s->mesh, &tangent));
  if (problem_has(problem, LOSS_TANGENT)) {
    TRY(add_loss(tangent, &s->conduction.bare.eps));
    TRY(add_loss(tangent, &s->conduction.bare.eps_z));
  }
  TRY(resolve_cellwise(problem, CONDUCTIVITY, zero, s->mesh, &sigma));
  if (sigma == zero || !problem_has(problem, CONDUCTIVITY)) return M2D_OK;
  return field_sum(1, (double complex[]){VACUUM_IMPEDANCE * problem->metres}, &sigma,
                   &s->conduction.sigma);
}

static m2d_status resolve_materials(const m2d_problem *problem, struct setting *s) {
  struct medium *m = &s->conduction.bare;
  AUTO m2d_field *one = NULL, *mean = NULL;
  TRY(field_constant(context_of(problem), 1, (double complex[]){1}, &one));
  TRY(resolve_cellwise(problem, M2D_EPS, one, s->mesh, &m->eps));
  TRY(resolve_cellwise(problem, M2D_MU, one, s->mesh, &m->mu));
  m->mu_z = retain(m->mu);
  TRY(field_map(m->eps, mean_diagonal, 1, &mean));
  TRY(resolve_cellwise(problem, M2D_EPS_AXIAL, mean, s->mesh, &m->eps_z));
  m->own_eps_z = m->eps_z != mean;
  return problem_has(problem, LOSS_TANGENT) || problem_has(problem, CONDUCTIVITY)
             ? resolve_losses(problem, s)
             : M2D_OK;
}

static m2d_status resolve_sources(const m2d_problem *problem, struct setting *s) {
  AUTO m2d_field *no_current = NULL, *no_charge = NULL;
  TRY(field_constant(context_of(problem), 2, NULL, &no_current));
  TRY(field_constant(context_of(problem), 1, NULL, &no_charge));
  TRY(resolve_cellwise(problem, CURRENT_DENSITY, no_current, s->mesh, &s->source));
  TRY(resolve_cellwise(problem, AXIAL_CURRENT, no_charge, s->mesh, &s->axial_source));
  return resolve_cellwise(problem, CHARGE_DENSITY, no_charge, s->mesh, &s->divergence);
}

static m2d_status create(const m2d_problem *problem, struct setting **out) {
  AUTO struct setting *s = NULL;
  TRY(setting_allocate(context_of(problem), &s));
  s->bend_radius = problem->bend_radius;
  s->metres = problem->metres;
  s->conduction.omega = problem->omega;
  TRY(resolve_walls(problem, s));
  TRY(resolve_materials(problem, s));
  TRY(resolve_sources(problem, s));
  if (problem->transform) TRY(problem->transform(s));
  TRY(conduction_apply(s));
  TRY(walls_complete(&s->walls, s->mesh, arena_of(s)));
  *out = retain(s);
  return M2D_OK;
}

m2d_status problem_setting(m2d_problem *problem, struct setting **setting) {
  if (!problem->setting) TRY(create(problem, &problem->setting));
  *setting = retain(problem->setting);
  return M2D_OK;
}

m2d_status problem_setting_on(const m2d_problem *problem, m2d_mesh *mesh,
                              struct setting **setting) {
  AUTO m2d_problem *copy = NULL;
  TRY(m2d_problem_copy(problem, mesh, &copy));
  return problem_setting(copy, setting);
}

m2d_status m2d_problem_get_mesh(m2d_problem *problem, m2d_mesh **mesh) {
  HAND_OUT(problem, mesh);
  AUTO struct setting *setting = NULL;
  if ((problem_is_dispersive(problem) || problem_conducts(problem)) && problem->wavelength == 0) {
    TRY(setting_allocate(context_of(problem), &setting));
    TRY(resolve_walls(problem, setting));
  } else
    TRY(problem_setting(problem, &setting));
  *mesh = retain(setting->mesh);
  return M2D_OK;
}

m2d_status require_closed(const struct setting *setting) {
  if (!setting->walls.open && setting->bend_radius == 0 && !setting->walls.surface) return M2D_OK;
  return FAIL(context_of(setting), M2D_ERROR_UNSUPPORTED,
              "a method of your own would have no absorbing layer, no bend and no wall loss; use "
              "perfect walls, and a straight guide");
}

m2d_status m2d_problem_get_field(m2d_problem *problem, const char *name, m2d_field **field) {
  HAND_OUT(problem, field);
  NOT_NULL(context_of(problem), name);
  AUTO struct setting *s = NULL;
  TRY(problem_setting(problem, &s));
  const struct {
    const char *name;
    m2d_field *field;
  } data[] = {{"eps", s->medium.eps},
              {"mu", s->medium.mu_z},
              {"eps_axial", s->medium.eps_z},
              {"1/eps", s->medium.inverse_eps},
              {"1/mu", s->medium.inverse_mu_z},
              {"source", s->source},
              {"divergence", s->divergence},
              {"axial_source", s->axial_source},
              {"tangential", s->walls.tangential},
              {"pec", s->walls.pec},
              {"pmc", s->walls.pmc}};
  char names[128] = "";
  if (!strcmp(name, "pec") || !strcmp(name, "pmc")) TRY(require_closed(s));
  for (int32_t k = 0; k < COUNT_OF(data); k++) {
    if (strcmp(name, data[k].name) == 0) *field = retain(data[k].field);
    list_append(names, sizeof names, data[k].name);
  }
  if (*field) return M2D_OK;
  return FAIL(context_of(problem), M2D_ERROR_NOT_FOUND,
              "a problem has no field '%.100s'; it has %s", name, names);
}
