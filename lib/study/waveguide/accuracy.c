#include "study/waveguide/accuracy.h"

#include "study/line/currents.h"
#include "study/line/mixing.h"
#include "study/line/terminals.h"
#include "study/waveguide/profile.h"

#include <float.h>

// The eigensolver may cause this share of a level's expected error. Its residual has these bounds.
static const double residual_share = 0.1, least_residual = 1e-13, most_residual = 1e-4;
// The next level's first mode lies within so many times the expected error of this one's.
static const double drift = 10;
// Modes further apart than this, relative to beta^2, are never taken for copies, but those of
// lines.
static const double widest_blur = 2e-6;
// A line's goal is tightened by at most this factor where its modes mix.
static const double most_mixing = 100;
// The mode that mixes most may have weak currents too.
static const double mixing_safety = 1.5;
// Where loss outweighs L or C, it is tightened down to this share.
static const double least_reactive_share = 0.03;
// Cells may be this small, since the curl-free part of a field has unknowns of its own.
static const double depth = 1e-30;
// Unknowns per triangle and squared order: an edge function and a scalar.
static const double density = 1.5;

static void finalize(void *self) {
  struct guide_search *s = self;
  course_clear(&s->course);
  release(s->modes);
  release(s->guide);
  release(s->search);
}

// The search sees a result with the bare transverse fields. Only the last level is described.
static m2d_status wrap_modes(struct mode_list *list, int32_t count, struct level *level) {
  level->solution = retain(list);
  TRY(result_create(list->setting->mesh, count, list->unknowns, &level->result));
  for (int32_t i = 0; i < count; i++)
    level->result->modes[i] = (struct mode){.omega2 = list->k * list->k,
                                            .field = retain(list->modes[i].e),
                                            .loss = list->modes[i].loss};
  return M2D_OK;
}

// As k falls, beta^2 falls at least like k^2.
static double first_mode_bound(const struct guide_search *s) {
  const struct mode_list *list = s->modes;
  const double beta2 = creal(list->modes[0].beta2) + drift * s->error * error_scale(list, 0);
  if (s->k <= list->k) return beta2 * pow(s->k / list->k, 2);
  return beta2 + (s->k * s->k - list->k * list->k) * STEEPEST_DISPERSION *
                     pow(s->materials.largest_index, 2);
}

static struct guide_request request_for(const struct guide_search *s, const struct level *level) {
  struct guide_request r = {.k = s->k, .count = level->job.request.count, .frontier = NAN};
  double gain = 1; // from the relative residual to the error
  r.hints.guards = r.count - level->wanted;
  r.apart = true;
  if (s->modes) {
    const struct mode_list *list = s->modes;
    r.above = level->foreseen ? first_mode_bound(s) : 0;
    r.spread = creal(list->modes[0].beta2 - list->modes[MIN_OF(r.count, list->count) - 1].beta2) +
               drift * s->error * error_scale(list, 0);
    for (int32_t i = 0; i < MIN_OF(level->wanted, list->count); i++)
      gain = fmax(gain, cabs(list->modes[i].shift - list->modes[i].beta2) / error_scale(list, i));
    if (level->frontier > 0) r.frontier = s->last - level->frontier * s->unit;
  }
  r.hints.accuracy =
      fmin(fmax(residual_share * s->tightness * level->expected / gain / EIGENVALUE_CONDITION,
                least_residual),
           most_residual);
  return r;
}

// beta^2 turns from the real axis by the loss angles of L and of C together, so its cosine bounds
// the share of either in its impedance.
static double reactive_share(double complex beta2) {
  return cimag(beta2) == 0 ? 1 : fmax(creal(beta2) / cabs(beta2), least_reactive_share);
}

// The tolerance covers what was asked for. The impedances by a voltage have two errors in them.
static m2d_status choose_derived(const struct mode_list *list, const struct level *level) {
  const struct lines *lines = &setting_plain(list->setting)->lines;
  const bool path = lines->path.count > 0, any = path || has_lines(list->setting, list->conductors);
  const double tolerance = level->job.goal.tolerance;
  const double goal = path || lines->asked ? tolerance / (1 + path) : 0;
  const int32_t count = level->result->count, inner = list->conductors->inner;
  SCRATCH(scratch, context_of(list));
  double complex *currents = NULL;
  NEW(&scratch, currents, (int64_t)count * inner);
  if (lines->asked && inner > 1) TRY(modes_currents(list, count, list->modes, currents));
  for (int32_t i = 0; any && i < count; i++) {
    struct derived *derived = level->result->modes[i].derived;
    if (level->margins[i] > 0) continue;
    const struct mixing mixing =
        mode_mixing(list, count, list->modes, currents, i, tolerance / most_mixing, tolerance);
    const double gain = 1 + mixing_safety * fmax(mixing.currents, path * mixing.angle);
    const double share_of_lc = lines->asked ? reactive_share(list->modes[i].beta2) : 1;
    derived[OF_IMPEDANCE] = (struct derived){
        .estimated = true, .goal = goal * share_of_lc / (gain < most_mixing ? gain : 1)};
    derived[OF_VOLTAGE] = (struct derived){.estimated = path, .linear = true, .goal = path * goal};
    if (!lines->asked || !list->is_complex || list->modes[i].loss.absent) continue;
    const double share = goal_for_loss(&level->job.goal), loss = list->modes[i].loss.size;
    derived[OF_PHASE] = (struct derived){.estimated = true, .goal = share < 1 ? share * loss : 0};
  }
  return M2D_OK;
}

// A guard's margin is how much further it lies from what is wanted than the last wanted mode.
static void find_margins(struct guide_search *s, struct level *level, int32_t count) {
  struct mode_list *list = s->modes;
  int32_t first = 0;
  const double reach = select_nearest(list, s->selection, count, level->wanted, &first);
  s->last = creal(list->modes[first + level->wanted - 1].beta2);
  s->unit = 0;
  for (int32_t i = first + level->wanted - 1; i < count; i++)
    s->unit = fmax(s->unit, error_scale(list, i));
  for (int32_t i = 0; i < count; i++) {
    if (i >= first && i < first + level->wanted) continue;
    const double target = s->selection->target;
    list->modes[i].unit = s->unit;
    level->margins[i] = target > 0 ? (distance_to_target(list, i, target) - reach) /
                                         fmax(target, sqrt(cabs(list->modes[i].beta2)) / list->k)
                                   : (s->last - creal(list->modes[i].beta2)) / s->unit;
    list->modes[i].margin = level->margins[i] = fmax(level->margins[i], DBL_MIN);
  }
}

static m2d_status solve_complex_level(struct guide_search *s, struct level *level) {
  const struct complex_request request = {.k = s->k,
                                          .count = level->wanted,
                                          .least = MIN_OF(s->least, level->wanted),
                                          .selection = s->selection,
                                          .models = s->modes,
                                          .level = level};
  struct mode_list *list = NULL;
  TRY(guide_solve_complex(s->guide, &request, &s->course, &list));
  release(s->modes);
  s->modes = list;
  if (level->premature) return M2D_OK;
  TRY(wrap_modes(list, list->count, level));
  NEW(arena_of(level), level->margins, list->count);
  level->lossy = true;
  s->unit = 0;
  for (int32_t i = 0; i < list->count; i++) {
    level->margins[i] = list->modes[i].margin / error_scale(list, i);
    s->unit = fmax(s->unit, error_scale(list, i));
  }
  s->last = creal(list->modes[list->count - 1].beta2);
  TRY(choose_derived(list, level));
  course_note_level(&s->course, level, s->unit);
  return M2D_OK;
}

static m2d_status solve_level(void *user, struct level *level) {
  struct guide_search *s = user;
  if (s->guide) guide_drop_matrices(s->guide);
  release_slot(&s->guide);
  TRY(guide_create(level->job.setting, level->job.family, level->job.order, &s->guide));
  s->materials = s->guide->materials;
  if (guide_is_complex(s->guide)) return solve_complex_level(s, level);
  if (s->modes && s->modes->is_complex) release_slot(&s->modes);
  struct guide_request request = request_for(s, level);
  level->exhausted = request.hints.accuracy == least_residual;
  request.count = MAX_OF(MIN_OF(request.count, s->guide->mode_count), level->wanted);
  request.hints.guards = request.count - level->wanted;
  AUTO struct mode_list *models = s->modes;
  s->modes = NULL;
  request.models = models;
  TRY(guide_select(s->guide, s->selection, request, &s->modes));
  s->error = level->expected;
  TRY(wrap_modes(s->modes, request.count, level));
  find_margins(s, level, request.count);
  TRY(choose_derived(s->modes, level));
  double goal = level->job.goal.tolerance;
  for (int32_t i = 0; i < request.count; i++)
    goal = tightest_goal(level->result->modes[i].derived, goal);
  s->tightness = goal / level->job.goal.tolerance;
  return M2D_OK;
}

// Across the guide a mode has the squared wave number k^2 eps mu - beta^2. Before the first solve
// it oscillates like the cavity mode of its number, however short the wavelength is.
static m2d_status find_wave(const void *user, const struct setting *setting, int32_t cell,
                            struct local_wave *wave) {
  const struct guide_search *s = user;
  struct guide_medium m;
  bool inside = true;
  TRY(guide_medium_at(setting, cell, &m));
  TRY(selection_holds_cell(s->selection, setting->mesh, cell, &inside));
  const double k2 = s->k * s->k, target = s->selection->target;
  const bool known = s->modes && s->modes->k == s->k;
  const double beta2 = known ? s->last : k2 * target * target;
  const double complex own = k2 * m.eps_high * m.mu * m.phase;
  const double per_arc = m.mu_z / m.mu; // 1 / h^2
  double across = fmax(creal(own) - beta2, 0) * fmax(m.eps_z / m.eps_low, per_arc);
  if (target == 0 && !known) across = s->modes ? 0 : fmax(s->transverse, s->course.resolved);
  const bool is_complex =
      s->materials.lossy || s->materials.metal || s->materials.finite || setting->walls.open;
  const double unit = known ? s->unit : fmax(across, DBL_MIN);
  const double stakes =
      is_complex ? zone_stakes(across, 4 * PI / s->materials.area) : across / unit;
  *wave = (struct local_wave){.phase = isotropic(inside && !is_metallic(m.phase) ? across : 0),
                              .stakes = fmax(stakes, DBL_MIN),
                              .decay =
                                  is_metallic(m.phase) ? creal(csqrt((beta2 - own) * per_arc)) : 0};
  return M2D_OK;
}

static m2d_status find_outer_waves(const void *user, const struct setting *setting,
                                   struct layer_request *request) {
  const struct guide_search *s = user;
  request->deep = s->course.deep && !s->modes;
  return guide_outer_waves(setting, &s->materials, s->k, s->modes, s->selection->target,
                           s->course.resolved, request);
}

m2d_status guide_search_create(const struct job *job, const struct selection *selection,
                               struct guide_search **out) {
  AUTO struct guide_search *s = NULL;
  NEW_OBJECT(job->context, s, finalize);
  s->selection = selection;
  s->tightness = 1;
  s->transverse = 4 * PI * job->request.count / job->survey.area; // Weyl's law
  s->least = job->request.count;
  s->open = job->setting->walls.open != NULL;
  s->course.trail.arena.context = job->context;
  TRY(guide_survey(job->setting, 1, &s->materials));
  const struct tolerance_task task = {.solve = solve_level,
                                      .profile = profile_guided_mode,
                                      .wave = find_wave,
                                      .user = s,
                                      .outer_waves = find_outer_waves,
                                      .skins = s->materials.metal || s->materials.skins,
                                      .interior = selection->target > 0 || job->setting->walls.open,
                                      .guarded = selection->region_count == 0,
                                      .axial = true,
                                      .tapers = true,
                                      .depth = depth,
                                      .density = density};
  TRY(hp_search_create(job, &task, &s->search));
  *out = retain(s);
  return M2D_OK;
}

void blur_mode(struct mode_list *list, int32_t index, double error) {
  struct guided_mode *mode = &list->modes[index];
  const bool of_lines = setting_plain(list->setting)->lines.asked && isfinite(error);
  mode->blur =
      fmin(error * error_scale(list, index), of_lines ? HUGE_VAL : widest_blur * cabs(mode->beta2));
}

// The wanted modes of the last wavelength, moved to lie around the target.
static m2d_status lay_trail(struct guide_search *s, int32_t count) {
  const struct mode_list *last = s->modes;
  struct trail *trail = &s->course.trail;
  double complex mean = 0;
  trail_clear(trail);
  s->course.walked = false;
  if (s->open) s->course.resolved = first_resolution(&s->materials, count);
  if (!last || !last->is_complex || s->selection->target == 0) return M2D_OK;
  for (int32_t i = 0; i < last->count; i++) mean += mode_beta(last, i) / last->k / last->count;
  for (int32_t i = 0; i < last->count; i++) {
    const double complex index = mode_beta(last, i) / last->k + s->selection->target - creal(mean);
    TRY(trail_add(trail, -s->k * s->k * index * index, last->modes[i].room));
  }
  s->course.guessed = true;
  return M2D_OK;
}

static void adopt_estimates(const m2d_result *result, struct mode_list *list) {
  for (int32_t i = 0; i < result->count; i++) {
    blur_mode(list, i, result->modes[i].error);
    list->modes[i].loss = result->modes[i].loss;
    memcpy(list->modes[i].derived, result->modes[i].derived, sizeof result->modes[i].derived);
  }
}

m2d_status guide_search_run(struct guide_search *s, double k, int32_t count, struct level **best) {
  s->k = k;
  TRY(lay_trail(s, count));
  TRY(hp_search_run(s->search, count, best));
  adopt_estimates((*best)->result, (*best)->solution);
  return M2D_OK;
}

m2d_status guide_search_renew(struct guide_search *s) { return hp_search_renew(s->search); }

static void release_copy(struct level *level) {
  release(level->result);
  release(level->solution);
}

m2d_status guide_search_judge(const struct guide_search *s, const struct level *last,
                              struct mode_list *modes, double *errors) {
  SCRATCH(scratch, context_of(s));
  struct level level __attribute__((cleanup(release_copy))) = {
      .job = last->job, .roughness = last->roughness, .detuning = 1, .lossy = modes->is_complex};
  NEW(&scratch, level.margins, modes->count);
  TRY(wrap_modes(modes, modes->count, &level));
  level.job.setting = modes->setting;
  TRY(choose_derived(modes, &level));
  TRY(hp_search_judge(s->search, &level));
  adopt_estimates(level.result, modes);
  for (int32_t i = 0; i < modes->count; i++) errors[i] = level.result->modes[i].error;
  return M2D_OK;
}
