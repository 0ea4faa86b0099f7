#include "study/wave/resonances.h"

#include "field/expression.h"
#include "field/rebase.h"
#include "hp/tolerance.h"
#include "maxwell/absorption.h"
#include "problem/conduction.h"
#include "problem/tuned.h"
#include "singular/regularity.h"
#include "study/accuracy.h"
#include "study/course.h"
#include "study/wave/retune.h"
#include "study/wave/scalar.h"
#include "system/start.h"

#include <float.h>

// A constant has an eigenvalue within so many residuals of 0, or this share of the lowest.
static const double null_residuals = 30, null_share = 1e-9;
// Beside a dielectric, a conductor has modes that only diffuse: Re omega^2 is below this share of
// |omega^2|, or Q below 0.6.
static const double diffusive = 0.17;
// A search along the real axis would find only some of the open resonances with a lower Q.
static const double least_q = 2;
// A mode of low Q grows across the window, and with it what the layer reflects. So until the modes
// are known, that is made for so many times their omega^2.
static const double blind_margin = 6;
// The first mesh of a walk resolves so many modes of the window per wanted one, and the walk ends
// after so many and that many more.
enum { FIRST_PER_MODE = 2, MOST_PER_MODE = 20, MOST_EXTRA = 60 };
// Modes are chosen with the conductors at one frequency. That is renewed if it may displace the
// last of them by more than this share. Taking each to its own may cause the second share of an
// error.
static const double most_displacement = 5e-3, retuning_share = 0.02;
enum { MOST_FREQUENCIES = 4 };
// The rounding error of an eigenvalue, relative to it.
static const double rounding = 200 * DBL_EPSILON;

struct resonator {
  const struct job *job;
  bool conductors;      // some cells are metallic
  double complex omega; // at which conductors are taken while modes are chosen; 0 without any
  struct course course;
  struct scalar_forms *forms;   // of the present mesh
  struct complex_pencil pencil; // of those
  struct complex_modes *modes;  // of the last, or NULL
};

static void release_resonator(struct resonator *r) {
  release(r->modes);
  release(r->forms);
  course_clear(&r->course);
}

static m2d_status shifted(void *user, double complex *centre, m2d_form **form) {
  const struct resonator *r = user;
  return form_combine(r->forms->stiffness, -*centre, r->forms->mass, form);
}

static m2d_status start(void *user, const struct layout *layout, int32_t run, struct vector *load) {
  const struct resonator *r = user;
  SCRATCH(scratch, context_of(layout));
  AUTO m2d_field *mixture = NULL;
  m2d_field **functions = NULL;
  NEW(&scratch, functions, r->modes->count);
  for (int32_t k = 0; k < r->modes->count; k++) functions[k] = r->modes->items[k].blocks->items[0];
  TRY(start_mixture(r->modes->count, functions, run, false, &mixture));
  return start_add_load(layout, r->forms->mass, 1, r->forms->setting->medium.mu_z, mixture, load);
}

// With the norm (mu xi, xi), a change of the medium moves z by
// -((change of eps) flux, flux) - z ((change of mu) xi, xi), over that norm.
static m2d_status judge(void *user, struct complex_mode *mode) {
  const struct resonator *r = user;
  const struct setting *s = r->forms->setting;
  m2d_field *xi = mode->blocks->items[0];
  AUTO m2d_field *flux = NULL;
  struct moments whole, walls = {0};
  mode->kept =
      cabs(mode->z) > null_residuals * mode->residual + null_share * r->job->survey.scale &&
      (!(r->conductors || s->walls.surface || setting_layer(s)) ||
       creal(mode->z) > diffusive * cabs(mode->z));
  if (setting_layer(s) && cimag(r->job->target) == 0)
    mode->kept &= creal(csqrt(mode->z)) > 2 * least_q * fabs(cimag(csqrt(mode->z)));
  if (!mode->kept) return M2D_OK;
  const double complex omega = setting_plain(s)->conduction.omega;
  TRY(scalar_flux(s, xi, &flux));
  struct mode_parts parts = scalar_parts(s, xi, needs_quotient(mode) ? flux : NULL);
  TRY(mode_moments(&parts, &s->medium, 0, &whole));
  if (s->walls.surface) TRY(wall_moments(&parts, &s->medium, &walls));
  mode->norm = whole.plain[OF_MU_Z] - walls.plain[OF_MU_Z];
  if (needs_quotient(mode))
    mode->quotient = (whole.plain[OF_EPS] - omega * omega * walls.plain[OF_MU_Z]) / mode->norm;
  mode->conditioning = (whole.sizes[OF_MU_Z] - walls.sizes[OF_MU_Z]) / cabs(mode->norm);
  if (!setting_layer(s)) return M2D_OK;
  parts.fields[OF_EPS] = flux;
  return judge_by_layer(
      &parts,
      (double complex[MATERIALS]){[OF_EPS] = -1 / mode->norm, [OF_MU_Z] = -mode->z / mode->norm},
      mode);
}

static struct quest quest_for(const struct resonator *r) {
  const struct job *job = r->job;
  const bool crowded = job->setting->walls.open || r->conductors;
  return (struct quest){
      .count = job->request.count,
      .ranking = BY_DISTANCE,
      .target = job->target,
      .start = job->target != 0 ? BESIDE_TARGET * job->target : -job->survey.scale,
      .spacing = weyl_eigenvalue(&job->survey, 1),
      .crowded = crowded,
      .walks = crowded,
      .cone = job->setting->walls.open ? tan(2 * atan(0.5 / least_q)) : 0,
      .finest = job->survey.scale,
      .limit = cabs(job->target) +
               weyl_eigenvalue(&job->survey, MOST_PER_MODE * job->request.count + MOST_EXTRA)};
}

static m2d_status require_count(const struct resonator *r, int32_t found) {
  const struct job *job = r->job;
  if (found >= job->request.count) return M2D_OK;
  if (!job->setting->walls.open)
    return FAIL(
        job->context, M2D_ERROR_LIMIT,
        "the discrete problem has only %d modes, not %d; refine the mesh or raise the order", found,
        job->request.count);
  return FAIL(job->context, M2D_ERROR_NOT_FOUND,
              "%d resonance%s found%s, not %d; the rest have a Q below 2 or lie elsewhere, so ask "
              "for fewer or give %s target",
              found, found == 1 ? " was" : "s were", job->target != 0 ? " near the target" : "",
              job->request.count, job->target != 0 ? "a nearer" : "a");
}

static struct complex_pencil pencil_of(struct resonator *r, const struct quest *quest) {
  return (struct complex_pencil){.mass = r->forms->mass,
                                 .rank = form_unknowns(r->forms->mass),
                                 .scale = quest->spacing,
                                 .has_rows = quest->walks,
                                 .user = r,
                                 .shifted = shifted,
                                 .judge = judge,
                                 .start = r->modes ? start : NULL};
}

static m2d_status tune(void *user, double complex omega) {
  struct resonator *r = user;
  const struct quest quest = quest_for(r);
  TRY(scalar_forms_tune(r->forms, omega));
  r->pencil = pencil_of(r, &quest);
  return M2D_OK;
}

static m2d_status choose_modes(struct resonator *r, struct level *level) {
  const struct quest quest = quest_for(r);
  struct complex_modes *found = NULL;
  if (r->omega != 0) TRY(scalar_forms_tune(r->forms, r->omega));
  r->pencil = pencil_of(r, &quest);
  TRY(level ? course_solve_level(&r->course, &r->pencil, quest, level, &found)
            : course_solve(&r->course, &r->pencil, quest, &found));
  release(r->modes);
  r->modes = found;
  return found ? require_count(r, found->count) : M2D_OK;
}

// Returns whether the modes must be chosen again.
static bool renew_frequency(struct resonator *r) {
  const double complex z = r->modes->items[r->job->request.count - 1].z;
  const double omega = creal(csqrt(z)), change = fabs(omega / creal(r->omega) - 1);
  if (r->job->target != 0 || change * fabs(cimag(z)) <= most_displacement * cabs(z)) return false;
  r->omega = omega;
  trail_clear(&r->course.trail);
  return true;
}

static m2d_status retune(struct resonator *r, const struct level *level) {
  const struct quest quest = quest_for(r);
  const struct tunable tunable = {
      .pencil = &r->pencil,
      .tune = tune,
      .omega = r->omega,
      .accuracy = retuning_share * (level ? level->expected : GIVEN_ORDER_ACCURACY),
      .share = retuning_share * (level ? goal_for_loss(&level->job.goal) : QUOTIENT_RESIDUAL)};
  struct complex_modes *modes = NULL;
  TRY(modes_retune(&tunable, r->modes, &modes));
  release(r->modes);
  r->modes = modes;
  quest_sort(&quest, modes);
  return M2D_OK;
}

// On the mesh of `job`, for a level or at a given order. It leaves no modes if the level is
// premature.
static m2d_status find_modes(struct resonator *r, const struct job *job, struct level *level) {
  release_slot(&r->forms);
  TRY(scalar_forms_create(job, &r->forms));
  TRY(choose_modes(r, level));
  if (r->omega == 0) return M2D_OK;
  for (int32_t k = 1; k < MOST_FREQUENCIES && r->modes && renew_frequency(r); k++)
    TRY(choose_modes(r, level));
  return r->modes ? retune(r, level) : M2D_OK;
}

static bool is_lossless(const struct job *job, const struct complex_mode *mode) {
  const double large = 1e-3; // a lossless metal can have complex pairs
  return !job->survey.lossy && !job->setting->walls.open &&
         fabs(cimag(mode->z)) < large * cabs(mode->z);
}

// A result with the bare scalars.
static m2d_status wrap_modes(const struct resonator *r, m2d_result **result) {
  TRY(result_create(r->forms->setting->mesh, r->modes->count, form_unknowns(r->forms->mass),
                    result));
  for (int32_t k = 0; k < r->modes->count; k++) {
    const struct complex_mode *found = &r->modes->items[k];
    struct mode *mode = &(*result)->modes[k];
    mode->omega2 = found->z;
    mode->loss = loss_at_given_order(found, cabs(found->z));
    mode->loss.absent = is_lossless(r->job, found);
  }
  return M2D_OK;
}

static m2d_status solve_level(void *user, struct level *level) {
  struct resonator *r = user;
  const struct quest quest = quest_for(r);
  double unit = 0;
  TRY(find_modes(r, &level->job, level));
  if (level->premature) return M2D_OK;
  TRY(wrap_modes(r, &level->result));
  NEW(arena_of(level), level->margins, r->modes->count);
  for (int32_t k = 0; k < r->modes->count; k++) {
    level->margins[k] = course_margin(&quest, r->modes, k) / cabs(r->modes->items[k].z);
    unit = fmax(unit, cabs(r->modes->items[k].z));
  }
  level->solution = retain(r->modes);
  level->lossy = true;
  course_note_level(&r->course, level, unit);
  return M2D_OK;
}

static m2d_status profile_mode(const void *user, const struct level *level, int32_t index,
                               struct mode_profile *profile) {
  (void)user;
  const struct complex_mode *mode = &((const struct complex_modes *)level->solution)->items[index];
  const struct setting *s = level->job.setting;
  const double unit = cabs(mode->z);
  TRY(scalar_shells(s, mode->blocks->items[0], mode->z, NULL, profile));
  profile_scale(profile, s->mesh->cell_count, 1 / (cabs(mode->norm) * unit));
  profile->value = mode->z;
  profile->unit = unit;
  profile->floor = mode->conditioning * (profile->imaginary ? LOSS_ROUNDING : rounding) *
                   (1 + level->job.survey.scale / unit);
  profile->algebraic = mode_algebraic_error(mode, profile->imaginary) / unit;
  profile->layer = mode->pull / unit;
  return M2D_OK;
}

// The least and the largest |omega^2| that matter; the former is 0 while it is unknown.
static void find_range(const struct resonator *r, double range[2]) {
  const struct job *job = r->job;
  range[0] = r->modes ? HUGE_VAL : cabs(job->target);
  range[1] = r->modes ? cabs(job->target) : cabs(job->target) + r->course.resolved;
  for (int32_t k = 0; r->modes && k < r->modes->count; k++) {
    range[0] = fmin(range[0], cabs(r->modes->items[k].z));
    range[1] = fmax(range[1], cabs(r->modes->items[k].z));
  }
}

static m2d_status find_wave(const void *user, const struct setting *s, int32_t cell,
                            struct local_wave *wave) {
  const struct resonator *r = user;
  double range[2];
  find_range(r, range);
  TRY(cavity_wave(range[1], s, cell, wave));
  wave->stakes = zone_stakes(range[1], weyl_eigenvalue(&r->job->survey, 1));
  return M2D_OK;
}

static m2d_status find_outer_waves(const void *user, const struct setting *s,
                                   struct layer_request *request) {
  const struct resonator *r = user;
  double range[2];
  find_range(r, range);
  return scalar_outer_waves(s, range[0], (r->modes ? 1 : blind_margin) * range[1], request);
}

// The energy in the window falls at the rate -2 Im omega. A closed cavity absorbs all of that.
static m2d_status keep_losses(const struct setting *s, m2d_field *xi, m2d_result *result,
                              struct mode *mode) {
  const double complex omega = csqrt(mode->omega2);
  AUTO m2d_field *flux = NULL;
  struct absorption absorbed;
  if (cimag(omega) == 0) return M2D_OK;
  TRY(scalar_flux(s, xi, &flux));
  const struct mode_parts parts = scalar_parts(s, xi, flux);
  TRY(absorption_measure(&parts, (double[MATERIALS]){[OF_EPS] = 1, [OF_MU_Z] = squared(omega)},
                         setting_layer(s) != NULL, arena_of(result), &absorbed));
  const double open = -cimag(omega) / creal(omega) * absorbed.stored;
  mode->absorbed =
      absorption_shares(&absorbed, result->mesh, setting_layer(s) ? open : absorbed.total);
  return M2D_OK;
}

// It has (eps E, E) = 1, and so (mu xi, xi) = omega^2, or 1 for Ez.
static m2d_status present_mode(const struct setting *frozen, const struct complex_mode *found,
                               bool axial, m2d_result *result, int32_t place) {
  const double complex scale = csqrt((axial ? 1 : found->z) / found->norm);
  AUTO struct setting *own = NULL;
  AUTO m2d_field *scaled = NULL, *xi = NULL;
  if (setting_conducts(frozen)) TRY(setting_at(frozen, csqrt(found->z), &own));
  const struct setting *s = own ? own : frozen;
  TRY(function_sum(1, &scale, found->blocks->items, &scaled));
  TRY(field_rebase(scaled, s->mesh, result->mesh, &xi));
  TRY(scalar_to_result(setting_plain(s), xi, NULL, axial, result, place));
  return keep_losses(s, scaled, result, &result->modes[place]);
}

// From the result with the bare scalars to the user's: the wanted modes, by their real parts.
static m2d_status present(const struct setting *s, const struct complex_modes *modes,
                          const m2d_result *bare, int32_t count, bool axial, m2d_result **out) {
  const struct setting *plain = setting_plain(s);
  TRY(result_create(plain->mesh, count, bare->unknowns, out));
  m2d_result *result = *out;
  result_adopt_judgement(result, bare);
  for (int32_t k = 0; k < count; k++) {
    const struct complex_mode *found = &modes->items[k];
    int32_t place = 0;
    for (int32_t j = 0; j < count; j++) {
      const double ahead = creal(found->z - modes->items[j].z);
      place += ahead > 0 || (ahead == 0 && j < k);
    }
    struct mode *mode = &result->modes[place];
    *mode = bare->modes[k];
    if (mode->loss.absent || !loss_is_resolved(mode->loss)) mode->omega2 = creal(mode->omega2);
    mode->loss_unit = sqrt(cabs(found->z)) / 2;
    TRY(present_mode(s, found, axial, result, place));
  }
  return M2D_OK;
}

static m2d_status solve_to_tolerance(struct resonator *r, bool axial, m2d_result **result) {
  AUTO struct hp_search *search = NULL;
  AUTO struct level *best = NULL;
  struct tolerance_task task = scalar_task(r);
  task.solve = solve_level;
  task.profile = profile_mode;
  task.wave = find_wave;
  task.outer_waves = find_outer_waves;
  task.interior = r->job->target != 0 || r->job->setting->walls.open;
  TRY(hp_search_create(r->job, &task, &search));
  TRY(hp_search_run(search, r->job->request.count, &best));
  return present(best->job.setting, best->solution, best->result, r->job->request.count, axial,
                 result);
}

// The second solve of an open problem has a layer that is sized for the modes of the first.
static m2d_status solve_at_order(struct resonator *r, bool axial, m2d_result **result) {
  const struct setting *plain = r->job->setting;
  AUTO m2d_result *bare = NULL;
  double exponent = HUGE_VAL;
  struct layer_request made = {0};
  for (int32_t round = 0; round < (plain->walls.open ? 2 : 1); round++) {
    AUTO struct setting *setting = NULL;
    struct layer_request request = {.order = r->job->order};
    struct job job = *r->job;
    if (plain->walls.open) TRY(find_outer_waves(r, plain, &request));
    if (layer_serves(&made, &request)) break;
    made = request;
    TRY(setting_stretch(plain, &request, &setting));
    job.setting = setting;
    TRY(find_modes(r, &job, NULL));
  }
  TRY(wrap_modes(r, &bare));
  if (r->job->survey.metal) TRY(check_metal_corners(plain, CRITICAL_EXPONENT, &exponent));
  for (int32_t k = 0; k < bare->count; k++) bare->modes[k].suspect = exponent < CRITICAL_EXPONENT;
  return present(r->forms->setting, r->modes, bare, r->job->request.count, axial, result);
}

m2d_status solve_resonances(const struct job *job, bool axial, m2d_result **result) {
  struct resonator r __attribute__((cleanup(release_resonator))) = {
      .job = job,
      .conductors = job->survey.metal || job->survey.conductors,
      .omega = setting_conducts(job->setting) ? job->problem->omega : 0,
      .course = {.trail.arena.context = job->context,
                 .resolved = weyl_eigenvalue(&job->survey, FIRST_PER_MODE * job->request.count)}};
  return (job->goal.tolerance > 0 ? solve_to_tolerance : solve_at_order)(&r, axial, result);
}
