// The choice of an estimator, and the residual estimator of edge elements.
#include "method/adapt/estimate.h"

#include "mesh/locate.h"
#include "method/polarisation.h"
#include "space/data.h"
#include "space/expression.h"

#include <string.h>

m2d_status difference(m2d_field *x, double complex scale, m2d_field *y, m2d_field **field) {
  if (!y || scale == 0) {
    *field = retain(x);
    return M2D_OK;
  }
  return field_sum(x ? 2 : 1, (double complex[]){-scale, 1}, (m2d_field *[]){y, x}, field);
}

m2d_status add_gauss_residual(struct indicators *indicators, const struct subject *u, m2d_field *e,
                              bool flat, double scale) {
  const struct setting *s = u->setting;
  const bool is_static = u->omega2 == 0;
  AUTO m2d_field *d = NULL, *flux = NULL, *varying = NULL, *div = NULL, *charge = NULL;
  m2d_field *f = is_static ? NULL : u->source;
  const double complex factor = is_static ? 0 : -1 / u->omega2;
  TRY(m2d_field_multiply(s->eps, e, &d));
  TRY(difference(d, factor, f, &flux));
  TRY(difference(flat ? NULL : d, factor, f, &varying));
  if (varying) TRY(m2d_field_derive(varying, M2D_DIV, &div));
  TRY(difference(div, is_static, u->divergence, &charge));
  const int32_t degree = flat ? 1 : 2 * u->order;
  if (charge)
    TRY(add_cell_residual(indicators,
                          (struct residual){charge, M2D_VALUE, degree, 2, scale, s->eps, 1}));
  const struct residual normal = {flux, M2D_NORMAL, degree, 1, scale, s->eps, 1};
  TRY(add_jump_residual(indicators, normal));
  return add_wall_residual(indicators, normal, s->magnetic);
}

// Errors are measured in (curl E / mu, curl E) + w (eps E, E), with w = |omega^2|, or the size of
// the lowest eigenvalue if that is zero. A mode's norm is scaled to 1.
static m2d_status energy_weights(const struct subject *u, bool is_mode, double weights[2]) {
  struct survey survey = {.scale = cabs(u->omega2)};
  if (u->omega2 == 0) TRY(setting_survey(u->setting, &survey));
  weights[0] = is_mode ? 0.5 / survey.scale : 1;
  weights[1] = weights[0] * survey.scale;
  return M2D_OK;
}

// What a discontinuous field lacks of being tangentially continuous.
static m2d_status add_nonconformity(struct indicators *indicators, const struct subject *u,
                                    m2d_field *e, double scale) {
  const struct function *function = function_of(e);
  if (!function || !function->space->elements[0]->broken) return M2D_OK;
  AUTO m2d_field *misfit = NULL;
  struct residual r = {e, M2D_TANGENTIAL, 2 * u->order, -1, scale, u->setting->mu, 1};
  TRY(add_jump_residual(indicators, r));
  TRY(difference(e, 1, u->tangential, &misfit));
  r.field = misfit;
  return add_wall_residual(indicators, r, u->setting->electric);
}

// With H = curl E / mu and r = f + omega^2 eps E:
//   h^2 |r - Curl H|^2 + h |[H]|^2 + (h^2 |div r|^2 + h |[r.n]|^2) / |omega^2|.
static m2d_status add_eta_residual(struct indicators *indicators, const struct subject *u) {
  const struct setting *s = u->setting;
  m2d_field *e = u->field;
  AUTO m2d_field *curl = NULL, *h = NULL, *curl_h = NULL, *d = NULL, *r = NULL, *ampere = NULL;
  double weights[2];
  TRY(energy_weights(u, u->result->kind == RESULT_MODES, weights));
  TRY(m2d_field_derive(e, M2D_CURL, &curl));
  TRY(m2d_field_multiply(s->inverse_mu, curl, &h));
  TRY(m2d_field_derive(h, M2D_CURL, &curl_h));
  TRY(m2d_field_multiply(s->eps, e, &d));
  TRY(difference(u->source, -u->omega2, d, &r));
  TRY(difference(r, 1, curl_h, &ampere));
  TRY(add_cell_residual(indicators,
                        (struct residual){ampere, M2D_VALUE, 2 * u->order + 2 * ampere->rough, 2,
                                          weights[0], s->inverse_mu, 1}));
  const struct residual jump = {h, M2D_VALUE, 2 * u->order - 1, 1, weights[0], s->inverse_mu, 1};
  TRY(add_jump_residual(indicators, jump));
  TRY(add_wall_residual(indicators, jump, s->magnetic));
  TRY(add_nonconformity(indicators, u, e, weights[0]));
  return add_gauss_residual(indicators, u, e, false, weights[1]);
}

static m2d_field *datum(const m2d_result *result, m2d_field *field) {
  return result->kind == RESULT_SOLUTION && !field_is_zero(field) ? field : NULL;
}

static struct subject subject_of(const struct setting *s, const m2d_result *result, int32_t index) {
  const m2d_field *xi = result_find_field(result, index, "xi");
  m2d_field *field = result->modes[index].field;
  if (result_is_axial(result)) field = result_find_field(result, index, "h_t");
  const int32_t order = (xi ? xi : field)->degree;
  return (struct subject){s,
                          result,
                          field,
                          index,
                          MIN_OF(MAX_OF(order, 1), M2D_MAX_ORDER),
                          result->modes[index].omega2,
                          datum(result, s->source),
                          datum(result, s->divergence),
                          datum(result, s->tangential)};
}

static m2d_status resolve(const m2d_result *result, m2d_estimator *estimator) {
  static const char *const names[] = {"", "", "eta_R", "eta_reg", "eta_DWR"};
  m2d_context *context = context_of(result);
  const bool hodge = result_find_field(result, 0, "xi") && result_find_field(result, 0, "phi");
  if (result->kind != RESULT_MODES && result->kind != RESULT_SOLUTION)
    return FAIL(
        context, M2D_ERROR_UNSUPPORTED,
        "the estimators apply to cavity modes and source problems; use a tolerance instead");
  if (*estimator == M2D_ETA_DEFAULT) *estimator = hodge ? M2D_ETA_R : M2D_ETA_RESIDUAL;
  if (hodge && *estimator == M2D_ETA_RESIDUAL)
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "the estimator of edge elements does not apply to the method hodge; use eta_R");
  if (!hodge && *estimator != M2D_ETA_RESIDUAL)
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "%s needs the method hodge; use that, or the residual estimator",
                names[*estimator]);
  if (result->kind == RESULT_MODES && *estimator > M2D_ETA_R)
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "%s applies to source problems; use eta_R for modes", names[*estimator]);
  return M2D_OK;
}

// The square of the norm whose error the estimator follows.
static m2d_status add_norm(struct indicators *indicators, const struct subject *u,
                           m2d_estimator estimator) {
  const struct setting *s = u->setting;
  m2d_field *e = u->field, *xi = result_find_field(u->result, u->index, "xi");
  const int32_t degree = 2 * u->order;
  double weights[2] = {0, 1};
  if (estimator > M2D_ETA_R)
    return add_cell_residual(
        indicators,
        (struct residual){xi, M2D_VALUE, degree, 0, 1, s->inverse_mu, estimator == M2D_ETA_DWR});
  if (estimator == M2D_ETA_RESIDUAL) {
    TRY(energy_weights(u, u->result->kind == RESULT_MODES, weights));
    TRY(add_cell_residual(indicators,
                          (struct residual){e, M2D_CURL, degree, 0, weights[0], s->mu, 1}));
  }
  return add_cell_residual(
      indicators, (struct residual){e, M2D_VALUE, degree, 0, weights[1], s->inverse_eps, 1});
}

// Out of plane, methods solve the dual problem for the magnetic field.
static m2d_status solved_setting(m2d_problem *problem, const m2d_result *result,
                                 struct setting **setting) {
  AUTO m2d_problem *dual = NULL;
  if (!result_is_axial(result)) return problem_setting(problem, setting);
  TRY(problem_dual(problem, &dual));
  return problem_setting(dual, setting);
}

static m2d_status sum_modes(m2d_problem *problem, const m2d_result *result, m2d_estimator estimator,
                            bool norm, double *squares, double *total) {
  static m2d_status (*const estimators[])(struct indicators *, const struct subject *) = {
      NULL, add_eta_residual, add_eta_r, add_eta_reg, add_eta_dwr};
  SCRATCH(scratch, context_of(problem));
  AUTO struct setting *setting = NULL;
  struct indicators indicators;
  TRY(resolve(result, &estimator));
  TRY(solved_setting(problem, result, &setting));
  REQUIRE(context_of(problem),
          context_of(result) == context_of(problem) &&
              result->mesh->cells_id == setting->mesh->cells_id &&
              result->mesh->edge_count == setting->mesh->edge_count,
          "the result lies on another mesh than the problem; pass the problem that was solved");
  TRY(indicators_init(&indicators, &scratch, setting->mesh, !norm && estimator == M2D_ETA_DWR));
  for (int32_t k = 0; k < result->count; k++) {
    const struct subject subject = subject_of(setting, result, k);
    TRY(norm ? add_norm(&indicators, &subject, estimator)
             : estimators[estimator](&indicators, &subject));
  }
  return indicators_finish(&indicators, squares, total);
}

m2d_status estimated_norm(m2d_problem *problem, const m2d_result *result, m2d_estimator estimator,
                          double *norm) {
  return sum_modes(problem, result, estimator, true, NULL, norm);
}

// Adds the value of each cell of `fine` to the cell of `coarse` that holds it.
static m2d_status gather(const m2d_mesh *fine, const double *values, m2d_mesh *coarse,
                         double *sums) {
  memset(sums, 0, (size_t)coarse->cell_count * sizeof *sums);
  for (int32_t c = 0, holder = 0; c < fine->cell_count; c++) {
    struct cell_map map;
    struct frame centre;
    double xi[2];
    int32_t found = -1;
    cell_map_init(&map, fine, c);
    reference_centre(map.shape, xi);
    cell_map_frame(&map, xi, &centre);
    TRY(mesh_locate(coarse, centre.x, holder, &found, xi));
    // Rounding may put the centre of a tiny cell outside, but its neighbours come just before it.
    if (found >= 0) holder = found;
    sums[holder] += values[c];
  }
  return M2D_OK;
}

static m2d_status estimate_on_any_mesh(m2d_problem *problem, const m2d_result *result,
                                       m2d_estimator estimator, double *squares, double *total) {
  const int64_t own = problem->mesh->cells_id;
  const bool refined = context_of(result) == context_of(problem) && result->given_id == own &&
                       result->mesh->cells_id != own;
  if (!refined) return sum_modes(problem, result, estimator, false, squares, total);
  SCRATCH(scratch, context_of(problem));
  AUTO m2d_problem *solved = NULL;
  double *fine_squares = NULL;
  NEW(&scratch, fine_squares, result->mesh->cell_count);
  TRY(m2d_problem_copy(problem, result->uncut, &solved));
  TRY(sum_modes(solved, result, estimator, false, fine_squares, total));
  return squares ? gather(result->mesh, fine_squares, problem->mesh, squares) : M2D_OK;
}

m2d_status m2d_estimate_error(m2d_problem *problem, const m2d_result *result,
                              m2d_estimator estimator, double *indicators, double *estimate) {
  NOT_NULL(NULL, problem);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, result);
  NOT_NULL(context, estimate);
  IN_RANGE(context, estimator, M2D_ETA_DEFAULT, M2D_ETA_DWR);
  return COLLECTIVE(context,
                    estimate_on_any_mesh(problem, result, estimator, indicators, estimate));
}
