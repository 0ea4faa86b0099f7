#include "study/waveguide/accuracy.h"

#include "hp/tolerance.h"
#include "study/waveguide/decay.h"

// The driver sees a result with the bare transverse fields. Only the last level is described.
struct level {
  struct guide *guide;
  struct mode_list *modes;
  m2d_result *result;
  struct guide *coarser; // of the level that it was compared with; not owned
};

struct levels {
  struct arena arena;
  double k;
  int32_t count;
  struct level *items;
};

static void release_levels(struct levels *levels) {
  for (int32_t i = 0; i < levels->count; i++) {
    release(levels->items[i].result);
    release(levels->items[i].modes);
    release(levels->items[i].guide);
  }
  arena_release(&levels->arena);
}

void refinement_release(struct refinement *r) {
  release_slot(&r->report);
  release_slot(&r->modes);
  release_slot(&r->coarser);
  release_slot(&r->guide);
}

static struct level *level_of(const struct levels *levels, const m2d_result *result) {
  struct level *level = levels->items;
  while (level->result != result) level++;
  return level;
}

static m2d_status solve_level(const struct job *job, void *user, m2d_result **result) {
  struct levels *levels = user;
  const int32_t count = job->request.count;
  GROW(&levels->arena, levels->items, levels->count);
  struct level *level = &levels->items[levels->count++];
  *level = (struct level){0};
  TRY(guide_create(job->setting, job->family, job->order, &level->guide));
  const bool apart = levels->count > 1 && level[-1].modes->apart;
  TRY(guide_solve(level->guide, levels->k, count, apart, &level->modes));
  guide_drop_matrices(level->guide);
  TRY(result_create(job->setting->mesh, count, level->modes->unknowns, &level->result));
  for (int32_t i = 0; i < count; i++)
    level->result->modes[i] =
        (struct mode){.omega2 = levels->k * levels->k, .field = retain(level->modes->modes[i].e)};
  *result = retain(level->result);
  return M2D_OK;
}

// What an error in beta^2 is divided by to give that of n_eff. At cut-off no relative accuracy is
// possible, so an n_eff below a hundredth of the largest index counts as that much.
static double error_scale(const struct guide *guide, const struct mode_list *list, int32_t index) {
  return 2 * fmax(cabs(list->modes[index].beta2), pow(list->k * guide->largest_index / 100, 2));
}

// The modes of two close conjugate pairs can come in any order.
static double change(const struct guide *guide, const struct mode_list *coarse,
                     const struct mode_list *fine, int32_t index) {
  const double complex before = coarse->modes[index].beta2, now = fine->modes[index].beta2;
  return fmin(cabs(now - before), cabs(now - conj(before))) / error_scale(guide, fine, index);
}

// Rounding, and a wall that is displaced by d, which changes beta^2 by about d kt^3 for the
// transverse wavenumber kt.
static double least_error(const struct guide *guide, const struct mode_list *list, int32_t index) {
  const struct guided_mode *mode = &list->modes[index];
  const double kt2 = cabs(pow(list->k * guide->largest_index, 2) - mode->beta2);
  const double rounding = 1e-13 * (mode->shift + kt2);
  return (rounding + 2 * felt_stray(guide->setting->mesh, sqrt(kt2)) * kt2 * sqrt(kt2)) /
         error_scale(guide, list, index);
}

double mode_error(const struct guide *guide, const struct mode_list *coarse,
                  const struct mode_list *fine, int32_t index) {
  return 2 * change(guide, coarse, fine, index) + least_error(guide, fine, index);
}

static m2d_status compare_levels(const struct job *job, void *user, const m2d_result *coarse,
                                 const m2d_result *fine, double *changes, double *floors) {
  (void)job;
  const struct level *below = level_of(user, coarse);
  struct level *level = level_of(user, fine);
  level->coarser = below->guide;
  for (int32_t i = 0; i < fine->count; i++) {
    changes[i] = change(level->guide, below->modes, level->modes, i);
    floors[i] = least_error(level->guide, level->modes, i);
  }
  return M2D_OK;
}

// Across the guide a mode oscillates like the cavity mode of its number (Weyl's law), however short
// the wavelength is.
m2d_status refine_guide(const struct job *given, double k, int32_t count, struct refinement *r) {
  struct levels levels
      __attribute__((cleanup(release_levels))) = {.arena = {given->context, NULL}, .k = k};
  struct job job = *given;
  const struct tolerance_task task = {.solve = solve_level,
                                      .compare = compare_levels,
                                      .user = &levels,
                                      .quadratic = true,
                                      .tapers = true,
                                      .confined = true,
                                      // Most of beta^2 is k^2 eps mu, which has no error.
                                      .gain = 10,
                                      .resolve = weyl_eigenvalue(&job.survey, count),
                                      .depth = 1e-30,
                                      .density = 1.5};
  job.request.count = count;
  AUTO m2d_problem *problem = NULL;
  AUTO struct setting *setting = NULL;
  TRY(resolve_decay(&job, k, &problem));
  TRY(problem_setting(problem, &setting));
  job.problem = problem;
  job.setting = setting;
  TRY(tolerance_solve(&job, &task, &r->report));
  const struct level *best = level_of(&levels, r->report);
  r->guide = retain(best->guide);
  r->coarser = retain(best->coarser);
  r->modes = retain(best->modes);
  return M2D_OK;
}
