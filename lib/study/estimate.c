#include "study/estimate.h"

#include "method/estimator.h"

#include "field/data.h"
#include "mesh/locate.h"
#include "problem/materials.h"
#include "problem/polarisation.h"

#include <string.h>

static m2d_field *datum(const m2d_result *result, m2d_field *field) {
  return result->study == STUDY_SOURCE && !field_is_zero(field) ? field : NULL;
}

static struct subject subject_of(const struct setting *s, const m2d_result *result, int32_t index) {
  m2d_field *field = result->modes[index].field;
  if (result_is_axial(result)) field = result_find_field(result, index, "h_t");
  const int32_t order = result->order ? result->order : field->degree;
  return (struct subject){.setting = s,
                          .result = result,
                          .field = field,
                          .index = index,
                          .order = MIN_OF(MAX_OF(order, 1), M2D_MAX_ORDER),
                          .omega2 = result->modes[index].omega2,
                          .source = datum(result, s->source),
                          .divergence = datum(result, s->divergence),
                          .tangential = datum(result, s->walls.tangential)};
}

static m2d_status refuse_estimator(const m2d_result *result, m2d_estimator id) {
  const char *own = estimators_of(result->method)->name;
  if (id == M2D_ETA_RESIDUAL)
    return FAIL(context_of(result), M2D_ERROR_UNSUPPORTED,
                "the estimator of edge elements does not apply to the method %s; use %s",
                result->method->name, own);
  int32_t owner = 0;
  while (!find_estimator(method_kind_at(owner), id)) owner++;
  return FAIL(context_of(result), M2D_ERROR_UNSUPPORTED, "%s needs the method %s; use that, or %s",
              find_estimator(method_kind_at(owner), id)->name, method_kind_at(owner)->name, own);
}

static m2d_status resolve(const m2d_result *result, m2d_estimator id,
                          const struct estimator **estimator) {
  m2d_context *context = context_of(result);
  if (result->study != STUDY_CAVITY && result->study != STUDY_SOURCE)
    return FAIL(
        context, M2D_ERROR_UNSUPPORTED,
        "the estimators apply to cavity modes and source problems; use a tolerance instead");
  *estimator = find_estimator(result->method, id);
  if (!*estimator) return refuse_estimator(result, id);
  if (result->study == STUDY_SOURCE || (*estimator)->for_modes) return M2D_OK;
  return FAIL(context, M2D_ERROR_UNSUPPORTED, "%s applies to source problems; use %s for modes",
              (*estimator)->name, estimators_of(result->method)->name);
}

// Out of plane, methods solve the dual problem for the magnetic field.
static m2d_status solved_setting(m2d_problem *problem, const m2d_result *result,
                                 struct setting **setting) {
  AUTO m2d_problem *tuned = NULL, *dual = NULL;
  TRY(problem_at_frequency(problem, result->study == STUDY_SOURCE ? result->modes[0].omega2 : 0,
                           &tuned));
  if (!result_is_axial(result)) return problem_setting(tuned, setting);
  TRY(problem_dual(tuned, &dual));
  return problem_setting(dual, setting);
}

static m2d_status sum_modes(m2d_problem *problem, const m2d_result *result, m2d_estimator id,
                            bool norm, double *squares, double *total) {
  const struct estimator *estimator = NULL;
  SCRATCH(scratch, context_of(problem));
  AUTO struct setting *setting = NULL;
  struct indicators indicators;
  TRY(resolve(result, id, &estimator));
  TRY(solved_setting(problem, result, &setting));
  REQUIRE(context_of(problem),
          context_of(result) == context_of(problem) &&
              result->mesh->cells_id == setting->mesh->cells_id &&
              result->mesh->edge_count == setting->mesh->edge_count,
          "the result lies on another mesh than the problem; pass the problem that was solved");
  TRY(indicators_init(&indicators, &scratch, setting->mesh, !norm && estimator->linear));
  for (int32_t k = 0; k < result->count; k++) {
    const struct subject subject = subject_of(setting, result, k);
    TRY((norm ? estimator->add_norm : estimator->add)(&indicators, &subject));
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
