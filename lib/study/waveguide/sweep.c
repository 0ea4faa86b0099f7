// Modes at one wavelength after another. A single solve is the first step of a sweep.
#include "maxwell/wall_checks.h"
#include "mesh/group.h"
#include "method/method.h"
#include "study/line/report.h"
#include "study/waveguide/accuracy.h"
#include "study/waveguide/fixed.h"
#include "study/waveguide/follow.h"
#include "study/waveguide/history.h"
#include "study/waveguide/reduced.h"
#include "study/waveguide/reduced_complex.h"
#include "study/waveguide/window.h"

#include <maxwell2d/waveguide.h>

// A step looks for the followed modes among so many times as many as before, and so many more.
// Around a target among the modes of an absorbing layer, it looks among only a few more.
enum { REACH_FACTOR = 4, REACH_EXTRA = 12, AIMED_EXTRA = 2 };
// The lines' modes are looked for among so many others.
enum { MOST_OTHER_MODES = 12 };
// Below this likeness a mode may be another one. With regions, among whose modes a step looks no
// further, any match that does not convince may be.
static const double doubtful_likeness = 0.5;

struct m2d_sweep {
  struct object object;
  m2d_problem *problem;
  m2d_method *method;
  int32_t count, shown; // lines may need more modes than the caller asks for
  struct selection selection;
  struct fixed_guide *fixed;               // at a given order
  struct guide_search *search;             // or to a tolerance,
  struct level *level;                     // with its last level
  struct reduced_guide *reduced;           // and the modes near that level's wavelength, or NULL
  struct reduced_complex *reduced_complex; // or those of a complex guide
  struct field_list *models; // the transverse fields of the last step; NULL before the first
  int32_t reach;             // the modes at that step, up to the last one that is followed
  struct history history;
  // The mean index of the last step's modes, its derivative by ln k, and their k.
  double index, index_slope, k;
  struct line_memory lines;
  bool stale; // the search has not been told of the problem's new materials
  bool warned_of_window, warned_of_backing;
  double warned_of_skin;
};

static void finalize(void *self) {
  m2d_sweep *sweep = self;
  history_release(&sweep->history);
  line_memory_release(&sweep->lines);
  release(sweep->models);
  release(sweep->reduced);
  release(sweep->reduced_complex);
  release(sweep->level);
  release(sweep->search);
  release(sweep->fixed);
  release(sweep->method);
  release(sweep->problem);
}

void m2d_sweep_destroy(m2d_sweep **sweep) { release_slot(sweep); }

const struct history *sweep_history(const m2d_sweep *sweep) { return &sweep->history; }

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
  sweep->count = sweep->shown = count;
  sweep->lines.arena.context = context;
  TRY(method_for_study(method, STUDY_WAVEGUIDE, &sweep->method));
  if (!sweep->method->kind->guides)
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "the method %s does not compute waveguide modes; use auto or nedelec",
                method->kind->name);
  TRY(m2d_problem_copy(problem, problem->mesh, &sweep->problem));
  *out = retain(sweep);
  return M2D_OK;
}

static m2d_status require_unbegun(const m2d_sweep *sweep) {
  REQUIRE(context_of(sweep), !sweep->fixed && !sweep->search,
          "the modes of a sweep must be chosen before its first step");
  return M2D_OK;
}

m2d_status m2d_sweep_set_target(m2d_sweep *sweep, double index) {
  NOT_NULL(NULL, sweep);
  REQUIRE(context_of(sweep), index > 0 && isfinite(index),
          "the target must be a positive effective index, not %g", index);
  TRY(require_unbegun(sweep));
  sweep->selection.target = index;
  return M2D_OK;
}

m2d_status m2d_sweep_add_region(m2d_sweep *sweep, const char *region) {
  NOT_NULL(NULL, sweep);
  NOT_NULL(context_of(sweep), region);
  struct selection *s = &sweep->selection;
  const struct group *group = NULL;
  TRY(require_unbegun(sweep));
  TRY(mesh_find_group(sweep->problem->mesh, 2, region, &group));
  GROW(arena_of(sweep), s->regions, s->region_count);
  TRY(arena_copy_text(arena_of(sweep), region, &s->regions[s->region_count]));
  s->region_count++;
  return M2D_OK;
}

static bool selects(const m2d_sweep *sweep) {
  return sweep->selection.target > 0 || sweep->selection.region_count > 0;
}

// The matrices of lines need one mode for each inner conductor.
static m2d_status make_room_for_lines(m2d_sweep *sweep, const struct setting *setting) {
  SCRATCH(scratch, context_of(sweep));
  AUTO struct conductors *conductors = NULL;
  struct path_piece *pieces = NULL;
  struct terminals terminals;
  int32_t count = 0;
  if (setting->lines.path.count > 0)
    TRY(path_cut(setting->mesh, setting->lines.path, &scratch, &pieces, &count));
  if (!setting->lines.asked) return M2D_OK;
  TRY(conductors_find(setting, &conductors));
  TRY(terminals_find(setting, conductors, &scratch, &terminals));
  sweep->count = MAX_OF(sweep->shown, conductors->inner);
  return check_mode_count(scratch.context, sweep->count);
}

// Makes the guide of the method's order, or the search for its tolerance.
static m2d_status begin(m2d_sweep *sweep) {
  AUTO struct setting *setting = NULL;
  TRY(problem_setting(sweep->problem, &setting));
  TRY(refuse_sharp_edges(setting));
  TRY(make_room_for_lines(sweep, setting));
  struct job job = {.context = context_of(sweep),
                    .study = STUDY_WAVEGUIDE,
                    .problem = sweep->problem,
                    .setting = setting,
                    .request.count = sweep->count};
  TRY(method_fill_job(sweep->method, &job));
  if (job.goal.tolerance == 0) return fixed_guide_create(&job, &sweep->selection, &sweep->fixed);
  TRY(setting_survey(setting, &job.survey));
  return guide_search_create(&job, &sweep->selection, &sweep->search);
}

struct sweep_step {
  struct arena arena;
  double k, mesh_seconds;
  struct continuation found;
  double *errors; // of the modes that were found, with a tolerance
  const char *shortfall;
};

static void release_step(struct sweep_step *step) {
  release(step->found.modes);
  arena_release(&step->arena);
}

static m2d_status solve_at_order(m2d_sweep *sweep, struct sweep_step *step, int32_t count) {
  return fixed_guide_solve(sweep->fixed, step->k, count, &step->found.modes);
}

static m2d_status solve_to_tolerance(m2d_sweep *sweep, struct sweep_step *step, int32_t count) {
  release_slot(&sweep->reduced);
  release_slot(&sweep->reduced_complex);
  release_slot(&sweep->level);
  if (sweep->stale) TRY(guide_search_renew(sweep->search));
  sweep->stale = false;
  TRY(guide_search_run(sweep->search, step->k, count, &sweep->level));
  const m2d_result *result = sweep->level->result;
  struct mode_list *list = step->found.modes = retain(sweep->level->solution);
  while (list->count > result->count) mode_list_remove(list, list->count - 1);
  NEW(&step->arena, step->errors, result->count);
  for (int32_t i = 0; i < result->count; i++) step->errors[i] = result->modes[i].error;
  step->mesh_seconds += result->seconds[M2D_PHASE_MESH];
  step->shortfall = result->shortfall;
  return M2D_OK;
}

static m2d_status solve(m2d_sweep *sweep, struct sweep_step *step, int32_t count) {
  release_slot(&step->found.modes);
  return (sweep->search ? solve_to_tolerance : solve_at_order)(sweep, step, count);
}

static m2d_status first_step(m2d_sweep *sweep, struct sweep_step *step) {
  TRY(solve(sweep, step, sweep->count));
  for (int32_t i = 0, next = 0; i < sweep->count; i++) {
    while (step->found.modes->modes[next].margin > 0) next++;
    step->found.chosen[i] = next++;
    step->found.likeness[i] = 1;
  }
  return modes_separate(step->found.modes, 0, NULL);
}

// How many modes it takes to hold the followed ones.
static int32_t reach_of(const m2d_sweep *sweep, const struct sweep_step *step) {
  int32_t low = INT32_MAX, high = 0;
  for (int32_t i = 0; i < sweep->count; i++) {
    low = MIN_OF(low, step->found.chosen[i]);
    high = MAX_OF(high, step->found.chosen[i]);
  }
  return high + 1 - (sweep->selection.target > 0 ? low : 0);
}

static bool is_accurate(const m2d_sweep *sweep, const struct sweep_step *step) {
  bool accurate = true;
  for (int32_t i = 0; step->errors && i < sweep->count; i++) {
    const struct guided_mode *mode = &step->found.modes->modes[step->found.chosen[i]];
    accurate &= step->errors[step->found.chosen[i]] <= sweep->method->goal.tolerance &&
                missed_error(mode->loss, mode->derived) == 0;
  }
  return accurate;
}

static m2d_status project(m2d_sweep *sweep, struct sweep_step *step) {
  const struct guide_search *search = sweep->search;
  if (guide_is_complex(search->guide)) {
    if (!sweep->reduced_complex)
      TRY(reduced_complex_create(search, sweep->level, &sweep->reduced_complex));
    return reduced_complex_solve(sweep->reduced_complex, step->k, &step->found.modes);
  }
  if (!sweep->reduced)
    TRY(reduced_guide_create(search, sweep->level, !selects(sweep), &sweep->reduced));
  return reduced_guide_solve(sweep->reduced, step->k, &step->found.modes);
}

// Takes the modes from the last level's factor, if they converge there and meet the tolerance.
static m2d_status try_projection(m2d_sweep *sweep, struct sweep_step *step, bool *done) {
  const struct guide_search *search = sweep->search;
  if (!sweep->level || !hp_search_is_at(search->search, sweep->level) ||
      sweep->level->result->shortfall || problem_is_dispersive(sweep->problem))
    return M2D_OK;
  TRY(project(sweep, step));
  if (!step->found.modes || step->found.modes->count < sweep->count) return M2D_OK;
  NEW(&step->arena, step->errors, step->found.modes->count);
  TRY(guide_search_judge(search, sweep->level, step->found.modes, step->errors));
  TRY(follow_modes(&step->found, done));
  *done &= is_accurate(sweep, step);
  return M2D_OK;
}

static const struct guide *guide_of(const m2d_sweep *sweep) {
  return sweep->fixed ? sweep->fixed->guide : sweep->search->guide;
}

// Whether modes cannot be counted from the top, but are looked for where the last step leads.
static bool aims(const m2d_sweep *sweep) {
  const struct guide *guide = guide_of(sweep);
  return guide && guide_is_complex(guide) && sweep->index > 0 &&
         (selects(sweep) || guide->materials.metal || setting_layer(guide->setting));
}

// Solves for ever more modes, until those that continue the last step's are among them.
static m2d_status later_step(m2d_sweep *sweep, struct sweep_step *step) {
  const bool aimed = aims(sweep);
  const int32_t most =
      MIN_OF(aimed ? sweep->reach + AIMED_EXTRA : REACH_FACTOR * sweep->reach + REACH_EXTRA,
             M2D_MAX_MODES - 1);
  bool convincing = false;
  sweep->selection.aimed = aimed;
  if (aimed)
    sweep->selection.target =
        fmax(sweep->index + sweep->index_slope * (1 - sweep->k / step->k), sweep->index / 2);
  if (sweep->search) TRY(try_projection(sweep, step, &convincing));
  if (convincing) return M2D_OK;
  for (int32_t count = MIN_OF(sweep->reach + (sweep->fixed && !aimed), M2D_MAX_MODES);;) {
    TRY(solve(sweep, step, count));
    TRY(follow_modes(&step->found, &convincing));
    const bool found = convincing || count >= most || sweep->selection.region_count > 0;
    if (found && (is_accurate(sweep, step) || step->shortfall)) return M2D_OK;
    if (found && count >= MIN_OF(most + REACH_EXTRA, M2D_MAX_MODES)) {
      step->shortfall = "the modes changed their order with the mesh";
      return M2D_OK;
    }
    count = found ? MAX_OF(count + 1, reach_of(sweep, step)) : MIN_OF(2 * count + 2, most);
  }
}

static m2d_status add_judgement(const m2d_sweep *sweep, const struct sweep_step *step,
                                m2d_result *result) {
  result->tolerance = sweep->method->goal.tolerance;
  result->shortfall = is_accurate(sweep, step) ? NULL : step->shortfall;
  for (int32_t i = 0; i < sweep->count; i++) {
    result->modes[i].error = step->errors ? step->errors[step->found.chosen[i]] : 0;
    TRY(result_add_value(result, i, "position",
                         selects(sweep) || (sweep->models && guide_is_complex(guide_of(sweep)))
                             ? -1
                             : step->found.chosen[i]));
    TRY(result_add_value(result, i, "continuity", step->found.likeness[i]));
    if (step->found.likeness[i] <
        (sweep->selection.region_count > 0 ? CONVINCING_LIKENESS : doubtful_likeness))
      warn(context_of(sweep),
           "a mode has no close match at the wavelength %.9g, so the sweep may have jumped to "
           "another one; take smaller steps",
           2 * PI / step->k);
  }
  return M2D_OK;
}

static m2d_status remember(m2d_sweep *sweep, const struct sweep_step *step,
                           const m2d_result *result) {
  AUTO struct field_list *models = NULL;
  TRY(field_list_create(context_of(sweep), sweep->count, &models));
  for (int32_t i = 0; i < sweep->count; i++) models->items[i] = retain(result->modes[i].field);
  release(sweep->models);
  sweep->models = retain(models);
  sweep->reach = reach_of(sweep, step);
  // A target moves with the modes that it chose.
  TRY(history_add(&sweep->history, arena_of(sweep), 2 * PI / step->k, result));
  sweep->k = step->k;
  sweep->index = sweep->index_slope = 0;
  for (int32_t i = 0; i < sweep->count; i++) {
    const double index = creal(mode_beta(step->found.modes, step->found.chosen[i])) / step->k;
    const double group = creal(sweep->history.rows[sweep->history.steps - 1].group_indices[i]);
    sweep->index += index / sweep->count;
    sweep->index_slope += (group - index) / sweep->count;
  }
  if (sweep->selection.target > 0 && sweep->index > 0) sweep->selection.target = sweep->index;
  return M2D_OK;
}

static bool changes_with_frequency(const m2d_problem *problem) {
  return problem_is_dispersive(problem) || problem_conducts(problem);
}

static m2d_status tune_materials(m2d_sweep *sweep, double k) {
  if (!changes_with_frequency(sweep->problem)) return M2D_OK;
  sweep->stale = sweep->search != NULL;
  TRY(m2d_problem_set_wavelength(sweep->problem, 2 * PI / k));
  problem_set_omega(sweep->problem, k);
  return M2D_OK;
}

static m2d_status give_warnings(m2d_sweep *sweep, const struct mode_list *list,
                                const m2d_result *result) {
  const struct setting *plain = setting_plain(list->setting);
  TRY(check_skin_depth(plain, list->k, &sweep->warned_of_skin));
  TRY(check_backing(list->setting, list->conductors, list->k, &sweep->warned_of_backing));
  return result->static_count == 0 ? warn_of_window(plain, result, &sweep->warned_of_window)
                                   : M2D_OK;
}

static m2d_status describe(const m2d_sweep *sweep, const struct sweep_step *step,
                           m2d_result **result) {
  const struct mode_list *list = step->found.modes;
  const bool dispersive = changes_with_frequency(sweep->problem);
  struct medium slope __attribute__((cleanup(medium_release))) = {0};
  if (dispersive)
    TRY(medium_slope(sweep->level ? sweep->level->job.problem : sweep->problem, list->setting,
                     step->k, &slope));
  TRY(modes_describe(list, sweep->count, step->found.chosen,
                     sweep->models ? step->found.overlaps : NULL, dispersive ? &slope : NULL,
                     result));
  for (int32_t i = 0; sweep->fixed && i < sweep->count; i++)
    (*result)->modes[i].suspect = sweep->fixed->critical;
  return M2D_OK;
}

static m2d_status take_step(m2d_sweep *sweep, double k, m2d_result **out);

// Modes between the planes of a grounded coplanar line, for one, come before the line's own.
static m2d_status complete_lines(const m2d_sweep *sweep, double k, struct line_report *report) {
  const struct guide *guide = guide_of(sweep);
  const bool propagate = k * guide->materials.largest_index * guide->materials.diameter > PI / 2;
  AUTO m2d_sweep *wider = NULL;
  AUTO m2d_result *result = NULL;
  const int32_t count = 2 * sweep->count + 2;
  if (!report->partial || !propagate || selects(sweep) || setting_layer(guide->setting) ||
      count > MIN_OF(guide->conductors->inner + MOST_OTHER_MODES, guide->mode_count / 2)) {
    lines_warn(report, propagate);
    return M2D_OK;
  }
  TRY(m2d_sweep_create(sweep->problem, sweep->method, count, &wider));
  wider->warned_of_skin = HUGE_VAL;
  wider->warned_of_backing = wider->warned_of_window = true;
  TRY(take_step(wider, k, &result));
  lines_adopt_network(report, result->lines);
  return M2D_OK;
}

static m2d_status take_step(m2d_sweep *sweep, double k, m2d_result **out) {
  m2d_context *context = context_of(sweep);
  const struct clocks start = clocks_read(context);
  struct sweep_step step __attribute__((cleanup(release_step))) = {
      .arena = {context, NULL}, .k = k, .found.models = sweep->models};
  AUTO m2d_result *result = NULL;
  TRY(tune_materials(sweep, k));
  if (!sweep->fixed && !sweep->search) TRY(begin(sweep));
  NEW(&step.arena, step.found.chosen, sweep->count);
  NEW(&step.arena, step.found.likeness, sweep->count);
  NEW(&step.arena, step.found.overlaps, sweep->count);
  TRY((sweep->models ? later_step : first_step)(sweep, &step));
  TRY(describe(sweep, &step, &result));
  TRY(add_judgement(sweep, &step, result));
  result->static_count = guide_of(sweep)->tem_count;
  TRY(lines_describe(step.found.modes, step.found.chosen, &sweep->lines, result));
  if (result->lines) TRY(complete_lines(sweep, k, result->lines));
  TRY(give_warnings(sweep, step.found.modes, result));
  TRY(checkpoint(context)); // so that all ranks move on, or none
  TRY(remember(sweep, &step, result));
  while (result->count > sweep->shown) result_remove_mode(result, result->count - 1);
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

m2d_status m2d_sweep_get_dispersion(const m2d_sweep *sweep, int32_t step, int32_t index,
                                    double slope[2], double *error) {
  NOT_NULL(NULL, sweep);
  m2d_context *context = context_of(sweep);
  NOT_NULL(context, slope);
  IN_RANGE(context, step, 0, sweep->history.steps - 1);
  IN_RANGE(context, index, 0, sweep->shown - 1);
  double complex value = 0;
  double bound = 0;
  TRY(history_slope(&sweep->history, context, step, index, &value, &bound));
  slope[0] = creal(value);
  slope[1] = cimag(value);
  if (error) *error = bound;
  return M2D_OK;
}

m2d_status m2d_solve_modes(m2d_problem *problem, const m2d_method *method, int32_t count,
                           double wavelength, m2d_result **result) {
  HAND_OUT(problem, result);
  AUTO m2d_sweep *sweep = NULL;
  TRY(m2d_sweep_create(problem, method, count, &sweep));
  return m2d_sweep_step(sweep, wavelength, result);
}
