#include "study/wave/resonances.h"

#include "field/expression.h"
#include "field/rebase.h"
#include "hp/tolerance.h"
#include "maxwell/moments.h"
#include "singular/regularity.h"
#include "study/accuracy.h"
#include "study/course.h"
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
// The rounding error of an eigenvalue, relative to it.
static const double rounding = 200 * DBL_EPSILON;

struct resonator {
  const struct job *job;
  bool conductors; // some cells are metallic
  struct course course;
  struct scalar_forms *forms;  // of the present mesh
  struct complex_modes *modes; // of the last, or NULL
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
  struct moments whole;
  mode->kept =
      cabs(mode->z) > null_residuals * mode->residual + null_share * r->job->survey.scale &&
      (!(r->conductors || setting_layer(s)) || creal(mode->z) > diffusive * cabs(mode->z));
  if (setting_layer(s) && cimag(r->job->target) == 0)
    mode->kept &= creal(csqrt(mode->z)) > 2 * least_q * fabs(cimag(csqrt(mode->z)));
  if (!mode->kept) return M2D_OK;
  struct mode_parts parts = {.setting = s, .space = function_of(xi)->space, .fields[OF_MU_Z] = xi};
  TRY(scalar_flux(s, xi, &flux));
  if (needs_quotient(mode)) parts.fields[OF_EPS] = flux;
  TRY(mode_moments(&parts, &s->medium, 0, &whole));
  mode->norm = whole.plain[OF_MU_Z];
  mode->quotient = whole.plain[OF_EPS] / mode->norm;
  mode->conditioning = whole.sizes[OF_MU_Z] / cabs(mode->norm);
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

// On the mesh of `job`, for a level or at a given order. It leaves no modes if the level is
// premature.
static m2d_status find_modes(struct resonator *r, const struct job *job, struct level *level) {
  const struct quest quest = quest_for(r);
  struct complex_modes *found = NULL;
  release_slot(&r->forms);
  TRY(scalar_forms_create(job, &r->forms));
  const struct complex_pencil pencil = {.mass = r->forms->mass,
                                        .rank = form_unknowns(r->forms->mass),
                                        .scale = quest.spacing,
                                        .has_rows = quest.walks,
                                        .user = r,
                                        .shifted = shifted,
                                        .judge = judge,
                                        .start = r->modes ? start : NULL};
  TRY(level ? course_solve_level(&r->course, &pencil, quest, level, &found)
            : course_solve(&r->course, &pencil, quest, &found));
  release(r->modes);
  r->modes = found;
  return found ? require_count(r, found->count) : M2D_OK;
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

// From the result with the bare scalars to the user's: the wanted modes, by their real parts. They
// have (eps E, E) = 1, and so (mu xi, xi) = omega^2, or 1 for Ez.
static m2d_status present(const struct setting *s, const struct complex_modes *modes,
                          const m2d_result *bare, int32_t count, bool axial, m2d_result **out) {
  const struct setting *plain = setting_plain(s);
  TRY(result_create(plain->mesh, count, bare->unknowns, out));
  m2d_result *result = *out;
  result_adopt_judgement(result, bare);
  for (int32_t k = 0; k < count; k++) {
    const struct complex_mode *found = &modes->items[k];
    AUTO m2d_field *scaled = NULL, *xi = NULL;
    int32_t place = 0;
    for (int32_t j = 0; j < count; j++) {
      const double ahead = creal(found->z - modes->items[j].z);
      place += ahead > 0 || (ahead == 0 && j < k);
    }
    struct mode *mode = &result->modes[place];
    *mode = bare->modes[k];
    if (mode->loss.absent || !loss_is_resolved(mode->loss)) mode->omega2 = creal(mode->omega2);
    mode->loss_unit = sqrt(cabs(found->z)) / 2;
    const double complex scale = csqrt((axial ? 1 : found->z) / found->norm);
    TRY(function_sum(1, &scale, found->blocks->items, &scaled));
    TRY(field_rebase(scaled, s->mesh, plain->mesh, &xi));
    TRY(scalar_to_result(plain, xi, NULL, axial, result, place));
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
      .course = {.trail.arena.context = job->context,
                 .resolved = weyl_eigenvalue(&job->survey, FIRST_PER_MODE * job->request.count)}};
  return (job->goal.tolerance > 0 ? solve_to_tolerance : solve_at_order)(&r, axial, result);
}
