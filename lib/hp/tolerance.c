// Each level is solved once and estimates its own error. The map of that error then says which
// orders, layers and triangles the next level needs to meet the tolerance, so that a cheap first
// level is usually followed by the last.
#include "hp/tolerance.h"

#include "core/parallel.h"
#include "hp/facets.h"
#include "hp/guards.h"
#include "hp/level.h"
#include "hp/plan.h"
#include "hp/resolve.h"

// A level aims at this share of its goal, since plans err both ways and a near miss costs a level.
static const double aim_share = 0.5;
// The data may cause this share of a level's error.
static const double data_share = 0.25;
// The first level: what its error is taken to be, its highest order, and the unknowns up to which
// it takes a higher order than 3 and than 2.
static const double first_error = 1e-3;
enum { HIGHEST_FIRST_ORDER = 6, CHEAP_UNKNOWNS = 1500, FAIR_UNKNOWNS = 15000 };
// A level stalls unless it takes the error below this share of the best so far.
static const double least_gain = 0.7;
enum { MOST_STALLS = 8 };
// Where data jump inside cells, many more unknowns than this gain little.
enum { STRADDLE_UNKNOWNS = 100000, UNKNOWNS_PER_CELL = 30 };
// A triangle has at least about so many unknowns, which bounds refinement before any solve.
enum { UNKNOWNS_PER_TRIANGLE = 8 };
// With more wavelengths across the domain, they are what exhausts the budget.
enum { MANY_WAVES = 20 };
// The time of a level grows about as this power of its unknowns.
static const double time_exponent = 1.5;
// An iterative solver works to this share of the tolerance, and its error may be so many times its
// residual.
static const double iteration_share = 1e-4, iteration_safety = 300;

struct hp_search {
  struct object object;
  struct job job;
  struct tolerance_task task;
  struct hp_mesh hp;
  struct jump jump; // the strongest inside a cell
  struct level *last;
  bool begun;
  bool blind;            // the budget cut the survey of the data short
  bool complete;         // the latest level can lack no mode
  double metal_exponent; // the least at a corner of a metal
};

// One run of a search.
struct descent {
  struct hp_search *search;
  int32_t wanted, stalls;
  struct watch watch;
  struct allowance allowance;
  double expected; // error of the next level, in units of the goal
  struct level *best;
  double best_error, best_loss_error;
  double start, mesh_seconds, level_seconds;
  const char *shortfall;
  bool inherited; // it began on the mesh of an earlier run
};

static void finalize(void *self) {
  struct hp_search *s = self;
  release(s->last);
  hp_mesh_release(&s->hp);
  release(s->job.setting);
  release(s->job.problem);
}

static void release_descent(struct descent *d) { release(d->best); }

m2d_status hp_search_create(const struct job *job, const struct tolerance_task *task,
                            struct hp_search **search) {
  NEW_OBJECT(job->context, *search, finalize);
  (*search)->job = *job;
  (*search)->task = *task;
  retain(job->problem);
  retain(job->setting);
  return M2D_OK;
}

// An error in the units of the error map, in which the tolerance is 1.
static double in_units(const struct hp_search *s, double error) {
  return pow(error / s->job.goal.tolerance, s->task.forced ? 2 : 1);
}

static double from_units(const struct hp_search *s, double units) {
  return s->job.goal.tolerance * (s->task.forced ? sqrt(units) : units);
}

static double worst_error(const m2d_result *result, const double *margins) {
  double worst = 0;
  for (int32_t k = 0; k < result->count; k++)
    if (!margins || margins[k] == 0) worst = fmax(worst, result->modes[k].error);
  return worst;
}

// Of the imaginary parts and derived quantities that miss their goals, or 0.
static double worst_loss_error(const m2d_result *result) {
  double worst = 0;
  for (const struct mode *mode = result->modes; mode < result->modes + result->count; mode++)
    worst = fmax(worst, missed_error(mode->loss, mode->derived));
  return worst;
}

static double most_unknowns(const struct hp_search *s) {
  if (s->jump.strength == 0 || s->job.goal.max_unknowns > 0) return job_max_unknowns(&s->job);
  return fmax(STRADDLE_UNKNOWNS, (double)UNKNOWNS_PER_CELL * s->job.problem->mesh->cell_count);
}

static double most_cells(const struct hp_search *s) {
  return most_unknowns(s) / UNKNOWNS_PER_TRIANGLE;
}

// The first level has about half the digits of the last, or fewer if the mesh is large.
static int32_t first_order(const struct hp_search *s) {
  const double cells = s->hp.triangles->cell_count, budget = most_unknowns(s);
  const double digits = log10(in_units(s, 1));
  int32_t order = (int32_t)fmin(fmax(1 + digits / 2, 3), HIGHEST_FIRST_ORDER);
  while (order > 3 && cells * order_unknowns(&s->hp, order) > CHEAP_UNKNOWNS) order--;
  if (cells * order_unknowns(&s->hp, order) > FAIR_UNKNOWNS) order = LOWEST_ORDER;
  while (order > 1 &&
         cells * order_unknowns(&s->hp, order) > budget / (order > LOWEST_ORDER ? 4 : 1))
    order--;
  return order;
}

// The innermost cells at a corner leave an error of their size to the power 2a, or a for a field.
static double needed_exponent(const struct hp_search *s) {
  return fmax(log(s->job.goal.tolerance) / log(s->task.depth) / (s->task.forced ? 1 : 2),
              CRITICAL_EXPONENT);
}

static m2d_status look_at_metals(struct hp_search *s) {
  struct survey survey;
  s->metal_exponent = HUGE_VAL;
  TRY(setting_survey(s->hp.setting, &survey));
  if (!survey.metal) return M2D_OK;
  return check_metal_corners(s->hp.setting, needed_exponent(s), &s->metal_exponent);
}

m2d_status hp_search_renew(struct hp_search *s) {
  if (!s->begun) return M2D_OK;
  TRY(hp_mesh_renew(&s->hp));
  return look_at_metals(s);
}

static m2d_status begin(struct hp_search *s) {
  struct hp_mesh *hp = &s->hp;
  s->begun = false;
  hp_mesh_release(hp);
  TRY(hp_mesh_init(hp, &s->job, &s->task));
  TRY(look_at_metals(s));
  TRY(follow_kinks(hp));
  TRY(mend_shapes(hp, most_cells(s)));
  TRY(survey_data(hp, most_cells(s), &s->jump, &s->blind));
  const int32_t order = first_order(s);
  for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
    hp->cells[c].order = order;
    hp->cells[c].inner_order = MAX_OF(order - 1, MIN_OF(order, 3));
    hp->cells[c].density = in_units(s, 1) / s->job.survey.area;
  }
  // An order gains about a digit on the layers.
  if (hp->triangles->cell_count * order_unknowns(hp, order) < most_unknowns(s) / 4)
    TRY(lay_first_layers(hp, pow(10, -order)));
  s->begun = true;
  return M2D_OK;
}

// The mesh is refined until it holds the waves, so a coarser one does not help against many.
static m2d_status refuse_size(const struct hp_search *s) {
  const struct job *job = &s->job;
  const double omega2 = s->task.forced ? creal(job->omega2) : job->request.target;
  const double waves = sqrt(fmax(omega2, 0) * job->survey.eps_max * job->survey.mu_max) *
                       job->survey.diameter / (2 * PI);
  if (waves > MANY_WAVES)
    return FAIL(job->context, M2D_ERROR_LIMIT,
                "%s %g puts %.3g wavelengths across the domain, too many for the budget of %.0f "
                "unknowns; it is omega^2 = (2 pi / wavelength)^2 in the mesh's unit, so check both "
                "its value and that unit",
                s->task.forced ? "the value" : "the target", omega2, waves, most_unknowns(s));
  return FAIL(
      job->context, M2D_ERROR_LIMIT,
      "even the lowest order exceeds the budget of %.0f unknowns; raise it or use a coarser mesh",
      most_unknowns(s));
}

static const char *budget_shortfall(const struct hp_search *s) {
  return s->jump.strength > 0 ? "the budget of unknowns ran out, because the data jump inside cells"
                              : "the budget of unknowns ran out";
}

// Leaves the level NULL if the budget forbids it.
static m2d_status prepare(struct descent *d, struct level **level) {
  struct hp_search *s = d->search;
  STOPWATCH(d->mesh_seconds);
  if (!d->watch.settled && s->hp.cells[0].order >= LOWEST_ORDER)
    TRY(resolve_unseen(&s->hp, d->watch.allowed, most_cells(s)));
  d->allowance.unknowns = most_unknowns(s);
  d->allowance.data_error = data_share * d->expected / pow(1 + d->stalls, 2);
  TRY(level_prepare(&s->hp, &d->allowance, level));
  if (hp_mesh_unknowns(&s->hp) > most_unknowns(s)) release_slot(level);
  return M2D_OK;
}

static m2d_status solve(struct descent *d, struct level *level) {
  const struct hp_search *s = d->search;
  m2d_context *context = s->job.context;
  level->wanted = d->wanted;
  level->job.request.count = MIN_OF(d->wanted + d->watch.guards, M2D_MAX_MODES);
  level->expected = fmax(from_units(s, d->expected), aim_share * s->job.goal.tolerance);
  level->frontier = d->watch.frontier;
  level->foreseen = s->complete;
  NEW(arena_of(level), level->margins, level->job.request.count);
  context->iteration_tolerance = iteration_share * s->job.goal.tolerance;
  context->iteration_residual = 0;
  const m2d_status status = s->task.solve(s->task.user, level);
  context->iteration_tolerance = 0;
  TRY(status);
  level->solver_error = iteration_safety * context->iteration_residual;
  if (!level->premature) result_set_uncut(level->result, s->hp.graded);
  return M2D_OK;
}

static bool meets_goals(const struct level *level) {
  for (int32_t k = 0; k < level->result->count; k++)
    if (!(level->result->modes[k].error <= mode_goal(level, k))) return false;
  return worst_loss_error(level->result) == 0;
}

// Among levels that meet the tolerance, the other goals decide.
static bool is_better(const struct level *level, const struct level *other) {
  const double error = worst_error(level->result, level->margins);
  const double other_error = worst_error(other->result, other->margins);
  if (worst_loss_error(other->result) > 0 && fmax(error, other_error) <= level->job.goal.tolerance)
    return worst_loss_error(level->result) <= worst_loss_error(other->result);
  return error <= other_error;
}

// The error of a level that may lack a mode is unknown.
static m2d_status review(struct descent *d, struct level *level, bool *complete) {
  struct hp_search *s = d->search;
  const double seen = worst_error(level->result, level->margins);
  *complete = watch_read(&d->watch, &s->task, level, d->wanted) && !s->blind &&
              s->metal_exponent >= CRITICAL_EXPONENT;
  if (*complete && !d->watch.settled) TRY(unseen_are_resolved(&s->hp, d->watch.allowed, complete));
  if (*complete && s->task.guarded) watch_settle(&d->watch, level, d->wanted);
  s->complete = *complete;
  for (int32_t k = 0; k < level->result->count; k++)
    level->result->modes[k].error =
        fmax(level->result->modes[k].error, *complete ? d->watch.intrusion : HUGE_VAL);
  const double loss_error = worst_loss_error(level->result);
  const bool gained = seen < least_gain * d->best_error ||
                      (loss_error > 0 && loss_error < least_gain * d->best_loss_error);
  d->stalls = gained ? 0 : d->stalls + 1;
  if (loss_error > 0) d->best_loss_error = fmin(d->best_loss_error, loss_error);
  if (!d->best || meets_goals(level) || is_better(level, d->best)) {
    release(d->best);
    d->best = retain(level);
  }
  d->best_error = fmin(d->best_error, seen);
  return M2D_OK;
}

// The unknowns that the next level can have in the time that is left.
static m2d_status unknowns_in_time(const struct descent *d, double *unknowns) {
  const struct hp_search *s = d->search;
  double seconds[2] = {wall_seconds() - d->start, d->level_seconds};
  *unknowns = HUGE_VAL;
  if (s->job.goal.max_seconds == 0) return M2D_OK;
  TRY(parallel_max(s->job.context, 2, seconds));
  const double levels = fmax(s->job.goal.max_seconds - seconds[0], 0) / seconds[1];
  *unknowns = hp_mesh_unknowns(&s->hp) * pow(levels, 1 / time_exponent);
  return M2D_OK;
}

// Plans the next level, or gives the reason why there is none.
static m2d_status look_ahead(struct descent *d, const struct error_map *map, bool complete) {
  struct hp_search *s = d->search;
  STOPWATCH(d->mesh_seconds);
  const double tolerance = s->job.goal.tolerance;
  const double room = fmax(tolerance - map->floor, map->floor / 4);
  double timely = 0;
  bool cramped = false;
  TRY(unknowns_in_time(d, &timely));
  if (s->metal_exponent < CRITICAL_EXPONENT)
    d->shortfall = "the problem has no solution at a corner of a metal; round that corner";
  else if (s->metal_exponent < needed_exponent(s) && map->floor > tolerance)
    d->shortfall = "the field is too singular at a corner of a metal; round that corner";
  else if (s->blind)
    d->shortfall = "the budget of unknowns ran out before the data were resolved";
  else if (complete && map->floor > 0.8 * tolerance && d->best_error < 1.5 * map->floor)
    d->shortfall = "rounding, or the accuracy of the geometry, allows no more";
  else if (d->stalls >= (s->jump.strength > 0 ? 1 : MOST_STALLS))
    d->shortfall = "the error stopped falling; data that jump inside cells can cause this";
  else
    TRY(plan_level(&s->hp, map, ldexp(aim_share, -d->stalls) * in_units(s, room),
                   fmin(timely, most_unknowns(s)), &d->expected, &cramped));
  if (cramped)
    d->shortfall = timely < most_unknowns(s) ? "the time budget ran out" : budget_shortfall(s);
  d->allowance.square = map->square;
  d->allowance.detuning = s->last->detuning;
  return M2D_OK;
}

static m2d_status start_afresh(struct descent *d) {
  struct hp_search *s = d->search;
  STOPWATCH(d->mesh_seconds);
  d->inherited = s->complete = false;
  d->expected = in_units(s, s->task.forced ? sqrt(first_error) : first_error);
  return begin(s);
}

// For a level that has no result yet.
static m2d_status check_time(struct descent *d) {
  const struct job *job = &d->search->job;
  double seconds = wall_seconds() - d->start;
  if (job->goal.max_seconds == 0) return M2D_OK;
  TRY(parallel_max(job->context, 1, &seconds));
  if (seconds < job->goal.max_seconds) return M2D_OK;
  d->shortfall = "the time budget ran out";
  return d->best ? M2D_OK
                 : FAIL(job->context, M2D_ERROR_LIMIT,
                        "the time budget ran out before the modes were found; give a target near "
                        "them, or ask for fewer");
}

static m2d_status advance(struct descent *d, bool *done) {
  struct hp_search *s = d->search;
  const double start = wall_seconds();
  SCRATCH(scratch, s->job.context);
  AUTO struct level *level = NULL;
  struct error_map map;
  bool complete = false;
  release_slot(&s->last);
  TRY(prepare(d, &level));
  // The last plan of an earlier run may have outgrown the budget.
  if (!level && !d->best) return d->inherited ? start_afresh(d) : refuse_size(s);
  if (!level) d->shortfall = budget_shortfall(s);
  if (!level) return M2D_OK;
  TRY(solve(d, level));
  if (level->premature) return check_time(d);
  TRY(estimate_level(&s->hp, level, &scratch, &map));
  TRY(review(d, level, &complete));
  s->last = retain(level);
  d->level_seconds = wall_seconds() - start;
  *done = meets_goals(level);
  return *done ? M2D_OK : look_ahead(d, &map, complete);
}

static m2d_status give_warnings(const struct hp_search *s) {
  if (s->jump.strength > 0)
    warn(s->job.context,
         "a material or the source jumps inside a cell near (%g, %g), so the error falls slowly "
         "and its estimate is rough; make the mesh follow the jump",
         s->jump.x[0], s->jump.x[1]);
  return warn_of_facets(s->job.setting);
}

m2d_status hp_search_run(struct hp_search *s, int32_t count, struct level **best) {
  struct descent d __attribute__((cleanup(release_descent))) = {.search = s,
                                                                .wanted = count,
                                                                .watch = watch_begin(&s->task),
                                                                .allowance.detuning = 1,
                                                                .expected = aim_share,
                                                                .inherited = true,
                                                                .best_error = HUGE_VAL,
                                                                .best_loss_error = HUGE_VAL,
                                                                .start = wall_seconds()};
  const bool first = !s->begun;
  if (first) TRY(start_afresh(&d));
  for (bool done = false; !done && !d.shortfall;) TRY(advance(&d, &done));
  if (first) TRY(give_warnings(s));
  m2d_result *result = d.best->result;
  result->seconds[M2D_PHASE_MESH] = d.mesh_seconds;
  result->tolerance = s->job.goal.tolerance;
  if (worst_error(result, d.best->margins) > result->tolerance || worst_loss_error(result) > 0)
    result->shortfall = d.shortfall;
  *best = retain(d.best);
  return M2D_OK;
}

bool hp_search_is_at(const struct hp_search *s, const struct level *level) {
  return s->last == level;
}

m2d_status hp_search_judge(const struct hp_search *s, const struct level *level) {
  SCRATCH(scratch, s->job.context);
  struct error_map map;
  return estimate_level(&s->hp, level, &scratch, &map);
}

m2d_status tolerance_status(m2d_status status, m2d_result *const *result) {
  if (status != M2D_OK || !(*result)->shortfall) return status;
  const double error = worst_error(*result, NULL);
  bool loss_met = true;
  for (int32_t k = 0; k < (*result)->count; k++)
    loss_met &= loss_meets_goal((*result)->modes[k].loss);
  if (error <= (*result)->tolerance)
    return FAIL(context_of(*result), M2D_ERROR_ACCURACY,
                "the tolerance %g was reached, but not %s: %s", (*result)->tolerance,
                loss_met ? "by what is derived from the modes" : "that for the imaginary part",
                (*result)->shortfall);
  if (isinf(error))
    return FAIL(context_of(*result), M2D_ERROR_ACCURACY,
                "the tolerance %g was not reached, and the error is unknown: %s",
                (*result)->tolerance, (*result)->shortfall);
  return FAIL(context_of(*result), M2D_ERROR_ACCURACY,
              "the tolerance %g was not reached: %s; the estimated error is %.1e",
              (*result)->tolerance, (*result)->shortfall, error);
}
