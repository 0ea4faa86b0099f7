// The pencil (a, b) through the operator (A - shift B)^-1 B, whose eigenvalues are
// 1 / (lambda - shift). Multipliers, which b does not see, give it only zeros.
#include "algebra/eigensolver.h"
#include "core/parallel.h"
#include "form/form_matrix.h"
#include "system/scalar_spectrum.h"
#include "system/system.h"

struct shifted_pencil {
  struct arena arena;
  const struct pencil *pencil;
  m2d_system *system;
  struct form_matrix *mass;  // B; the unknowns that it does not see are multipliers
  double mass_scale, factor; // the former is its largest diagonal entry
  int64_t rank;
  double *work;
};

static void release_shifted(struct shifted_pencil *s) {
  release(s->mass);
  release(s->system);
  arena_release(&s->arena);
}

static m2d_status apply_fully(struct shifted_pencil *s, const double *x, double *y) {
  TRY(form_matrix_multiply(s->mass, x, s->work));
  for (int32_t i = 0; i < s->mass->rows; i++) s->work[i] *= s->factor;
  return system_solve_real(s->system, s->work, y);
}

// The inner product cannot keep multipliers from growing, so they are left out until the end.
static m2d_status apply(void *user, const double *x, double *y) {
  struct shifted_pencil *s = user;
  TRY(apply_fully(s, x, y));
  for (int32_t i = 0; i < s->mass->rows; i++)
    if (s->mass->diagonal[i] == 0) y[i] = 0;
  return M2D_OK;
}

static m2d_status start(void *user, int32_t run, double *x) {
  const struct shifted_pencil *s = user;
  TRY(pencil_start_load(s->pencil, s->system->layout, run, s->work));
  return system_solve_real(s->system, s->work, x);
}

static m2d_status apply_mass(void *user, const double *x, double *y) {
  const struct shifted_pencil *s = user;
  const double scale = s->mass_scale > 0 ? 1 / s->mass_scale : 1;
  TRY(form_matrix_multiply(s->mass, x, y));
  for (int32_t i = 0; i < s->mass->rows; i++) y[i] *= scale;
  return M2D_OK;
}

static m2d_status inspect_mass(struct shifted_pencil *s) {
  double seen = 0;
  for (int32_t r = 0; r < s->mass->rows; r++) {
    s->mass_scale = fmax(s->mass_scale, fabs(s->mass->diagonal[r]));
    seen += s->mass->diagonal[r] != 0;
  }
  TRY(parallel_max(context_of(s->mass), 1, &s->mass_scale));
  TRY(parallel_sum(context_of(s->mass), 1, &seen));
  // Each multiplier takes one eigenvalue from the unknowns that B sees; a share is assumed to stay.
  const double least_share = 0.25;
  s->rank = (int64_t)fmax(2 * seen - s->system->layout->total, least_share * seen);
  return M2D_OK;
}

static m2d_status prepare(struct shifted_pencil *s, const struct pencil *pencil, double shift) {
  AUTO m2d_form *form = NULL;
  TRY(form_combine(pencil->a, -shift, pencil->b, &form));
  const struct system_options options = {
      .many_solves = true, .coupled = form_couples_cells(pencil->b), .condense = true};
  TRY(system_create(form, options, &s->system));
  if (s->system->skeleton->width != 1)
    return FAIL(context_of(form), M2D_ERROR_UNSUPPORTED,
                "eigenproblems need real forms; use lossless materials");
  TRY(form_matrix_create(s->system->layout, pencil->b, &s->mass));
  NEW(&s->arena, s->work, s->mass->rows);
  s->factor = shift != 0 ? fabs(shift) : 1;
  return inspect_mass(s);
}

// One more application restores the multipliers; then the mode is scaled to |b(u,u)| = 1.
static m2d_status purify(struct shifted_pencil *s, const double *const parts[2],
                         double *const modes[2]) {
  double square = 0;
  for (int32_t k = 0; k < 2 && parts[k]; k++) {
    TRY(apply_fully(s, parts[k], modes[k]));
    TRY(form_matrix_multiply(s->mass, modes[k], s->work));
    for (int32_t i = 0; i < s->mass->rows; i++) square += modes[k][i] * s->work[i];
  }
  TRY(parallel_sum(context_of(s->mass), 1, &square));
  const double scale = square != 0 ? 1 / sqrt(fabs(square)) : 1;
  for (int32_t k = 0; k < 2 && parts[k]; k++)
    for (int32_t i = 0; i < s->mass->rows; i++) modes[k][i] *= scale;
  return M2D_OK;
}

static m2d_status is_null_vector(const struct shifted_pencil *s, const struct pencil *pencil,
                                 const double *mode, bool *is_null) {
  AUTO struct field_list *fields = NULL;
  TRY(field_list_create(s->arena.context, s->system->layout->block_count, &fields));
  TRY(layout_functions(s->system->layout, mode, NULL, NULL, fields->items));
  *is_null = pencil->is_null(fields->items[0]);
  return M2D_OK;
}

static m2d_status collect(struct shifted_pencil *s, const struct pencil *pencil,
                          const struct eigenpairs *pairs, double shift, m2d_spectrum *spectrum) {
  const bool by_vector = pencil->is_null && pencil->null_count > 0 && shift > 0;
  int32_t null_count = by_vector ? 0 : pencil->null_count;
  const int64_t n = s->mass->rows;
  double *modes[2] = {NULL, NULL};
  NEW(&s->arena, modes[0], n);
  NEW(&s->arena, modes[1], n);
  for (int32_t k = 0; k < pairs->count; k++) {
    const double complex value = shift + s->factor / pairs->values[k];
    if (spectrum_skips_zero(value, shift, &null_count)) continue;
    const bool is_complex = cimag(value) != 0;
    TRY(purify(
        s, (const double *[]){pairs->real + k * n, is_complex ? pairs->imaginary + k * n : NULL},
        modes));
    bool is_null = false;
    if (by_vector && creal(value) < shift / 2) TRY(is_null_vector(s, pencil, modes[0], &is_null));
    if (is_null) continue;
    TRY(spectrum_add(spectrum, s->system->layout, value, modes[0], is_complex ? modes[1] : NULL));
  }
  return M2D_OK;
}

static m2d_status solve(const struct pencil *pencil, int32_t count, double shift,
                        m2d_spectrum **spectrum) {
  m2d_context *context = context_of(pencil->a);
  if (pencil_takes_preconditioner(pencil, shift))
    TRY(scalar_spectrum(pencil, count, shift, spectrum));
  if (*spectrum) return M2D_OK;
  struct shifted_pencil s
      __attribute__((cleanup(release_shifted))) = {.arena.context = context, .pencil = pencil};
  TRY(prepare(&s, pencil, shift));
  STOPWATCH(context->solve_seconds);
  struct eigenproblem problem = {.context = context,
                                 .size = s.mass->rows,
                                 .rank = s.rank,
                                 .apply = apply,
                                 .user = &s,
                                 .symmetric = form_is_symmetric(pencil->a),
                                 .inner = apply_mass,
                                 .start = pencil->models ? start : NULL,
                                 .hints = pencil->hints};
  // Zeros lie within the frontier only if the shift is below them too.
  const int32_t zeros =
      pencil->hints.frontier > 0 && 2 * shift > pencil->hints.frontier ? 0 : pencil->null_count;
  const bool fenced = pencil->hints.frontier > shift && (shift < 0 || zeros == 0);
  problem.hints.frontier = fenced ? s.factor / (pencil->hints.frontier - shift) : 0;
  struct eigenpairs pairs;
  TRY(eigen_dominant(&problem, count + zeros, &s.arena, &pairs));
  TRY(spectrum_allocate(s.system->layout, pairs.count, spectrum));
  if (pairs.stalled_at != 0) (*spectrum)->stalled_at = shift + s.factor / pairs.stalled_at;
  return collect(&s, pencil, &pairs, shift, *spectrum);
}

m2d_status pencil_spectrum(struct pencil pencil, struct spectrum_request request,
                           m2d_spectrum **spectrum) {
  REQUIRE(context_of(pencil.a), form_is_symmetric(pencil.b),
          "the second form of an eigenproblem must be symmetric");
  return spectrum_search(pencil, solve, request, spectrum);
}

m2d_status m2d_spectrum_create(m2d_form *a, m2d_form *b, int32_t count, double shift,
                               m2d_spectrum **spectrum) {
  HAND_OUT(a, spectrum);
  m2d_context *context = context_of(a);
  NOT_NULL(context, b);
  IN_RANGE(context, count, 1, INT32_MAX);
  FINITE(context, shift);
  const struct spectrum_request request = {.count = count, .target = shift};
  return COLLECTIVE_NEW(
      context, pencil_spectrum((struct pencil){.a = a, .b = b}, request, spectrum), spectrum);
}

static m2d_status count_below(m2d_form *a, m2d_form *b, double shift, int64_t *count) {
  AUTO m2d_form *form = NULL;
  AUTO m2d_system *system = NULL;
  TRY(form_combine(a, -shift, b, &form));
  REQUIRE(context_of(a), form_is_symmetric(form),
          "eigenvalues can be counted for symmetric forms only");
  TRY(system_create(form, (struct system_options){.inertia = true}, &system));
  REQUIRE(context_of(a), system->skeleton->width == 1,
          "eigenvalues can be counted for real forms only");
  return solver_count_negative(system->skeleton->solver, count);
}

m2d_status m2d_form_count_below(m2d_form *a, m2d_form *b, double shift, int64_t *count) {
  NOT_NULL(NULL, a);
  m2d_context *context = context_of(a);
  NOT_NULL(context, b);
  NOT_NULL(context, count);
  FINITE(context, shift);
  return COLLECTIVE(context, count_below(a, b, shift, count));
}
