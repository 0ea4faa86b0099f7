// The modes by shift and invert. A shift above all of them makes the first the nearest.
#include "study/waveguide/guide.h"

#include "algebra/eigensolver.h"
#include "system/start.h"

#include <float.h>

// Without pivoting, entries grow by the shift over its margin above k^2 eps mu. With a smaller
// share than this, each solve is checked.
static const double safe_margin = 1e-2;
// The default margin is the spacing of the guide's modes, but at least this share of k^2 eps mu.
static const double least_margin = 1e-6;
// The modes without cut-off get a shift of their own if k^2 eps mu is below this share of that
// spacing.
static const double low_frequency = 3e-2;
// Where the first modes lie close together, far from the shift, the eigensolver stalls. By then it
// has the first to well within this share of the distance, which the next shift keeps.
static const double approach = 0.05;
enum { MAX_APPROACHES = 4 };
// A shift next to the modes keeps this share of their spread from them. It pays if its distance
// from the last is below the second share of the default one's, and must not be near 0.
static const double clearance = 0.03, nearer = 0.6, lowest_shift = 0.1;
// The next mode is apart from the last if it lies further from the shift by this factor.
static const double apart_factor = 1.05;
// The backward error of a linear solve may be this share of the eigensolver's residual.
static const double solve_share = 1e-3;
// The residual of a solve without a given accuracy.
static const double default_residual = 1e-11;
// The limits of the cross-section's size, in wavelengths.
static const double fewest_waves = 1e-30, most_waves = 1e4;

// An eigenproblem at one shift. The operator's eigenvalues are margin / (shift - beta^2).
struct shifted_guide {
  struct guide *guide;
  struct guide_request request;
  double shift, margin;
  double *load;
  double stalled_at; // about the nearest beta^2, if the eigensolver gave up; else 0
};

static m2d_status apply(void *user, const double *x, double *y) {
  const struct shifted_guide *s = user;
  TRY(form_matrix_multiply(s->guide->mass_matrix, x, s->load));
  for (int32_t i = 0; i < s->guide->mass_matrix->rows; i++) s->load[i] *= s->margin;
  return system_solve_real(s->guide->system, s->load, y);
}

static m2d_status start(void *user, int32_t run, double *x) {
  const struct shifted_guide *s = user;
  const struct guide *guide = s->guide;
  AUTO m2d_field *e = NULL;
  TRY(mode_list_mix(s->request.models, MIN_OF(s->request.count, s->request.models->count), run,
                    true, &e));
  TRY(start_load(guide->system->layout, guide->mass, guide->u_block,
                 guide->setting->medium.inverse_mu_t, e, s->load));
  return system_solve_real(guide->system, s->load, x);
}

static m2d_status factor(const struct shifted_guide *s) {
  struct guide *guide = s->guide;
  const double k = s->request.k, top = pow(k * guide->materials.largest_index, 2);
  if (guide->system && guide->k == k && guide->shift == s->shift) return M2D_OK;
  AUTO m2d_form *form = NULL;
  AUTO m2d_system *previous = guide->system;
  AUTO struct form_matrix *mass = guide->mass_matrix;
  guide->system = NULL;
  guide->mass_matrix = NULL;
  const struct system_options options = {.many_solves = true,
                                         .condense = true,
                                         .quasi_definite = s->shift - top > safe_margin * s->shift,
                                         .accuracy = solve_share * s->request.hints.accuracy,
                                         .previous = previous};
  TRY(guide_shifted_form(guide, k, s->shift, &form));
  TRY(system_create(form, options, &guide->system));
  if (!mass || !previous || previous->layout != guide->system->layout) {
    release_slot(&mass);
    TRY(form_matrix_create(guide->system->layout, guide->mass, &mass));
  }
  guide->mass_matrix = retain(mass);
  guide->k = k;
  guide->shift = s->shift;
  return M2D_OK;
}

// At cut-off beta^2 is rounding noise, and must not be zero, since fields are divided by beta.
static double complex beta_squared(const struct shifted_guide *s, double complex value) {
  const double complex beta2 = s->shift - s->margin / value;
  return beta2 != 0 ? beta2 : -DBL_EPSILON * s->shift;
}

static m2d_status add_mode(struct shifted_guide *s, const struct eigenpairs *pairs, int32_t index,
                           struct mode_list *list) {
  const struct layout *layout = s->guide->system->layout;
  AUTO struct field_list *blocks = NULL;
  const double complex value = pairs->values[index];
  const int64_t first = (int64_t)index * layout->count;
  TRY(field_list_create(context_of(list), layout->block_count, &blocks));
  TRY(layout_functions(layout, pairs->real + first,
                       cimag(value) != 0 ? pairs->imaginary + first : NULL, NULL, blocks->items));
  const double accuracy = s->request.hints.accuracy;
  TRY(mode_list_add(list, beta_squared(s, value), s->shift, blocks));
  list->modes[list->count - 1].residual =
      (accuracy > 0 ? accuracy : default_residual) * s->margin / cabs(value);
  return M2D_OK;
}

// How many pairs it takes to hold the first `count` and all that lie as far from the shift as the
// last of those: its copies and its conjugate.
static int32_t with_ties(const struct shifted_guide *s, const struct eigenpairs *pairs,
                         int32_t count) {
  struct guided_mode modes[2] = {{.shift = s->shift}, {.shift = s->shift}};
  for (; count < pairs->count; count++) {
    for (int32_t k = 0; k < 2; k++)
      modes[k].beta2 = beta_squared(s, cabs(pairs->values[count - k]));
    if (!modes_tie(&modes[0], &modes[1])) break;
  }
  return count;
}

static m2d_status require_modes(m2d_context *context, int32_t available, int32_t count) {
  if (available >= count) return M2D_OK;
  return FAIL(context, M2D_ERROR_LIMIT,
              "the discrete problem has only %d modes, not %d; refine the mesh or raise the order",
              available, count);
}

static m2d_status find_pairs(struct shifted_guide *s, struct arena *arena,
                             struct eigenpairs *pairs) {
  m2d_context *context = arena->context;
  const struct guide_request *r = &s->request;
  struct eigenproblem problem = {.context = context,
                                 .size = s->guide->system->layout->count,
                                 .rank = s->guide->mode_count,
                                 .apply = apply,
                                 .user = s,
                                 .start = r->models ? start : NULL,
                                 .hints = r->hints};
  problem.hints.frontier = r->frontier < s->shift ? s->margin / (s->shift - r->frontier) : 0;
  for (int32_t extra = !r->apart;; extra = 2 * extra + 1) {
    TRY(eigen_dominant(&problem, r->count + extra, arena, pairs));
    if (pairs->stalled_at != 0) {
      s->stalled_at = creal(beta_squared(s, pairs->stalled_at));
      return M2D_OK;
    }
    TRY(require_modes(context, pairs->count, r->count));
    const bool apart =
        r->apart || (pairs->count > r->count && apart_factor * cabs(pairs->values[r->count]) <
                                                    cabs(pairs->values[r->count - 1]));
    pairs->count = with_ties(s, pairs, r->count);
    if (apart || pairs->count < r->count + extra) return M2D_OK;
  }
}

// Appends those of the requested modes that the list lacks, unless the eigensolver gives up.
static m2d_status extend(struct shifted_guide *s, struct mode_list *list) {
  m2d_context *context = context_of(list);
  SCRATCH(scratch, context);
  struct eigenpairs pairs;
  s->stalled_at = 0;
  TRY(factor(s));
  STOPWATCH(context->solve_seconds);
  NEW(&scratch, s->load, s->guide->mass_matrix->rows);
  TRY(find_pairs(s, &scratch, &pairs));
  const int32_t first = list->count, wanted = s->request.count - s->request.hints.guards;
  for (int32_t index = first; index < pairs.count; index++) {
    TRY(add_mode(s, &pairs, index, list));
    if (index < wanted || s->request.frontier < s->shift) continue;
    const double gap =
        s->margin / cabs(pairs.values[index]) - s->margin / cabs(pairs.values[wanted - 1]);
    list->modes[list->count - 1].residual += GUARD_RESIDUAL * gap;
  }
  return M2D_OK;
}

// Works from a shift next to the modes where one is known or can be found, and else, or if a mode
// turns up above it, from the one that lies above all.
static m2d_status extend_from_above(struct shifted_guide *s, struct mode_list *list) {
  const struct guide_request *r = &s->request;
  const double highest = s->shift;
  const int32_t known = list->count;
  // With a frontier, the requested modes are the nearest even from a shift in their midst.
  const bool fenced = r->frontier < r->above;
  const double near = fenced ? r->above - r->spread / 2 + clearance * (r->above - r->frontier)
                             : r->above + clearance * r->spread;
  const double edge = fenced ? r->frontier : r->above - r->spread;
  if (known == 0 && r->above > 0 && near > lowest_shift * highest &&
      near - edge < (fenced ? 1 : nearer) * (highest - edge))
    s->shift = near;
  for (int32_t approaches = 0; list->count == known; approaches++) {
    s->request.hints.impatient = known == 0 && !fenced && approaches < MAX_APPROACHES;
    TRY(extend(s, list));
    if (s->stalled_at == 0) break;
    const double next = s->stalled_at + approach * fabs(s->shift - s->stalled_at);
    if (next > lowest_shift * highest)
      s->shift = next;
    else
      approaches = MAX_APPROACHES;
  }
  bool passed = false;
  for (int32_t i = known; i < list->count; i++)
    passed |= creal(list->modes[i].beta2) > fmax(s->shift, r->above) ||
              (fenced && creal(list->modes[i].beta2) < r->frontier);
  if (!passed || s->shift >= highest) return M2D_OK;
  while (list->count > known) mode_list_remove(list, list->count - 1);
  s->shift = highest;
  s->request.hints.impatient = false;
  s->request.frontier = NAN;
  return extend(s, list);
}

m2d_status guide_check_size(const struct guide *guide, double k) {
  const double waves = k * guide->materials.largest_index * guide->materials.diameter / (2 * PI);
  if (waves >= fewest_waves && waves <= most_waves) return M2D_OK;
  return FAIL(context_of(guide), M2D_ERROR_LIMIT,
              "the cross-section is %.3g wavelengths across, outside 1e-30 to 1e4; give the "
              "wavelength in the mesh's unit",
              waves);
}

// The error in beta^2 is a share of its distance from the shift. At low frequency the modes without
// cut-off lie much closer together than the others, so they get a shift of their own.
m2d_status guide_solve(struct guide *guide, struct guide_request r, struct mode_list **out) {
  AUTO struct mode_list *list = NULL;
  const double top = pow(r.k * guide->materials.largest_index, 2),
               spacing = pow(PI / guide->materials.diameter, 2);
  const double margin = fmax(spacing, least_margin * top);
  struct shifted_guide s = {.guide = guide,
                            .request = r,
                            .shift = r.around > 0 ? r.around : top + margin,
                            .margin = margin};
  TRY(guide_check_size(guide, r.k));
  TRY(require_modes(context_of(guide), guide->mode_count, r.count));
  TRY(mode_list_create(guide, r.k, &list));
  if (r.around == 0 && guide->tem_count > 0 && top < low_frequency * spacing) {
    struct shifted_guide tem = {.guide = guide,
                                .shift = 2 * top,
                                .margin = top,
                                .request = {.k = r.k,
                                            .count = guide->tem_count,
                                            .apart = true,
                                            .frontier = NAN,
                                            .hints.accuracy = r.hints.accuracy}};
    TRY(extend(&tem, list));
  }
  if (list->count < r.count) TRY(r.around > 0 ? extend(&s, list) : extend_from_above(&s, list));
  mode_list_sort(list);
  *out = retain(list);
  return M2D_OK;
}
