// The estimators of Brenner, Gedicke and Sung (2013), with materials and walls.
#include "method/hodge/hodge.h"

// Quadrature degrees added for wall data and for the source, which are no polynomials, and the
// degree of the dual-weighted terms, which exist at order 1 only.
enum { WALL_MARGIN = 4, SOURCE_MARGIN = 3, DUAL_DEGREE = 5 };

// Whether the derivatives of the potentials, times a material, are constant on each cell.
static bool is_flat(const struct subject *u) {
  const m2d_mesh *mesh = u->setting->mesh;
  bool flat = u->order == 1 && u->setting->medium.eps->uniform && !mesh->bends;
  for (int32_t c = 0; flat && c < mesh->cell_count; c++) flat = cell_shape(mesh, c) == M2D_TRIANGLE;
  return flat;
}

// Adds the jump of a field's tangential trace, which on conductors should equal `factor` E.t.
static m2d_status add_tangential(struct indicators *indicators, const struct subject *u,
                                 struct residual r, double complex factor, m2d_field *data) {
  AUTO m2d_field *misfit = NULL;
  TRY(add_jump_residual(indicators, r));
  TRY(difference(r.field, factor, data, &misfit));
  r.field = misfit;
  r.degree += data ? WALL_MARGIN : 0;
  return add_wall_residual(indicators, r, u->setting->walls.electric);
}

// A divergence-free solution has no data for z. The paper sums over the H_j, without the c_j.
static m2d_status add_static_residuals(struct indicators *indicators, const struct subject *u,
                                       m2d_field *z, bool flat) {
  const struct subject sourceless = {.setting = u->setting, .order = u->order};
  const int32_t count = u->result->static_count;
  if (!find_harmonic(u->result, count)) // some static fields circulate
    return add_gauss_residual(indicators, &sourceless, z, flat, 1);
  for (int32_t j = 1; j <= count; j++) {
    AUTO m2d_field *gradient = NULL;
    TRY(m2d_field_derive(find_harmonic(u->result, j), M2D_GRAD, &gradient));
    TRY(add_gauss_residual(indicators, &sourceless, gradient, flat, 1));
  }
  return M2D_OK;
}

// Whether a source problem's result lacks the gradient part.
static bool is_divergence_free(const m2d_result *result) {
  double value[2] = {0, 0};
  return m2d_result_get_named_value(result, 0, "divergence_free", value) == M2D_OK && value[0] != 0;
}

// (13). With w = Curl phi / eps: h^2 |mu xi - curl w|^2 + h |[w.t]|^2, and the residual of z.
static m2d_status add_eta_r(struct indicators *indicators, const struct subject *u) {
  const struct setting *s = u->setting;
  m2d_field *z = result_find_field(u->result, u->index, "z");
  AUTO m2d_field *w = NULL, *curl_w = NULL, *curl = NULL, *misfit = NULL;
  const bool flat = is_flat(u);
  TRY(curl_over_eps(s, result_find_field(u->result, u->index, "phi"), &w));
  if (!flat) TRY(m2d_field_derive(w, M2D_CURL, &curl_w));
  TRY(m2d_field_multiply(s->medium.mu_z, result_find_field(u->result, u->index, "xi"), &curl));
  TRY(difference(curl, 1, curl_w, &misfit));
  struct residual r = {.scale = 1, .stiffness = s->medium.inverse_eps, .softness = 1};
  TRY(add_cell_residual(indicators, residual_of(r, misfit, M2D_VALUE, 2, 2 * u->order)));
  r = residual_of(r, w, M2D_TANGENTIAL, 1, flat ? 1 : 2 * u->order);
  TRY(add_tangential(indicators, u, r, 1, u->tangential));
  if (!z) return M2D_OK;
  if (is_divergence_free(u->result)) return add_static_residuals(indicators, u, z, flat);
  return add_gauss_residual(indicators, u, z, flat, 1);
}

// F = (f - Curl xi) / eps, whose tangential jump is J, and R = curl F + omega^2 mu xi.
static m2d_status magnetic_residuals(const struct subject *u, m2d_field **flux, m2d_field **r) {
  const struct setting *s = u->setting;
  m2d_field *xi = result_find_field(u->result, 0, "xi");
  AUTO m2d_field *driven = NULL, *own = NULL, *varying = NULL, *curl = NULL, *induction = NULL;
  if (u->source) TRY(m2d_field_multiply(s->medium.inverse_eps, u->source, &driven));
  TRY(curl_over_eps(s, xi, &own));
  TRY(difference(driven, 1, own, flux));
  TRY(difference(driven, !is_flat(u), own, &varying));
  if (varying) TRY(m2d_field_derive(varying, M2D_CURL, &curl));
  TRY(m2d_field_multiply(s->medium.mu_z, xi, &induction));
  return difference(curl, -u->omega2, induction, r);
}

// (18): h^4 |R|^2 + h^3 |J|^2
static m2d_status add_eta_reg(struct indicators *indicators, const struct subject *u) {
  struct residual term = {.scale = 1, .stiffness = u->setting->medium.inverse_eps, .softness = 2};
  const int32_t degree = 2 * u->order + SOURCE_MARGIN;
  AUTO m2d_field *flux = NULL, *r = NULL;
  TRY(magnetic_residuals(u, &flux, &r));
  if (r) TRY(add_cell_residual(indicators, residual_of(term, r, M2D_VALUE, 4, degree)));
  term = residual_of(term, flux, M2D_TANGENTIAL, 3, degree);
  return add_tangential(indicators, u, term, -u->omega2, u->tangential);
}

m2d_status require_dual_order(m2d_context *context, int32_t order) {
  if (order == 1) return M2D_OK;
  return FAIL(
      context, M2D_ERROR_UNSUPPORTED,
      "the dual-weighted estimator exists at order 1 only; use eta_R or eta_reg at order %d",
      order);
}

// The method computes the weight if asked to; otherwise the matrix of xi is factored again.
static m2d_status dual_weight(const struct subject *u, m2d_field **weight) {
  *weight = retain(result_find_field(u->result, 0, "dual_weight"));
  if (*weight) return M2D_OK;
  struct job job = {.context = context_of(u->setting),
                    .study = STUDY_SOURCE,
                    .setting = u->setting,
                    .order = u->order,
                    .omega2 = u->omega2};
  AUTO struct solenoidal *solver = NULL;
  TRY(require_dual_order(job.context, job.order));
  TRY(setting_survey(job.setting, &job.survey));
  TRY(solenoidal_create(&job, &solver));
  return solenoidal_dual_weight(solver, result_find_field(u->result, 0, "xi"), weight);
}

// (19): (R, z) - (J, z), with z = Q zeta - zeta.
static m2d_status add_eta_dwr(struct indicators *indicators, const struct subject *u) {
  AUTO m2d_field *z = NULL, *flux = NULL, *r = NULL, *rz = NULL, *jz = NULL, *data = NULL;
  TRY(dual_weight(u, &z));
  TRY(magnetic_residuals(u, &flux, &r));
  if (r) TRY(m2d_field_multiply(z, r, &rz));
  const struct residual inside = {.field = rz, .op = M2D_VALUE, .degree = DUAL_DEGREE, .scale = 1};
  if (r) TRY(add_cell_residual(indicators, inside));
  TRY(m2d_field_multiply(z, flux, &jz));
  if (u->tangential) TRY(m2d_field_multiply(z, u->tangential, &data));
  const struct residual j = {.field = jz, .op = M2D_TANGENTIAL, .degree = DUAL_DEGREE, .scale = -1};
  return add_tangential(indicators, u, j, -u->omega2, data);
}

// |xi|^2, which eta_reg follows.
static m2d_status add_xi_norm(struct indicators *indicators, const struct subject *u) {
  return add_square(indicators, u, result_find_field(u->result, u->index, "xi"), 1, NULL);
}

// mu |xi|^2, which eta_DWR follows.
static m2d_status add_magnetic_energy(struct indicators *indicators, const struct subject *u) {
  m2d_field *xi = result_find_field(u->result, u->index, "xi");
  return add_square(indicators, u, xi, 1, u->setting->medium.inverse_mu_z);
}

// eps |E|^2, which eta_R follows.
static m2d_status add_electric_energy(struct indicators *indicators, const struct subject *u) {
  return add_square(indicators, u, u->field, 1, u->setting->medium.inverse_eps);
}

const struct estimator hodge_estimators[] = {
    {.name = "eta_R",
     .id = M2D_ETA_R,
     .add = add_eta_r,
     .add_norm = add_electric_energy,
     .for_modes = true},
    {.name = "eta_reg", .id = M2D_ETA_REG, .add = add_eta_reg, .add_norm = add_xi_norm},
    {.name = "eta_DWR",
     .id = M2D_ETA_DWR,
     .add = add_eta_dwr,
     .add_norm = add_magnetic_energy,
     .linear = true,
     .helped_by = "dual_weight"},
    {0}};
