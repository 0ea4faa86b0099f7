// The residual estimator of edge elements, and the parts that other estimators share with it.
#include "method/estimator.h"

#include "field/expression.h"

m2d_status difference(m2d_field *x, double complex scale, m2d_field *y, m2d_field **field) {
  if (!y || scale == 0) {
    *field = retain(x);
    return M2D_OK;
  }
  return field_sum(x ? 2 : 1, (double complex[]){-scale, 1}, (m2d_field *[]){y, x}, field);
}

struct residual residual_of(struct residual weights, m2d_field *field, m2d_operator op,
                            int32_t power, int32_t degree) {
  weights.field = field;
  weights.op = op;
  weights.power = power;
  weights.degree = degree;
  return weights;
}

m2d_status add_square(struct indicators *indicators, const struct subject *u, m2d_field *field,
                      double scale, m2d_field *stiffness) {
  const struct residual r = {.scale = scale, .stiffness = stiffness, .softness = 1};
  return add_cell_residual(indicators, residual_of(r, field, M2D_VALUE, 0, 2 * u->order));
}

m2d_status add_gauss_residual(struct indicators *indicators, const struct subject *u, m2d_field *e,
                              bool flat, double scale) {
  const struct setting *s = u->setting;
  const bool is_static = u->omega2 == 0;
  AUTO m2d_field *d = NULL, *flux = NULL, *varying = NULL, *div = NULL, *charge = NULL;
  m2d_field *f = is_static ? NULL : u->source;
  const double complex factor = is_static ? 0 : -1 / u->omega2;
  TRY(m2d_field_multiply(s->medium.eps, e, &d));
  TRY(difference(d, factor, f, &flux));
  TRY(difference(flat ? NULL : d, factor, f, &varying));
  if (varying) TRY(m2d_field_derive(varying, M2D_DIV, &div));
  TRY(difference(div, is_static, u->divergence, &charge));
  const int32_t degree = flat ? 1 : 2 * u->order;
  const struct residual r = {.scale = scale, .stiffness = s->medium.eps, .softness = 1};
  if (charge) TRY(add_cell_residual(indicators, residual_of(r, charge, M2D_VALUE, 2, degree)));
  const struct residual normal = residual_of(r, flux, M2D_NORMAL, 1, degree);
  TRY(add_jump_residual(indicators, normal));
  return add_wall_residual(indicators, normal, s->walls.magnetic);
}

// Errors are measured in (curl E / mu, curl E) + w (eps E, E), with w = |omega^2|, or the size of
// the lowest eigenvalue if that is zero. A mode's norm is scaled to 1.
static m2d_status energy_weights(const struct subject *u, double weights[2]) {
  struct survey survey = {.scale = cabs(u->omega2)};
  if (u->omega2 == 0) TRY(setting_survey(u->setting, &survey));
  weights[0] = u->result->study == STUDY_CAVITY ? 0.5 / survey.scale : 1;
  weights[1] = weights[0] * survey.scale;
  return M2D_OK;
}

// What a discontinuous field lacks of being tangentially continuous.
static m2d_status add_nonconformity(struct indicators *indicators, const struct subject *u,
                                    m2d_field *e, double scale) {
  const struct function *function = function_of(e);
  if (!function || !function->space->elements[0]->broken) return M2D_OK;
  AUTO m2d_field *misfit = NULL;
  struct residual r = {.scale = scale, .stiffness = u->setting->medium.mu_z, .softness = 1};
  r = residual_of(r, e, M2D_TANGENTIAL, -1, 2 * u->order);
  TRY(add_jump_residual(indicators, r));
  TRY(difference(e, 1, u->tangential, &misfit));
  r.field = misfit;
  return add_wall_residual(indicators, r, u->setting->walls.electric);
}

// With H = curl E / mu and r = f + omega^2 eps E:
//   h^2 |r - Curl H|^2 + h |[H]|^2 + (h^2 |div r|^2 + h |[r.n]|^2) / |omega^2|.
static m2d_status add_eta_residual(struct indicators *indicators, const struct subject *u) {
  const struct setting *s = u->setting;
  m2d_field *e = u->field;
  AUTO m2d_field *curl = NULL, *h = NULL, *curl_h = NULL, *d = NULL, *r = NULL, *ampere = NULL;
  double weights[2];
  TRY(energy_weights(u, weights));
  TRY(m2d_field_derive(e, M2D_CURL, &curl));
  TRY(m2d_field_multiply(s->medium.inverse_mu_z, curl, &h));
  TRY(m2d_field_derive(h, M2D_CURL, &curl_h));
  TRY(m2d_field_multiply(s->medium.eps, e, &d));
  TRY(difference(u->source, -u->omega2, d, &r));
  TRY(difference(r, 1, curl_h, &ampere));
  const int32_t degree = 2 * u->order, margin = ampere->rough ? 2 : 0; // for data of no degree
  struct residual term = {.scale = weights[0], .stiffness = s->medium.inverse_mu_z, .softness = 1};
  TRY(add_cell_residual(indicators, residual_of(term, ampere, M2D_VALUE, 2, degree + margin)));
  const struct residual jump = residual_of(term, h, M2D_VALUE, 1, degree - 1);
  TRY(add_jump_residual(indicators, jump));
  TRY(add_wall_residual(indicators, jump, s->walls.magnetic));
  TRY(add_nonconformity(indicators, u, e, weights[0]));
  return add_gauss_residual(indicators, u, e, false, weights[1]);
}

static m2d_status add_energy(struct indicators *indicators, const struct subject *u) {
  AUTO m2d_field *curl = NULL;
  double weights[2];
  TRY(energy_weights(u, weights));
  TRY(m2d_field_derive(u->field, M2D_CURL, &curl));
  TRY(add_square(indicators, u, curl, weights[0], u->setting->medium.mu_z));
  return add_square(indicators, u, u->field, weights[1], u->setting->medium.inverse_eps);
}

const struct estimator *estimators_of(const struct method_kind *kind) {
  static const struct estimator residual[] = {{.name = "the residual estimator",
                                               .id = M2D_ETA_RESIDUAL,
                                               .add = add_eta_residual,
                                               .add_norm = add_energy,
                                               .for_modes = true},
                                              {0}};
  return kind->estimators ? kind->estimators : residual;
}

const struct estimator *find_estimator(const struct method_kind *kind, m2d_estimator id) {
  for (const struct estimator *e = estimators_of(kind); e->name; e++)
    if (id == M2D_ETA_DEFAULT || id == e->id) return e;
  return NULL;
}
