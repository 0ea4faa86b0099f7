// The factored form L is linear in k^2: L(k) = L(k0) - (k^2 - k0^2) N. With its inverse P at k0,
// the modes at k solve (I - (k^2 - k0^2) P N) x = (s - beta^2) P M x, on which a few vectors serve.
#include "study/waveguide/reduced.h"

#include "algebra/projection.h"
#include "study/waveguide/profile.h"

// A guard within so many tolerances of the wanted modes may be a copy, and is followed with them.
static const double copy_margin = 10;

struct reduced_guide {
  struct object object;
  struct guide *guide;
  struct form_matrix *slope;     // N
  struct projection *projection; // NULL if the modes cannot be followed
  int32_t count;
  double goal, unit; // the tightest goal, and the least error scale of the modes
  double next;       // no other mode's beta^2 at k0 is above this; -HUGE_VAL if that is no matter
  double gap;        // about the distance from the shift to the other modes
  double least_index;
  double *load;
};

// Whether the factor for one k^2 is near enough to another.
static bool factor_serves(double own, double other) {
  const double widest_step = 2;
  return other <= widest_step * own && own <= widest_step * other;
}

static void finalize(void *self) {
  const struct reduced_guide *r = self;
  release(r->projection);
  release(r->slope);
  release(r->guide);
}

static m2d_status apply(void *user, const double *x, double *s_x, double *t_x) {
  const struct reduced_guide *r = user;
  TRY(progress(context_of(r), "following modes", -1));
  TRY(form_matrix_multiply(r->slope, x, r->load));
  TRY(system_solve_real(r->guide->system, r->load, s_x));
  TRY(form_matrix_multiply(r->guide->mass_matrix, x, r->load));
  return system_solve_real(r->guide->system, r->load, t_x);
}

static m2d_status begin(struct reduced_guide *r, const struct guided_mode *modes) {
  const struct layout *layout = r->guide->system->layout;
  SCRATCH(scratch, context_of(r));
  AUTO m2d_form *slope = NULL;
  double *vectors = NULL;
  NEW(&scratch, vectors, (int64_t)r->count * layout->count);
  NEW(arena_of(r), r->load, layout->count);
  for (int64_t i = 0; i < r->count; i++)
    layout_unknowns(layout, modes[i].blocks->items, vectors + i * layout->count);
  TRY(guide_slope_form(r->guide, &r->guide->setting->medium, r->guide->shift, &slope));
  TRY(form_matrix_create(layout, slope, &r->slope));
  const struct family family = {
      .context = scratch.context, .size = layout->count, .apply = apply, .user = r};
  return projection_create(family, r->count, vectors, &r->projection);
}

m2d_status reduced_guide_create(const struct guide_search *search, const struct level *level,
                                bool first, struct reduced_guide **out) {
  const struct mode_list *list = level->solution;
  const int32_t listed = MIN_OF(level->result->count, list->count);
  AUTO struct reduced_guide *r = NULL;
  NEW_OBJECT(context_of(search), r, finalize);
  r->guide = retain(search->guide);
  const double tolerance = level->job.goal.tolerance;
  r->goal = search->tightness * tolerance;
  r->least_index = sqrt(level->job.survey.eps_min * level->job.survey.mu_min);
  r->unit = HUGE_VAL;
  int32_t start = 0;
  bool usable = r->guide->system;
  while (level->margins[start] > copy_margin * tolerance) start++;
  for (int32_t i = start; i < listed && level->margins[i] <= copy_margin * tolerance;
       i++, r->count++) {
    usable &= cimag(list->modes[i].beta2) == 0 && list->modes[i].shift == r->guide->shift;
    r->unit = fmin(r->unit, error_scale(list, i));
  }
  const struct guided_mode *next =
      start + r->count < listed ? &list->modes[start + r->count] : NULL;
  r->next = next                  ? creal(next->beta2) + next->residual
            : level->frontier > 0 ? search->last - level->frontier * search->unit
                                  : HUGE_VAL;
  r->gap = isfinite(r->next) ? fabs(r->guide->shift - r->next) : r->guide->shift;
  if (!first) r->next = -HUGE_VAL;
  if (usable && r->count <= MOST_PROJECTED_MODES && r->next < HUGE_VAL)
    TRY(begin(r, list->modes + start));
  *out = retain(r);
  return M2D_OK;
}

// With k^2, the beta^2 of a forward wave grows no slower than the least eps mu.
static double bound_of_others(const struct reduced_guide *r, double step) {
  return r->next + step * (step > 0
                               ? STEEPEST_DISPERSION * pow(r->guide->materials.largest_index, 2)
                               : pow(r->least_index, 2));
}

static m2d_status list_modes(const struct reduced_guide *r, double k, const double *values,
                             const double *vectors, const double *residuals,
                             struct mode_list **out) {
  const struct layout *layout = r->guide->system->layout;
  AUTO struct mode_list *list = NULL;
  TRY(mode_list_create(r->guide, k, &list));
  for (int64_t i = 0; i < r->count; i++) {
    AUTO struct field_list *blocks = NULL;
    TRY(field_list_create(context_of(r), layout->block_count, &blocks));
    TRY(layout_functions(layout, vectors + i * layout->count, NULL, NULL, blocks->items));
    TRY(mode_list_add(list, r->guide->shift - values[i], r->guide->shift, blocks));
    list->modes[i].residual = residuals[i] * fmax(r->gap, fabs(values[i]));
  }
  *out = retain(list);
  return M2D_OK;
}

m2d_status reduced_guide_solve(struct reduced_guide *r, double k, struct mode_list **modes) {
  const double before = r->guide->k * r->guide->k, step = k * k - before;
  if (!r->projection || !factor_serves(before, k * k)) return M2D_OK;
  SCRATCH(scratch, context_of(r));
  STOPWATCH(context_of(r)->solve_seconds);
  double values[MOST_PROJECTED_MODES], residuals[MOST_PROJECTED_MODES], *vectors = NULL;
  bool found = false;
  NEW(&scratch, vectors, (int64_t)r->count * r->guide->system->layout->count);
  const double accuracy = PROJECTION_SHARE * r->goal * r->unit / (EIGENVALUE_CONDITION * r->gap);
  TRY(projection_solve(r->projection, step, accuracy, values, vectors, residuals, &found));
  if (!found || !(r->guide->shift - values[r->count - 1] > bound_of_others(r, step))) return M2D_OK;
  return list_modes(r, k, values, vectors, residuals, modes);
}
