// Each level raises the order by two and deepens the layers, so that every part of the error
// shrinks. The change from one level to the next then bounds the error of the later one. Where the
// changes shrink too slowly, the triangles that the solution leaves unresolved are refined, and the
// levels start again.
#include "hp/tolerance.h"

#include "core/parallel.h"
#include "hp/facets.h"
#include "hp/hp_mesh.h"
#include "hp/level.h"
#include "hp/tail.h"

#include <maxwell2d/adapt.h>
#include <string.h>

enum { HIGHEST_ORDER = 16, MAX_STALLS = 4, CHEAP_UNKNOWNS = 40000, LARGE_MESH = 1000 };
enum { MANY_WAVES = 20 };

// Where cells straddle a jump, a higher order gains nothing, and many more unknowns gain little.
enum { STRADDLE_ORDER = 4, STRADDLE_UNKNOWNS = 100000 };

struct search {
  const struct job *job;
  const struct tolerance_task *task;
  struct hp_mesh hp;
  struct level last;
  m2d_result *best;
  double tolerance, start, mesh_seconds, best_error;
  double target; // for the layers of the last level
  struct trend trend;
  double *weights; // per mode: whether to refine for it
  int32_t stalls;
  bool straddles; // cells of some level do, at `jump`
  double jump[2];
  const char *shortfall;
};

static void release_search(struct search *s) {
  level_release(&s->last);
  release(s->best);
  hp_mesh_release(&s->hp);
}

static double as_energy(const struct search *s, double error) {
  return s->task->quadratic ? error : error * error;
}

static double gain(const struct search *s) { return fmax(s->task->gain, 1); }

static double energy_goal(const struct search *s) { return as_energy(s, s->tolerance) * gain(s); }

static double expected_unknowns(const struct search *s, int32_t order) {
  double sum = 0;
  for (int32_t c = 0; c < s->hp.graded->cell_count; c++) {
    const double own = MAX_OF(order - s->hp.taper[c], MIN_OF(order, 2));
    sum += (cell_shape(s->hp.graded, c) - 2) * own * (own + 1);
  }
  return s->task->density * sum;
}

static double worst_error(const m2d_result *result) {
  double worst = 0;
  for (int32_t k = 0; k < result->count; k++) worst = fmax(worst, result->modes[k].error);
  return worst;
}

static double most_unknowns(const struct search *s) {
  if (!s->straddles || s->job->goal.max_unknowns > 0) return job_max_unknowns(s->job);
  return fmax(STRADDLE_UNKNOWNS, 30.0 * s->job->problem->mesh->cell_count);
}

static m2d_status look_for_jumps(struct search *s, const struct job *job, struct arena *arena,
                                 struct straddle *straddle) {
  TRY(find_straddle(job, s->task->forced, arena, straddle));
  if (!straddle->strengths) return M2D_OK;
  s->straddles = true;
  memcpy(s->jump, straddle->x, sizeof s->jump);
  return M2D_OK;
}

// Whether the budgets allow a level of this order on the present mesh. Time grows about as the
// unknowns times the square of the order.
static m2d_status check_budgets(struct search *s, int32_t order) {
  const struct goal *goal = &s->job->goal;
  const double unknowns = expected_unknowns(s, order);
  double seconds = wall_seconds() - s->start;
  if (s->last.result)
    seconds += s->last.seconds *
               fmax(unknowns / (double)MAX_OF(s->last.result->unknowns, 1000), 1) *
               pow((order + 2.0) / (s->last.job.order + 2), 2);
  TRY(parallel_max(s->job->context, 1, &seconds));
  if (s->best && goal->max_seconds > 0 && seconds > goal->max_seconds)
    s->shortfall = "the time budget ran out";
  if (unknowns > most_unknowns(s))
    s->shortfall = s->straddles
                       ? "the budget of unknowns ran out, because the data jump inside cells"
                       : "the budget of unknowns ran out";
  return M2D_OK;
}

// Layers cost less than orders, so they do not count on the gain.
static m2d_status grade(struct search *s, int32_t order, double *left) {
  STOPWATCH(s->mesh_seconds);
  s->target = fmin(s->target / 30, fmax(pow(10, -order - 1.0), energy_goal(s) / 300) / gain(s));
  return hp_mesh_grade(&s->hp, order, s->target, left);
}

static m2d_status keep_taper(const struct hp_mesh *hp, struct setting *setting) {
  NEW(arena_of(setting), setting->taper, hp->graded->cell_count);
  memcpy(setting->taper, hp->taper, (size_t)hp->graded->cell_count);
  return M2D_OK;
}

// Leaves the level empty if a budget forbids it.
static m2d_status solve_level(struct search *s, int32_t order, struct level *level) {
  const double start = wall_seconds();
  TRY(grade(s, order, &level->left));
  TRY(check_budgets(s, order));
  if (s->shortfall) return M2D_OK;
  AUTO struct setting *setting = NULL; // the level's problem keeps it
  TRY(m2d_problem_copy(s->job->problem, s->hp.graded, &level->problem));
  TRY(problem_setting(level->problem, &setting));
  level->job = *s->job;
  level->job.problem = level->problem;
  level->job.setting = setting;
  level->job.order = order;
  level->job.request.accuracy = fmin(fmax(s->tolerance / 100, 1e-13), 1e-7);
  TRY(setting_survey(setting, &level->job.survey));
  TRY(look_for_jumps(s, &level->job, &level->arena, &level->straddle));
  if (s->task->tapers) TRY(keep_taper(&s->hp, setting));
  TRY(s->task->solve(&level->job, s->task->user, &level->result));
  result_set_uncut(level->result, s->hp.graded);
  level->seconds = wall_seconds() - start;
  return M2D_OK;
}

// Solves a level and compares it with the last, unless the triangles have changed since.
static m2d_status advance(struct search *s, int32_t order, bool comparable) {
  struct level level __attribute__((cleanup(level_release))) = {.arena = {s->job->context, NULL}};
  TRY(solve_level(s, order, &level));
  if (!level.result) return M2D_OK;
  const int32_t count = level.result->count;
  if (!s->weights) {
    NEW(&s->hp.arena, s->weights, count);
    TRY(trend_init(&s->trend, &s->hp.arena, count));
  }
  TRY(level_estimate(s->task, comparable ? &s->last : NULL, &level, &s->trend));
  const double error = worst_error(level.result);
  if (comparable) s->stalls = error < s->best_error / 2 ? 0 : s->stalls + 1;
  if (error <= s->best_error) {
    release(s->best);
    s->best = retain(level.result);
    s->best_error = error;
  }
  const struct level older = s->last;
  s->last = level;
  level = older;
  return M2D_OK;
}

// The tails of the last level, summed over each triangle.
static m2d_status locate_error(struct search *s, struct arena *arena, double **shares,
                               double *total) {
  const m2d_result *result = s->last.result;
  double *tails = NULL;
  NEW(arena, tails, result->mesh->cell_count);
  NEW(arena, *shares, s->hp.triangles->cell_count);
  TRY(measure_tails(result, s->weights, MAX_OF(s->last.job.order - 2, 0), tails));
  for (int32_t k = 0; s->task->quadratic && k < result->count; k++)
    TRY(add_straddle_errors(&s->last.straddle, result, k, s->last.job.order, s->weights[k], tails));
  *total = 0;
  for (int32_t c = 0; c < result->mesh->cell_count; c++) {
    (*shares)[hp_mesh_triangle(&s->hp, c)] += tails[c];
    *total += tails[c];
  }
  return M2D_OK;
}

// Refines the fewest triangles that hold the fraction theta of the shares.
static m2d_status refine(struct search *s, const double *shares, double theta) {
  SCRATCH(scratch, s->job->context);
  STOPWATCH(s->mesh_seconds);
  const int32_t count = s->hp.triangles->cell_count;
  uint8_t *marked = NULL;
  NEW(&scratch, marked, count);
  TRY(m2d_mark_cells(s->job->context, count, shares, theta, marked));
  return hp_mesh_refine(&s->hp, marked);
}

// Refines at one order until the tails say that the next comparison will pass, or the budget might
// leave no room for it. The first round
// calibrates them: the change up to this level was the error of the order below.
static m2d_status adapt(struct search *s, int32_t order) {
  const double error = worst_error(s->last.result), target = s->target;
  double goal = -1;
  for (int32_t k = 0; k < s->last.result->count; k++)
    s->weights[k] = s->last.result->modes[k].error > s->tolerance;
  for (int32_t round = 0; round < 8 && !s->shortfall; round++) {
    SCRATCH(scratch, s->job->context);
    double *shares = NULL, total = 0;
    TRY(locate_error(s, &scratch, &shares, &total));
    if (round == 0) goal = total * as_energy(s, fmax(s->tolerance, s->trend.floor) / error);
    if (round > 0 && (total <= goal || 3 * expected_unknowns(s, order + 2) > most_unknowns(s)))
      break;
    TRY(refine(s, shares, 1 - fmin(fmax(goal / 2 / total, 0.001), 0.1)));
    s->target = 30 * target;
    TRY(advance(s, order, false));
  }
  return M2D_OK;
}

// On the layers an order gains about a digit of energy. A large mesh keeps that order near its
// singular vertices only, or else starts lower, as budgets do.
static m2d_status choose_first_order(struct search *s, int32_t *order) {
  const struct goal *goal = &s->job->goal;
  const int32_t lowest = s->task->confined ? 3 : 2; // order 2 hardly follows a decay
  struct straddle straddle;
  TRY(look_for_jumps(s, s->job, &s->hp.arena, &straddle));
  *order =
      (int32_t)fmin(fmax(ceil(log10(2 * hp_mesh_amplitude(&s->hp) / energy_goal(s))), lowest), 12);
  if (s->straddles) *order = STRADDLE_ORDER - 2;
  if (goal->max_seconds > 0 || goal->max_unknowns > 0)
    *order = 2 - *order % 2;
  else if (s->task->tapers && *order > 2 && s->hp.triangles->cell_count > LARGE_MESH)
    return hp_mesh_taper_bulk(&s->hp, *order);
  while (*order > 1 && expected_unknowns(s, *order) > CHEAP_UNKNOWNS) --*order;
  return M2D_OK;
}

// Whether raising the order alone should reach the tolerance soon enough.
static bool order_suffices(const struct search *s) {
  if (s->straddles) return false;
  const double ratio = s->trend.ratio > 0   ? fmin(s->trend.ratio, 0.9)
                       : s->task->quadratic ? 0.02
                                            : 0.15;
  const double steps = ceil(log(s->tolerance / worst_error(s->last.result)) / log(ratio));
  return s->last.job.order + 2 * fmax(steps, 1) <= HIGHEST_ORDER || s->last.job.order < 6;
}

static int32_t order_to_refine_at(const struct search *s) {
  return MIN_OF(s->last.job.order,
                s->straddles ? MAX_OF(STRADDLE_ORDER, s->hp.first_order) : HIGHEST_ORDER - 4);
}

// The mesh is refined until it holds the waves, so a coarser one does not help against many.
static m2d_status refuse_size(const struct search *s) {
  const struct job *job = s->job;
  const bool eigen = !s->task->forced;
  const double omega2 = eigen ? job->request.target : creal(job->omega2);
  const double waves = sqrt(fmax(omega2, 0) * job->survey.eps_max * job->survey.mu_max) *
                       job->survey.diameter / (2 * PI);
  if (waves > MANY_WAVES)
    return FAIL(job->context, M2D_ERROR_LIMIT,
                "%s %g puts %.3g wavelengths across the domain, too many for the budget of %.0f "
                "unknowns; it is omega^2 = (2 pi / wavelength)^2 in the mesh's unit, so check both "
                "its value and that unit",
                eigen ? "the target" : "the value", omega2, waves, most_unknowns(s));
  return FAIL(
      job->context, M2D_ERROR_LIMIT,
      "even the lowest order exceeds the budget of %.0f unknowns; raise it or use a coarser mesh",
      most_unknowns(s));
}

static m2d_status run(struct search *s) {
  int32_t order = 0;
  TRY(choose_first_order(s, &order));
  TRY(advance(s, order, false));
  if (!s->best) return refuse_size(s);
  while (!s->shortfall) {
    TRY(advance(s, s->last.job.order + 2, true));
    if (s->shortfall || s->best_error <= s->tolerance) break;
    const bool floored =
        s->trend.floor > s->tolerance / 2 && worst_error(s->last.result) < 4 * s->trend.floor;
    if (floored && (s->trend.floor >= s->tolerance || s->stalls > 0))
      s->shortfall = "rounding, or the accuracy of the geometry, allows no more";
    else if (s->stalls >= MAX_STALLS)
      s->shortfall = "the error stopped falling; data that jump inside cells can cause this";
    else if (!order_suffices(s))
      TRY(adapt(s, order_to_refine_at(s)));
  }
  return M2D_OK;
}

m2d_status tolerance_solve(const struct job *job, const struct tolerance_task *task,
                           m2d_result **result) {
  struct search s __attribute__((cleanup(release_search))) = {.job = job,
                                                              .task = task,
                                                              .tolerance = job->goal.tolerance,
                                                              .start = wall_seconds(),
                                                              .best_error = HUGE_VAL,
                                                              .target = 1};
  TRY(hp_mesh_init(&s.hp, job, task));
  s.mesh_seconds = wall_seconds() - s.start;
  TRY(run(&s));
  TRY(warn_of_facets(job->setting));
  if (s.straddles)
    warn(job->context,
         "a material or the source jumps inside a cell near (%g, %g), so the error falls slowly "
         "and its estimate is rough; make the mesh follow the jump",
         s.jump[0], s.jump[1]);
  *result = retain(s.best);
  s.best->seconds[M2D_PHASE_MESH] = s.mesh_seconds;
  s.best->tolerance = s.tolerance;
  s.best->shortfall = s.shortfall;
  return M2D_OK;
}

m2d_status tolerance_status(m2d_status status, m2d_result *const *result) {
  if (status != M2D_OK || !(*result)->shortfall) return status;
  const double error = worst_error(*result);
  if (isinf(error))
    return FAIL(context_of(*result), M2D_ERROR_ACCURACY,
                "the tolerance %g was not reached, and the error is unknown: %s",
                (*result)->tolerance, (*result)->shortfall);
  return FAIL(context_of(*result), M2D_ERROR_ACCURACY,
              "the tolerance %g was not reached: %s; the estimated error is %.1e",
              (*result)->tolerance, (*result)->shortfall, error);
}
