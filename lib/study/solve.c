// Applying a method to a problem.
#include "method/method.h"
#include "method/polarisation.h"
#include "method/statics.h"
#include "method/tolerance/tolerance.h"

static m2d_status choose_element(struct job *job) {
  const m2d_method *method = job->method;
  const struct element_choice *element = method->element ? method->element : method->kind->elements;
  for (const struct element_choice *e = element; !method->element && method->order && e->name; e++)
    if (!e->order || e->order == method->order) {
      element = e;
      break;
    }
  REQUIRE(job->context, context_of(method) == job->context,
          "the method and the problem belong to different contexts");
  REQUIRE(job->context, !element->order || !method->order || element->order == method->order,
          "the element %s has order %d, not %d", element->name, element->order, method->order);
  job->family = element->family;
  job->order = element->order ? element->order : MAX_OF(method->order, 1);
  job->parameters = method->parameters;
  return M2D_OK;
}

m2d_status check_mode_count(m2d_context *context, int32_t count) {
  REQUIRE(context, count >= 1, "the number of modes must be at least 1, not %d", count);
  if (count <= M2D_MAX_MODES) return M2D_OK;
  return FAIL(context, M2D_ERROR_LIMIT, "%d modes exceed the limit of %d", count, M2D_MAX_MODES);
}

static m2d_status check_eigenproblem(const struct job *job) {
  if (!job->method->kind->eigen && job->method->kind != &auto_method)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "the method %s solves source problems only; use nedelec for modes",
                job->method->kind->name);
  if (job->survey.lossy)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "no method computes the modes of lossy materials yet; drop the imaginary parts, or "
                "solve a source problem");
  return M2D_OK;
}

static m2d_status apply_method(struct job job, m2d_result **result) {
  const struct method_kind *kind = job.method->kind;
  double defaults[MAX_PARAMETERS] = {0};
  if (kind == &auto_method) {
    kind = job.method->tolerance > 0 ? &hodge_method : &nedelec_method;
    for (int32_t i = 0; kind->parameters && kind->parameters[i].name; i++)
      defaults[i] = kind->parameters[i].fallback;
    job.parameters = defaults;
  }
  if (kind == &nedelec_method) job.family = method_edge_family(job.method);
  if (job.method->tolerance > 0) return tolerance_solve_job(&job, kind, result);
  return (job.request.count > 0 ? kind->eigen : kind->source)(&job, result);
}

static m2d_status run(struct job job, m2d_result **out) {
  m2d_context *context = job.context;
  const struct clocks start = clocks_read(context);
  const bool eigen = job.request.count > 0;
  AUTO struct setting *setting = NULL;
  AUTO m2d_result *result = NULL;
  AUTO m2d_problem *dual = NULL;
  TRY(choose_element(&job));
  if (job.problem->polarisation == M2D_OUT_OF_PLANE) {
    if (!eigen)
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
  if (eigen) TRY(check_eigenproblem(&job));
  context->iterations = 0;
  TRY(apply_method(job, &result));
  if (context->iterations > 0) TRY(result_add_value(result, 0, "iterations", context->iterations));
  result_set_uncut(result, job.problem->mesh);
  if (dual) TRY(result_to_axial(dual, result));
  result->given_id = job.problem->mesh->cells_id;
  result->kind = eigen ? RESULT_MODES : RESULT_SOLUTION;
  if (!eigen) result->modes[0].omega2 = job.omega2;
  TRY(static_count(setting, &result->static_count));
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
                          .problem = problem,
                          .method = method,
                          .request = {.count = count, .target = re}};
  return tolerance_status(COLLECTIVE_NEW(context, run(job, result), result), result);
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
      .context = context, .problem = problem, .method = method, .omega2 = re + im * I};
  return tolerance_status(COLLECTIVE_NEW(context, run(job, result), result), result);
}
