// The studies of a cavity's modes and of a source problem.
#include "field/data.h"
#include "hp/tolerance.h"
#include "maxwell/statics.h"
#include "maxwell/wall_checks.h"
#include "problem/materials.h"
#include "problem/polarisation.h"
#include "study/accuracy.h"
#include "study/wave/driven.h"
#include "study/wave/resonances.h"

static bool is_axial(const struct job *job) {
  return job->problem->polarisation == M2D_OUT_OF_PLANE;
}

static bool seeks_modes(const struct job *job) {
  return job->study == STUDY_CAVITY || job->study == STUDY_RESONANCE;
}

// What makes the job one for the scalar of study/wave, or NULL.
static const char *wave_feature(const struct job *job) {
  const struct setting *s = job->setting;
  const m2d_problem *problem = job->problem;
  if (s->walls.open) return "an open boundary";
  if (job->survey.metal) return "a metal";
  if (s->walls.surface) return "lossy walls";
  if (seeks_modes(job)) return job->survey.lossy ? "the modes of lossy materials" : NULL;
  if (problem->incident.amplitude != 0) return "a plane wave";
  const bool axial = is_axial(job) || !field_is_zero(s->axial_source) || problem->current_count > 0;
  return axial ? "a source along the axis" : NULL;
}

static m2d_status check_method(const struct job *job, const struct method_kind *kind) {
  if (wave_feature(job) && !kind->waves)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "the method %s does not treat %s; use auto, with a tolerance or an order and "
                "without adaptivity",
                kind->name, wave_feature(job));
  if (seeks_modes(job) && !kind->eigen)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "the method %s solves source problems only; use nedelec for modes", kind->name);
  return M2D_OK;
}

static m2d_status dispatch(const struct job *job, const struct method_kind *kind,
                           m2d_result **result) {
  if (job->study == STUDY_RESONANCE) return solve_resonances(job, is_axial(job), result);
  if (job->study == STUDY_WAVE) return solve_wave(job, is_axial(job), result);
  TRY(job->goal.tolerance > 0 ? tolerance_solve_job(job, kind, result)
                              : (seeks_modes(job) ? kind->eigen : kind->source)(job, result));
  result_set_uncut(*result, job->problem->mesh);
  return is_axial(job) ? result_to_axial(job->problem, *result) : M2D_OK;
}

static m2d_status add_frequencies(m2d_result *result) {
  for (int32_t k = 0; k < result->count; k++) {
    const double complex omega = csqrt(result->modes[k].omega2);
    TRY(result_add_value(result, k, "omega", omega));
    TRY(result_add_value(result, k, "q",
                         cimag(omega) != 0 ? creal(omega) / (-2 * cimag(omega)) : HUGE_VAL));
  }
  return M2D_OK;
}

static m2d_status apply_method(const struct job *job, const struct method_kind *kind,
                               m2d_result **result) {
  m2d_context *context = job->context;
  TRY(check_method(job, kind));
  if (is_axial(job)) TRY(refuse_sharp_edges(job->setting));
  context->iterations = 0;
  TRY(dispatch(job, kind, result));
  if (context->iterations > 0) TRY(result_add_value(*result, 0, "iterations", context->iterations));
  result_set_uncut(*result, job->problem->mesh);
  (*result)->given_id = job->problem->mesh->cells_id;
  (*result)->study = job->study;
  (*result)->method = kind;
  if (seeks_modes(job))
    TRY(add_frequencies(*result));
  else
    (*result)->modes[0].omega2 = job->omega2;
  TRY(check_skin_depth(job->setting, sqrt(cabs((*result)->modes[0].omega2)), &(double){0}));
  return static_count(job->setting, &(*result)->static_count);
}

// A copy with its conductors at about the frequency of the modes.
static m2d_status guess_frequency(const struct job *job, m2d_problem **tuned) {
  AUTO struct setting *setting = NULL;
  struct extent extent;
  struct survey survey;
  mesh_extent(job->problem->mesh, &extent);
  TRY(m2d_problem_copy(job->problem, job->problem->mesh, tuned));
  problem_set_omega(*tuned, PI / extent.diameter);
  TRY(problem_setting(*tuned, &setting));
  TRY(setting_survey(setting, &survey));
  problem_set_omega(*tuned, sqrt(job->target != 0 ? cabs(job->target)
                                                  : weyl_eigenvalue(&survey, job->request.count)));
  return M2D_OK;
}

// The problem that methods solve: the dual one out of plane, with its materials at the wavelength
// of a source.
static m2d_status derive_problem(const struct job *job, m2d_problem **problem) {
  AUTO m2d_problem *tuned = NULL;
  if (job->problem->bend_radius != 0)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED, "only the modes of a waveguide can be bent");
  if (seeks_modes(job) && problem_conducts(job->problem))
    TRY(guess_frequency(job, &tuned));
  else
    TRY(problem_at_frequency(job->problem, seeks_modes(job) ? 0 : job->omega2, &tuned));
  if (is_axial(job)) return problem_dual(tuned, problem);
  *problem = retain(tuned);
  return M2D_OK;
}

static m2d_status run(struct job job, const m2d_method *given, m2d_result **out) {
  m2d_context *context = job.context;
  const struct clocks start = clocks_read(context);
  AUTO m2d_method *method = NULL;
  AUTO struct setting *setting = NULL;
  AUTO m2d_result *result = NULL;
  AUTO m2d_problem *problem = NULL;
  REQUIRE(context, context_of(given) == context,
          "the method and the problem belong to different contexts");
  TRY(derive_problem(&job, &problem));
  TRY(problem_setting(problem, &setting));
  TRY(setting_survey(setting, &job.survey));
  if (seeks_modes(&job)) TRY(survey_loss_closely(setting, &job.survey));
  job.problem = problem;
  job.setting = setting;
  job.request.scale = job.survey.scale;
  if (wave_feature(&job)) job.study = seeks_modes(&job) ? STUDY_RESONANCE : STUDY_WAVE;
  TRY(method_for_study(given, job.study, &method));
  TRY(method_fill_job(method, &job));
  const double prepared = wall_seconds();
  TRY(apply_method(&job, method->kind, &result));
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
  // Of a real spectrum, the values nearest the target are those nearest its real part.
  const struct job job = {.context = context,
                          .study = STUDY_CAVITY,
                          .problem = problem,
                          .target = re > 0 || im != 0 ? re + im * I : 0,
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
