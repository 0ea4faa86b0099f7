// Modes at one wavelength after another. A single solve is the first step of a sweep.
#include "hp/tolerance.h"
#include "method/method.h"
#include "study/waveguide/accuracy.h"
#include "study/waveguide/follow.h"

#include <maxwell2d/waveguide.h>

struct m2d_sweep {
  struct object object;
  m2d_problem *problem;
  m2d_method *method;
  int32_t count;
  struct refinement levels;  // at a fixed order, only its guide
  struct field_list *models; // the transverse fields of the last step; NULL before the first
  int32_t reach;             // the modes at that step, up to the last one that is followed
};

static void finalize(void *self) {
  m2d_sweep *sweep = self;
  release(sweep->models);
  refinement_release(&sweep->levels);
  release(sweep->method);
  release(sweep->problem);
}

void m2d_sweep_destroy(m2d_sweep **sweep) { release_slot(sweep); }

m2d_status m2d_sweep_create(m2d_problem *problem, const m2d_method *method, int32_t count,
                            m2d_sweep **out) {
  HAND_OUT(problem, out);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, method);
  REQUIRE(context, context_of(method) == context,
          "the method and the problem belong to different contexts");
  TRY(check_mode_count(context, count));
  AUTO m2d_sweep *sweep = NULL;
  NEW_OBJECT(context, sweep, finalize);
  sweep->count = count;
  TRY(method_for_study(method, STUDY_WAVEGUIDE, &sweep->method));
  if (!sweep->method->kind->guides)
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "the method %s does not compute waveguide modes; use auto or nedelec",
                method->kind->name);
  TRY(m2d_problem_copy(problem, problem->mesh, &sweep->problem));
  *out = retain(sweep);
  return M2D_OK;
}

// Makes the guide: that of the method's order, or one on which `count` modes meet its tolerance.
static m2d_status discretise(m2d_sweep *sweep, double k, int32_t count, double *mesh_seconds) {
  AUTO struct setting *setting = NULL;
  refinement_release(&sweep->levels);
  TRY(problem_setting(sweep->problem, &setting));
  struct job job = {.context = context_of(sweep),
                    .study = STUDY_WAVEGUIDE,
                    .problem = sweep->problem,
                    .setting = setting};
  TRY(method_fill_job(sweep->method, &job));
  if (job.goal.tolerance == 0)
    return guide_create(setting, job.family, job.order, &sweep->levels.guide);
  TRY(setting_survey(setting, &job.survey));
  TRY(refine_guide(&job, k, count, &sweep->levels));
  *mesh_seconds += sweep->levels.report->seconds[M2D_PHASE_MESH];
  return M2D_OK;
}

struct step {
  struct arena arena;
  double k, mesh_seconds;
  struct continuation found;
  double *errors;
  const char *shortfall;
};

static void release_step(struct step *step) {
  release(step->found.modes);
  arena_release(&step->arena);
}

static m2d_status first_step(m2d_sweep *sweep, struct step *step) {
  TRY(discretise(sweep, step->k, sweep->count, &step->mesh_seconds));
  const m2d_result *report = sweep->levels.report;
  step->found.modes = retain(sweep->levels.modes);
  // Looking for a copy would double the cost of a single mode, only to choose its polarisation.
  if (!report)
    TRY(guide_solve(sweep->levels.guide, step->k, sweep->count, sweep->count == 1,
                    &step->found.modes));
  for (int32_t i = 0; i < sweep->count; i++) {
    step->found.chosen[i] = i;
    step->found.likeness[i] = 1;
    step->errors[i] = report ? report->modes[i].error : 0;
  }
  step->shortfall = report ? report->shortfall : NULL;
  return modes_separate(step->found.modes, 0, NULL);
}

static int32_t reach_of(const struct step *step, int32_t count) {
  int32_t reach = 0;
  for (int32_t i = 0; i < count; i++) reach = MAX_OF(reach, step->found.chosen[i] + 1);
  return reach;
}

// Follows the modes on the present guide, and judges them by the coarser one.
static m2d_status try_step(m2d_sweep *sweep, struct step *step, bool *accurate) {
  const struct refinement *levels = &sweep->levels;
  AUTO struct mode_list *coarse = NULL;
  *accurate = true;
  TRY(follow_modes(levels->guide, step->k, sweep->reach, &step->found));
  if (sweep->method->goal.tolerance == 0) return M2D_OK;
  const int32_t reach = reach_of(step, sweep->count);
  if (levels->coarser && levels->coarser->mode_count >= reach)
    TRY(guide_solve(levels->coarser, step->k, reach, true, &coarse));
  for (int32_t i = 0; i < sweep->count; i++) {
    step->errors[i] =
        coarse ? mode_error(levels->guide, coarse, step->found.modes, step->found.chosen[i])
               : HUGE_VAL;
    *accurate &= step->errors[i] <= sweep->method->goal.tolerance;
  }
  return M2D_OK;
}

static m2d_status later_step(m2d_sweep *sweep, struct step *step) {
  bool accurate = false;
  if (sweep->levels.guide) TRY(try_step(sweep, step, &accurate));
  if (accurate) return M2D_OK;
  const int32_t reach = MAX_OF(sweep->reach, reach_of(step, sweep->count));
  TRY(discretise(sweep, step->k, reach, &step->mesh_seconds));
  TRY(try_step(sweep, step, &accurate));
  if (accurate) return M2D_OK;
  step->shortfall = sweep->levels.report->shortfall;
  if (!step->shortfall) step->shortfall = "the modes changed their order with the mesh";
  return M2D_OK;
}

static m2d_status add_judgement(const m2d_sweep *sweep, const struct step *step,
                                m2d_result *result) {
  result->tolerance = sweep->method->goal.tolerance;
  result->shortfall = step->shortfall;
  for (int32_t i = 0; i < sweep->count; i++) {
    result->modes[i].error = step->errors[i];
    TRY(result_add_value(result, i, "continuity", step->found.likeness[i]));
    if (step->found.likeness[i] < 0.5)
      warn(context_of(sweep),
           "a mode has no close match at the wavelength %.9g, so the sweep may have jumped to "
           "another one; take smaller steps",
           2 * PI / step->k);
  }
  return M2D_OK;
}

static m2d_status remember(m2d_sweep *sweep, const struct step *step, const m2d_result *result) {
  AUTO struct field_list *models = NULL;
  TRY(field_list_create(context_of(sweep), sweep->count, &models));
  for (int32_t i = 0; i < sweep->count; i++) models->items[i] = retain(result->modes[i].field);
  release(sweep->models);
  sweep->models = retain(models);
  sweep->reach = reach_of(step, sweep->count);
  return M2D_OK;
}

static m2d_status take_step(m2d_sweep *sweep, double k, m2d_result **out) {
  m2d_context *context = context_of(sweep);
  const struct clocks start = clocks_read(context);
  struct step step __attribute__((cleanup(release_step))) = {
      .arena = {context, NULL}, .k = k, .found.models = sweep->models};
  AUTO m2d_result *result = NULL;
  NEW(&step.arena, step.found.chosen, sweep->count);
  NEW(&step.arena, step.found.likeness, sweep->count);
  NEW(&step.arena, step.errors, sweep->count);
  TRY((sweep->models ? later_step : first_step)(sweep, &step));
  TRY(modes_describe(step.found.modes, sweep->count, step.found.chosen,
                     sweep->models ? sweep->models->items : NULL, &result));
  TRY(add_judgement(sweep, &step, result));
  TRY(checkpoint(context)); // so that all ranks move on, or none
  TRY(remember(sweep, &step, result));
  result->static_count = sweep->levels.guide->tem_count;
  result->seconds[M2D_PHASE_MESH] = step.mesh_seconds;
  result_set_seconds(result, start);
  *out = retain(result);
  return M2D_OK;
}

m2d_status m2d_sweep_step(m2d_sweep *sweep, double wavelength, m2d_result **result) {
  HAND_OUT(sweep, result);
  m2d_context *context = context_of(sweep);
  REQUIRE(context, wavelength > 0 && isfinite(wavelength),
          "the wavelength must be a positive number, not %g", wavelength);
  return tolerance_status(
      COLLECTIVE_NEW(context, take_step(sweep, 2 * PI / wavelength, result), result), result);
}

m2d_status m2d_solve_modes(m2d_problem *problem, const m2d_method *method, int32_t count,
                           double wavelength, m2d_result **result) {
  HAND_OUT(problem, result);
  AUTO m2d_sweep *sweep = NULL;
  TRY(m2d_sweep_create(problem, method, count, &sweep));
  return m2d_sweep_step(sweep, wavelength, result);
}
