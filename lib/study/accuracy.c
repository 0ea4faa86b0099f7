#include "study/accuracy.h"

#include "core/select.h"
#include "hp/tolerance.h"
#include "study/profile.h"

#include <float.h>

// The eigensolver's residual, as a share of a level's expected error, and its bounds.
static const double residual_share = 0.04, least_residual = 1e-13, most_residual = 1e-5;
// The next level's lowest eigenvalue lies within so many times the expected error of this one's.
static const double drift = 10;

struct cavity_task {
  const struct method_kind *kind;
  double complex omega2; // the highest that matters
  // Of the last level: its lowest and its last wanted eigenvalue, its highest, and its error.
  double lowest, last, highest, error;
  m2d_result *result;
};

static void release_task(struct cavity_task *t) { release(t->result); }

static double distance_to_target(const void *user, int32_t mode) {
  const struct level *level = user;
  return fabs(creal(level->result->modes[mode].omega2) - fmax(level->job.request.target, 0));
}

// The modes nearest the target are wanted. A guard's margin is how much further away it lies.
static void find_margins(struct level *level, double *last) {
  const m2d_result *result = level->result;
  int32_t first = 0;
  const double reach = nearest_run(result->count, level->wanted, distance_to_target, level, &first);
  const int32_t end = first + MIN_OF(level->wanted, result->count);
  *last = creal(result->modes[end - 1].omega2);
  for (int32_t k = 0; k < result->count; k++) {
    const double value = creal(result->modes[k].omega2);
    if (k < first || k >= end)
      level->margins[k] =
          fmax((distance_to_target(level, k) - reach) / fmax(value, *last), DBL_MIN);
  }
}

// A shift just below a cluster tells its modes apart far sooner than one below zero.
static void give_hints(const struct cavity_task *t, struct level *level) {
  struct spectrum_request *request = &level->job.request;
  request->hints.accuracy =
      fmin(fmax(residual_share * level->expected, least_residual), most_residual);
  request->hints.guards = request->count - level->wanted;
  level->exhausted = request->hints.accuracy == least_residual;
  if (request->target > 0 || !level->foreseen) return;
  if (level->frontier > 0 && level->frontier < 1)
    request->hints.frontier = t->last / (1 - level->frontier);
  const double below = t->lowest * (1 - drift * t->error) - (t->highest - t->lowest);
  if (below > t->lowest / 2) request->below = below;
}

// The unknown functions of the last level's lowest modes.
static m2d_status list_models(const m2d_result *last, int32_t count, struct field_list **models) {
  TRY(field_list_create(context_of(last), MIN_OF(count, last->count), models));
  for (int32_t k = 0; k < (*models)->count; k++) {
    m2d_field *const *carriers = last->modes[k].carriers;
    (*models)->items[k] =
        retain(carriers[carriers[CARRIER_EDGES] ? CARRIER_EDGES : CARRIER_MAGNETIC]);
  }
  return M2D_OK;
}

static m2d_status solve_modes(void *user, struct level *level) {
  struct cavity_task *t = user;
  AUTO struct field_list *models = NULL;
  give_hints(t, level);
  struct job job = level->job;
  if (job.request.hints.frontier > 0) TRY(list_models(t->result, job.request.count, &models));
  job.request.models = models;
  release_slot(&t->result);
  TRY(t->kind->eigen(&job, &level->result));
  const m2d_result *result = t->result = retain(level->result);
  find_margins(level, &t->last);
  t->lowest = creal(result->modes[0].omega2);
  t->highest = creal(result->modes[result->count - 1].omega2);
  t->error = level->expected;
  t->omega2 = fmax(t->last, 2 * level->job.request.target - t->lowest);
  return M2D_OK;
}

static m2d_status solve_forced(void *user, struct level *level) {
  const struct cavity_task *t = user;
  level->job.detuning = &level->detuning;
  TRY(t->kind->source(&level->job, &level->result));
  level->result->modes[0].omega2 = level->job.omega2;
  return M2D_OK;
}

// A wave vector q has (z x q) . eps^-1 (z x q) = omega^2 mu.
m2d_status cavity_wave(double complex omega2, const struct setting *s, int32_t cell,
                       struct local_wave *wave) {
  const bool tensor = s->medium.eps->components == 3;
  sample eps, mu;
  TRY(field_at_centre(s->medium.eps, s->mesh, cell, eps));
  TRY(field_at_centre(s->medium.mu_z, s->mesh, cell, mu));
  const double complex factor = omega2 * mu[0], xx = factor * eps[0],
                       yy = factor * eps[tensor ? 2 : 0];
  const struct metric along = {
      .xx = fmax(creal(xx), 0),
      .xy = tensor && creal(xx) > 0 && creal(yy) > 0 ? creal(factor * eps[1]) : 0,
      .yy = fmax(creal(yy), 0)};
  *wave = (struct local_wave){.phase = metric_turned(along),
                              .stakes = 1,
                              .decay = fmax(fabs(cimag(csqrt(xx))), fabs(cimag(csqrt(yy))))};
  return M2D_OK;
}

static m2d_status find_wave(const void *user, const struct setting *s, int32_t cell,
                            struct local_wave *wave) {
  return cavity_wave(((const struct cavity_task *)user)->omega2, s, cell, wave);
}

m2d_status tolerance_solve_job(const struct job *job, const struct method_kind *kind,
                               m2d_result **result) {
  const bool eigen = job->study == STUDY_CAVITY;
  const struct hp_traits *traits = kind->to_tolerance;
  struct cavity_task cavity
      __attribute__((cleanup(release_task))) = {.kind = kind, .omega2 = job->omega2};
  if (eigen)
    cavity.omega2 =
        fmax(job->request.target, 0) + weyl_eigenvalue(&job->survey, job->request.count);
  const struct tolerance_task task = {
      .solve = eigen ? solve_modes : solve_forced,
      .profile = eigen ? profile_cavity_mode : profile_forced_field,
      .wave = find_wave,
      .user = &cavity,
      .skins = !eigen,
      .forced = !eigen,
      .interior = !eigen || job->request.target > 0,
      .guarded = eigen,
      .tapers = traits->tapers,
      .depth = traits->depth,
      .density = eigen ? traits->mode_density : traits->source_density,
  };
  AUTO struct hp_search *search = NULL;
  AUTO struct level *best = NULL;
  TRY(hp_search_create(job, &task, &search));
  TRY(hp_search_run(search, eigen ? job->request.count : 1, &best));
  for (int32_t k = best->result->count - 1; k >= 0; k--)
    if (best->margins[k] > 0) result_remove_mode(best->result, k);
  *result = retain(best->result);
  return M2D_OK;
}
