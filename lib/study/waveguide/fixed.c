#include "study/waveguide/fixed.h"

#include "singular/regularity.h"

static void finalize(void *self) {
  struct fixed_guide *f = self;
  course_clear(&f->course);
  release(f->known);
  release(f->guide);
}

m2d_status fixed_guide_create(const struct job *job, const struct selection *selection,
                              struct fixed_guide **fixed) {
  NEW_OBJECT(job->context, *fixed, finalize);
  (*fixed)->job = *job;
  (*fixed)->job.setting = NULL;
  (*fixed)->selection = selection;
  (*fixed)->course.trail.arena.context = job->context;
  return M2D_OK;
}

// Makes the guide anew if its materials have changed, or its absorbing layer must.
static m2d_status prepare(struct fixed_guide *f, double k) {
  AUTO struct setting *plain = NULL, *setting = NULL;
  struct layer_request request = {.order = f->job.order, .deep = f->course.deep && !f->known};
  struct guide_materials materials;
  double exponent = HUGE_VAL;
  TRY(problem_setting(f->job.problem, &plain));
  const bool same = f->guide && setting_plain(f->guide->setting) == plain;
  if (same && !plain->walls.open) return M2D_OK;
  if (plain->walls.open) {
    TRY(guide_survey(plain, 1, &materials));
    TRY(guide_outer_waves(plain, &materials, k, f->known, f->selection->target, 0, &request));
  }
  if (same && layer_serves(&f->layer, &request)) return M2D_OK;
  f->layer = request;
  TRY(setting_stretch(plain, &request, &setting));
  release_slot(&f->guide);
  TRY(guide_create(setting, f->job.family, f->job.order, &f->guide));
  if (f->guide->materials.metal) TRY(check_metal_corners(plain, CRITICAL_EXPONENT, &exponent));
  f->critical = exponent < CRITICAL_EXPONENT;
  return M2D_OK;
}

static m2d_status solve_complex(struct fixed_guide *f, double k, int32_t count,
                                struct mode_list **modes) {
  const struct complex_request request = {
      .k = k, .count = count, .least = f->job.request.count, .selection = f->selection};
  TRY(guide_solve_complex(f->guide, &request, &f->course, modes));
  release_slot(&f->known);
  if (setting_layer(f->guide->setting)) f->known = retain(*modes);
  return M2D_OK;
}

// A search asks for a deeper layer once at most.
static m2d_status solve_deep_enough(struct fixed_guide *f, double k, int32_t count,
                                    struct mode_list **modes) {
  TRY(solve_complex(f, k, count, modes));
  if (*modes) return M2D_OK;
  TRY(prepare(f, k));
  return solve_complex(f, k, count, modes);
}

m2d_status fixed_guide_solve(struct fixed_guide *f, double k, int32_t count,
                             struct mode_list **modes) {
  TRY(prepare(f, k));
  count = MAX_OF(MIN_OF(count, f->guide->mode_count), f->job.request.count);
  // Looking for a copy would double the cost of a single mode, only to choose its polarisation.
  const struct guide_request request = {
      .k = k, .apart = count == 1, .frontier = NAN, .count = count};
  if (!guide_is_complex(f->guide)) return guide_select(f->guide, f->selection, request, modes);
  course_clear(&f->course);
  TRY(solve_deep_enough(f, k, count, modes));
  // Now the layer can be sized for the modes.
  AUTO struct guide *first = retain(f->guide);
  TRY(prepare(f, k));
  if (f->guide == first) return M2D_OK;
  release_slot(modes);
  return solve_deep_enough(f, k, count, modes);
}
