// The modes by shift and invert. The shift lies above all of them, so the first are the nearest.
#include "study/waveguide/guide.h"

#include "algebra/eigensolver.h"
#include "algebra/matrix.h"

#include <float.h>

// An eigenproblem at one shift. The operator's eigenvalues are margin / (shift - beta^2).
struct search {
  struct guide *guide;
  double k, shift, margin;
  double *load;
  bool apart; // the last wanted mode is known to lie well apart from the next
};

static m2d_status apply(void *user, const double *x, double *y) {
  const struct search *s = user;
  TRY(matrix_multiply(s->guide->mass_matrix, x, s->load));
  for (int32_t i = 0; i < s->guide->mass_matrix->rows; i++) s->load[i] *= s->margin;
  return system_solve_real(s->guide->system, s->load, y);
}

static m2d_status factor(const struct search *s) {
  struct guide *guide = s->guide;
  AUTO m2d_form *form = NULL;
  AUTO m2d_system *previous = guide->system;
  AUTO struct matrix *mass = guide->mass_matrix;
  guide->system = NULL;
  guide->mass_matrix = NULL;
  // Without pivoting, entries grow by shift / margin at most.
  const struct system_options options = {.many_solves = true,
                                         .condense = true,
                                         .quasi_definite = s->margin > 1e-2 * s->shift,
                                         .previous = previous};
  TRY(guide_shifted_form(guide, s->k, s->shift, &form));
  TRY(system_create(form, options, &guide->system));
  if (!mass || !previous || previous->layout != guide->system->layout) {
    release_slot(&mass);
    TRY(assemble_matrix(guide->system->layout, guide->mass, false, &mass));
    matrix_prune(mass, 16 * DBL_EPSILON);
    TRY(matrix_finish(mass));
  }
  guide->mass_matrix = retain(mass);
  return M2D_OK;
}

// At cut-off beta^2 is rounding noise, and must not be zero, since fields are divided by beta.
static double complex beta_squared(const struct search *s, double complex value) {
  const double complex beta2 = s->shift - s->margin / value;
  return beta2 != 0 ? beta2 : -DBL_EPSILON * s->shift;
}

// One more application clears the noise that the starting vector leaves in tiny cells.
static m2d_status add_mode(struct search *s, const struct eigenpairs *pairs, int32_t index,
                           struct mode_list *list) {
  const struct layout *layout = s->guide->system->layout;
  SCRATCH(scratch, context_of(list));
  AUTO struct field_list *blocks = NULL;
  const double complex value = pairs->values[index];
  const double *found[2] = {pairs->real, cimag(value) != 0 ? pairs->imaginary : NULL};
  double *parts[2] = {NULL, NULL};
  for (int32_t k = 0; k < 2 && found[k]; k++) {
    NEW(&scratch, parts[k], layout->count);
    TRY(apply(s, found[k] + (int64_t)index * layout->count, parts[k]));
  }
  TRY(field_list_create(context_of(list), layout->block_count, &blocks));
  TRY(layout_functions(layout, parts[0], parts[1], NULL, blocks->items));
  return mode_list_add(list, beta_squared(s, value), s->shift, blocks, s->guide->u_block);
}

// How many pairs it takes to hold the first `count` and all that lie as far from the shift as the
// last of those: its copies and its conjugate.
static int32_t with_ties(const struct search *s, const struct eigenpairs *pairs, int32_t count) {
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

static m2d_status find_pairs(struct search *s, int32_t count, struct arena *arena,
                             struct eigenpairs *pairs) {
  m2d_context *context = arena->context;
  const struct layout *layout = s->guide->system->layout;
  const int64_t rank = s->guide->mode_count;
  const struct eigenproblem problem = {
      .context = context, .size = layout->count, .rank = rank, .apply = apply, .user = s};
  for (int32_t extra = !s->apart;; extra = 2 * extra + 1) {
    TRY(eigen_dominant(&problem, count + extra, arena, pairs));
    TRY(require_modes(context, pairs->count, count));
    if (pairs->count > count)
      s->apart = cabs(pairs->values[count]) < 0.95 * cabs(pairs->values[count - 1]);
    pairs->count = with_ties(s, pairs, count);
    if (s->apart || pairs->count < count + extra) return M2D_OK;
  }
}

// Appends those of the first `count` modes that the list lacks.
static m2d_status extend(struct guide *guide, double margin, int32_t count, bool apart,
                         struct mode_list *list) {
  m2d_context *context = context_of(guide);
  SCRATCH(scratch, context);
  struct search s = {guide,  list->k, pow(list->k * guide->largest_index, 2) + margin,
                     margin, NULL,    apart};
  struct eigenpairs pairs;
  TRY(factor(&s));
  STOPWATCH(context->solve_seconds);
  NEW(&scratch, s.load, guide->mass_matrix->rows);
  TRY(find_pairs(&s, count, &scratch, &pairs));
  list->apart = s.apart;
  for (int32_t index = list->count; index < pairs.count; index++)
    TRY(add_mode(&s, &pairs, index, list));
  return M2D_OK;
}

// Of a conjugate pair, the mode with Re beta > 0 comes first.
static bool precedes(const struct guided_mode *a, const struct guided_mode *b) {
  const struct guided_mode mirrored = {.beta2 = conj(b->beta2), .shift = b->shift};
  if (cimag(a->beta2) * cimag(b->beta2) < 0 && modes_tie(a, &mirrored)) return cimag(a->beta2) > 0;
  return creal(a->beta2) > creal(b->beta2);
}

static void sort_modes(struct mode_list *list) {
  for (int32_t i = 1; i < list->count; i++) {
    const struct guided_mode mode = list->modes[i];
    int32_t j = i;
    for (; j > 0 && precedes(&mode, &list->modes[j - 1]); j--) list->modes[j] = list->modes[j - 1];
    list->modes[j] = mode;
  }
}

static m2d_status check_size(const struct guide *guide, double k) {
  const double waves = k * guide->largest_index * guide->diameter / (2 * PI);
  if (waves >= 1e-30 && waves <= 1e4) return M2D_OK;
  return FAIL(context_of(guide), M2D_ERROR_LIMIT,
              "the cross-section is %.3g wavelengths across, outside 1e-30 to 1e4; give the "
              "wavelength in the mesh's unit",
              waves);
}

// The error in beta^2 is a share of its distance from the shift. At low frequency the modes without
// cut-off lie much closer together than the others, so they get a shift of their own.
m2d_status guide_solve(struct guide *guide, double k, int32_t count, bool apart,
                       struct mode_list **out) {
  AUTO struct mode_list *list = NULL;
  const double top = pow(k * guide->largest_index, 2), spacing = pow(PI / guide->diameter, 2);
  TRY(check_size(guide, k));
  TRY(require_modes(context_of(guide), guide->mode_count, count));
  TRY(mode_list_create(guide->setting, k, &list));
  list->unknowns = form_unknowns(guide->mass);
  if (guide->tem_count > 0 && top < 1e-2 * spacing)
    TRY(extend(guide, top, guide->tem_count, true, list));
  if (list->count < count) TRY(extend(guide, fmax(spacing, 1e-6 * top), count, apart, list));
  sort_modes(list);
  *out = retain(list);
  return M2D_OK;
}
