// The studies of a cavity's modes and of a source problem.
#include "hp/tolerance.h"
#include "maxwell/statics.h"
#include "problem/polarisation.h"
#include "study/accuracy.h"

static m2d_status check_eigenproblem(const struct job *job, const struct method_kind *kind) {
  if (!kind->eigen)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "the method %s solves source problems only; use nedelec for modes", kind->name);
  if (job->survey.lossy)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "no method computes the modes of lossy materials yet; drop the imaginary parts, or "
                "solve a source problem");
  return M2D_OK;
}

static m2d_status apply_method(const struct job *job, const struct method_kind *kind,
                               m2d_result **result) {
  m2d_context *context = job->context;
  const bool eigen = job->study == STUDY_CAVITY;
  if (eigen) TRY(check_eigenproblem(job, kind));
  context->iterations = 0;
  TRY(job->goal.tolerance > 0 ? tolerance_solve_job(job, kind, result)
                              : (eigen ? kind->eigen : kind->source)(job, result));
  if (context->iterations > 0) TRY(result_add_value(*result, 0, "iterations", context->iterations));
  result_set_uncut(*result, job->problem->mesh);
  (*result)->given_id = job->problem->mesh->cells_id;
  (*result)->study = job->study;
  (*result)->method = kind;
  if (!eigen) (*result)->modes[0].omega2 = job->omega2;
  return static_count(job->setting, &(*result)->static_count);
}

static m2d_status run(struct job job, const m2d_method *given, m2d_result **out) {
  m2d_context *context = job.context;
  const struct clocks start = clocks_read(context);
  AUTO m2d_method *method = NULL;
  AUTO struct setting *setting = NULL;
  AUTO m2d_result *result = NULL;
  AUTO m2d_problem *dual = NULL;
  REQUIRE(context, context_of(given) == context,
          "the method and the problem belong to different contexts");
  TRY(method_for_study(given, job.study, &method));
  TRY(method_fill_job(method, &job));
  if (job.problem->polarisation == M2D_OUT_OF_PLANE) {
    if (job.study == STUDY_SOURCE)
      return FAIL(context, M2D_ERROR_UNSUPPORTED,
                  "source problems have their electric field in the plane; the other polarisation "
                  "is for modes only");
    TRY(problem_dual(job.problem, &dual));
    job.problem = dual;
  }
  TRY(problem_setting(job.problem, &setting));
  TRY(setting_survey(setting, &job.survey));
  job.setting = setting;
  job.request.scale = job.survey.scale;
  const double prepared = wall_seconds();
  TRY(apply_method(&job, method->kind, &result));
  if (dual) TRY(result_to_axial(dual, result));
  result->seconds[M2D_PHASE_MESH] += prepared - start.wall;
  result_set_seconds(result, start);
  *out = retain(result);
  return M2D_OK;
}

m2d_status m2d_solve_eigen_near(m2d_problem *problem, const m2d_method *method, int32_t count,
                                double re, double im, m2d_result **result) {
  HAND_OUT(problem, result);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, method);
  TRY(check_mode_count(context, count));
  FINITE(context, re);
  FINITE(context, im);
  // The spectrum is real, so the values nearest the target are those nearest its real part.
  const struct job job = {.context = context,
                          .study = STUDY_CAVITY,
                          .problem = problem,
                          .request = {.count = count, .target = re}};
  return tolerance_status(COLLECTIVE_NEW(context, run(job, method, result), result), result);
}

m2d_status m2d_solve_eigen(m2d_problem *problem, const m2d_method *method, int32_t count,
                           m2d_result **result) {
  return m2d_solve_eigen_near(problem, method, count, 0, 0, result);
}

m2d_status m2d_solve_source(m2d_problem *problem, const m2d_method *method, double re, double im,
                            m2d_result **result) {
  HAND_OUT(problem, result);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, method);
  FINITE(context, re + im);
  const struct job job = {
      .context = context, .study = STUDY_SOURCE, .problem = problem, .omega2 = re + im * I};
  return tolerance_status(COLLECTIVE_NEW(context, run(job, method, result), result), result);
}
