#include "study/waveguide/reduced_complex.h"

#include "algebra/complex_projection.h"
#include "study/waveguide/profile.h"
#include "study/waveguide/reduced.h"

struct reduced_complex {
  struct object object;
  struct guide *guide;
  const struct selection *selection;
  struct form_matrix *slope;
  struct complex_projection *projection; // NULL if the modes cannot be followed
  int32_t count;
  double allowed; // the error of beta^2
  double complex *load;
};

static void finalize(void *self) {
  const struct reduced_complex *r = self;
  release(r->projection);
  release(r->slope);
  release(r->guide);
}

static m2d_status apply(void *user, const double *x, double *s_x, double *t_x) {
  const struct reduced_complex *r = user;
  struct form_matrix *const matrices[] = {r->slope, r->guide->mass_matrix};
  double *const images[] = {s_x, t_x};
  TRY(progress(context_of(r), "following modes", -1));
  for (int32_t k = 0; k < COUNT_OF(images); k++) {
    TRY(form_matrix_multiply_complex(matrices[k], (const double complex *)x, r->load));
    TRY(system_solve_complex(r->guide->system, r->load, (double complex *)images[k]));
  }
  return M2D_OK;
}

static m2d_status begin(struct reduced_complex *r, const struct guided_mode *modes) {
  const struct layout *layout = r->guide->system->layout;
  SCRATCH(scratch, context_of(r));
  AUTO m2d_form *slope = NULL;
  double complex *vectors = NULL;
  NEW(&scratch, vectors, (int64_t)r->count * layout->count);
  NEW(arena_of(r), r->load, layout->count);
  for (int64_t i = 0; i < r->count; i++)
    layout_complex_unknowns(layout, modes[i].blocks->items, vectors + i * layout->count);
  TRY(guide_slope_form(r->guide, &r->guide->setting->medium, r->guide->complex_shift, &slope));
  TRY(form_matrix_create_complex(layout, slope, &r->slope));
  const struct family family = {
      .context = scratch.context, .size = layout->count, .apply = apply, .user = r};
  return complex_projection_create(family, r->count, vectors, &r->projection);
}

m2d_status reduced_complex_create(const struct guide_search *search, const struct level *level,
                                  struct reduced_complex **out) {
  const struct mode_list *list = level->solution;
  AUTO struct reduced_complex *r = NULL;
  NEW_OBJECT(context_of(search), r, finalize);
  r->guide = retain(search->guide);
  r->selection = search->selection;
  r->count = list->count;
  r->allowed = HUGE_VAL;
  bool usable = r->count <= MOST_PROJECTED_MODES;
  for (int32_t i = 0; i < r->count; i++) {
    const struct guided_mode *mode = &list->modes[i];
    const double loss_goal = mode->loss.goal / (mode->by_quotient ? QUOTIENT_SHARE : 1);
    const double goal = fmin(level->job.goal.tolerance, loss_goal > 0 ? loss_goal : HUGE_VAL);
    usable &= mode->shift == r->guide->complex_shift;
    r->allowed = fmin(r->allowed, PROJECTION_SHARE * goal * error_scale(list, i));
  }
  if (usable && r->guide->system) TRY(begin(r, list->modes));
  *out = retain(r);
  return M2D_OK;
}

m2d_status reduced_complex_solve(struct reduced_complex *r, double k, struct mode_list **modes) {
  const double before = r->guide->k * r->guide->k;
  if (!r->projection || !factor_serves(before, k * k)) return M2D_OK;
  SCRATCH(scratch, context_of(r));
  STOPWATCH(context_of(r)->solve_seconds);
  const struct layout *layout = r->guide->system->layout;
  const double complex shift = r->guide->complex_shift;
  AUTO struct complex_modes *found = NULL;
  double complex values[MOST_PROJECTED_MODES], *vectors = NULL;
  double residuals[MOST_PROJECTED_MODES];
  bool solved = false;
  NEW(&scratch, vectors, (int64_t)r->count * layout->count);
  TRY(complex_projection_solve(r->projection, k * k - before,
                               r->allowed / (EIGENVALUE_CONDITION * cabs(shift)), r->allowed,
                               values, vectors, residuals, &solved));
  if (!solved) return M2D_OK;
  TRY(complex_modes_create(scratch.context, &found));
  for (int64_t i = 0; i < r->count; i++) {
    AUTO struct field_list *blocks = NULL;
    TRY(complex_mode_blocks(layout, vectors + i * layout->count, &blocks));
    TRY(complex_modes_add(
        found, &(struct complex_mode){.z = values[i] - shift,
                                      .centre = -shift,
                                      .residual = residuals[i] * fmax(cabs(shift), cabs(values[i])),
                                      .blocks = blocks,
                                      .conditioning = 1,
                                      .room = HUGE_VAL}));
  }
  const struct complex_request request = {.k = k, .count = r->count, .selection = r->selection};
  return guide_adopt_complex(r->guide, &request, found, modes);
}
