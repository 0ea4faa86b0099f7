#include "study/waveguide/reduced_complex.h"

#include "algebra/complex_projection.h"
#include "problem/conduction.h"
#include "study/waveguide/profile.h"
#include "study/waveguide/reduced.h"

// A factor serves up to this ratio of wavenumbers, in steps of at most the second.
static const double widest_range = 4, widest_step = 2;

struct reduced_complex {
  struct object object;
  struct guide *guide;
  const struct selection *selection;
  // The mass; what the form loses per k^2; and what it loses to the conductors of each law.
  struct form_matrix *matrices[1 + MOST_PARAMETERS];
  int32_t matrix_count;
  enum conduction_law laws[1 + MOST_PARAMETERS];
  double k;                              // of the last solutions
  struct complex_projection *projection; // NULL if the modes cannot be followed
  int32_t count;
  double allowed; // the error of beta^2
  double complex *load;
};

static void finalize(void *self) {
  const struct reduced_complex *r = self;
  release(r->projection);
  for (int32_t j = 0; j < r->matrix_count; j++) release(r->matrices[j]);
  release(r->guide);
}

static m2d_status apply(void *user, const double complex *x, double complex *const *images) {
  const struct reduced_complex *r = user;
  TRY(progress(context_of(r), "following modes", -1));
  const int64_t n = r->guide->system->layout->count;
  double complex *solutions = r->load + r->matrix_count * n;
  for (int64_t j = 0; j < r->matrix_count; j++)
    TRY(form_matrix_multiply_complex(r->matrices[j], x, r->load + j * n));
  TRY(system_solve_complex_block(r->guide->system, r->matrix_count, r->load, solutions));
  for (int64_t j = 0; j < r->matrix_count; j++)
    memcpy(images[j], solutions + j * n, (size_t)n * sizeof *solutions);
  return M2D_OK;
}

static m2d_status add_slope(struct reduced_complex *r, const struct medium *medium) {
  AUTO m2d_form *form = NULL;
  TRY(guide_slope_form(r->guide, medium, r->guide->complex_shift, &form));
  return form_matrix_create_complex(r->guide->system->layout, form,
                                    &r->matrices[r->matrix_count++]);
}

static m2d_status create_matrices(struct reduced_complex *r) {
  const struct setting *s = r->guide->setting;
  r->matrices[r->matrix_count++] = retain(r->guide->mass_matrix);
  TRY(add_slope(r, &s->medium));
  for (enum conduction_law law = 0; law < CONDUCTION_LAWS; law++) {
    struct medium part __attribute__((cleanup(medium_release))) = {0};
    if (!conducts_by(s, law)) continue;
    TRY(conduction_part(s, (double[]){law == OHMIC, law == SKIN}, &part));
    r->laws[r->matrix_count] = law;
    TRY(add_slope(r, &part));
  }
  return M2D_OK;
}

static m2d_status begin(struct reduced_complex *r, const struct guided_mode *modes) {
  const struct layout *layout = r->guide->system->layout;
  SCRATCH(scratch, context_of(r));
  double complex *vectors = NULL;
  NEW(&scratch, vectors, (int64_t)r->count * layout->count);
  for (int64_t i = 0; i < r->count; i++)
    layout_complex_unknowns(layout, modes[i].blocks->items, vectors + i * layout->count);
  TRY(create_matrices(r));
  NEW(arena_of(r), r->load, 2 * (int64_t)r->matrix_count * layout->count);
  const struct complex_family family = {.context = scratch.context,
                                        .size = layout->count,
                                        .parameters = r->matrix_count - 1,
                                        .apply = apply,
                                        .user = r};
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
  r->k = r->guide->k;
  r->allowed = HUGE_VAL;
  bool usable = r->count <= MOST_PROJECTED_MODES;
  for (int32_t i = 0; i < r->count; i++) {
    const struct guided_mode *mode = &list->modes[i];
    const double loss_goal = mode->loss.goal / (mode->by_quotient ? QUOTIENT_SHARE : 1);
    const double goal = fmin(tightest_goal(mode->derived, level->job.goal.tolerance),
                             loss_goal > 0 ? loss_goal : HUGE_VAL);
    usable &= mode->shift == r->guide->complex_shift;
    r->allowed = fmin(r->allowed, PROJECTION_SHARE * goal * error_scale(list, i));
  }
  if (usable && r->guide->system) TRY(begin(r, list->modes));
  *out = retain(r);
  return M2D_OK;
}

static m2d_status project(struct reduced_complex *r, double k, double complex *values,
                          double complex *vectors, double *residuals, bool *solved) {
  const double k0 = r->guide->k, allowed = r->allowed * fmin(pow(k / k0, 2), 1);
  double t[MOST_PARAMETERS] = {k * k - k0 * k0};
  for (int32_t j = 2; j < r->matrix_count; j++)
    t[j - 1] = k * k * (pow(k0 / k, law_exponent(r->laws[j])) - 1);
  r->k = k;
  return complex_projection_solve(r->projection, t,
                                  allowed / (EIGENVALUE_CONDITION * cabs(r->guide->complex_shift)),
                                  allowed, values, vectors, residuals, solved);
}

m2d_status reduced_complex_solve(struct reduced_complex *r, double k, struct mode_list **modes) {
  if (!r->projection || fabs(log(k / r->guide->k)) > log(widest_range) ||
      fabs(log(k / r->k)) > log(widest_step))
    return M2D_OK;
  SCRATCH(scratch, context_of(r));
  STOPWATCH(context_of(r)->solve_seconds);
  const struct layout *layout = r->guide->system->layout;
  const double complex shift = r->guide->complex_shift;
  AUTO struct complex_modes *found = NULL;
  double complex values[MOST_PROJECTED_MODES], *vectors = NULL;
  double residuals[MOST_PROJECTED_MODES];
  bool solved = false;
  NEW(&scratch, vectors, (int64_t)r->count * layout->count);
  TRY(project(r, k, values, vectors, residuals, &solved));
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
  AUTO struct guide *tuned = NULL;
  if (setting_conducts(r->guide->setting)) TRY(guide_at(r->guide, k, &tuned));
  return guide_adopt_complex(tuned ? tuned : r->guide, &request, found, modes);
}
