#include "system/spectrum.h"

#include "system/start.h"

// Bounds on eigenvalues, as ratios to the size of the shift.
static const double zero_ratio = 1e-7;   // a smaller one may be a known zero
static const double noise_ratio = 1e-12; // a smaller one is too inexact to choose a shift by
static const double far_below = 1e-4, far_above = 1e4; // one outside these loses digits
static const double too_near = 1e-6; // one nearer to the shift takes digits from the others
enum { MAX_MOVES = 3 };              // of the shift for those reasons; each costs a factorisation

static void finalize(void *self) { release(((m2d_spectrum *)self)->fields); }

m2d_status spectrum_allocate(const struct layout *layout, int32_t capacity,
                             m2d_spectrum **spectrum) {
  NEW_OBJECT(context_of(layout), *spectrum, finalize);
  (*spectrum)->block_count = layout->block_count;
  NEW(arena_of(*spectrum), (*spectrum)->values, capacity);
  return field_list_create(context_of(layout), capacity * layout->block_count,
                           &(*spectrum)->fields);
}

static m2d_field **fields_of(const m2d_spectrum *spectrum, int64_t index) {
  return spectrum->fields->items + index * spectrum->block_count;
}

// The sign of a mode is free. This one does not depend on the eigensolver's starting vector.
static void fix_sign(m2d_field *const *fields, int32_t count) {
  const struct function *first = function_of(fields[0]);
  const uint32_t golden = 2654435761U; // Knuth's hash, for weights that share no mode's symmetry
  double sum = 0;
  for (int32_t d = 0; d < first->space->size; d++)
    sum += first->real[d] * (1 + (uint32_t)d * golden * 0x1p-32);
  for (int32_t b = 0; sum < 0 && b < count; b++) {
    struct function *f = function_of(fields[b]);
    for (int32_t d = 0; d < f->space->size; d++) function_set(f, d, -function_get(f, d));
  }
}

static void swap_pairs(m2d_spectrum *spectrum, int32_t i, int32_t j) {
  const double complex value = spectrum->values[i];
  spectrum->values[i] = spectrum->values[j];
  spectrum->values[j] = value;
  for (int32_t b = 0; b < spectrum->block_count; b++) {
    m2d_field *field = fields_of(spectrum, i)[b];
    fields_of(spectrum, i)[b] = fields_of(spectrum, j)[b];
    fields_of(spectrum, j)[b] = field;
  }
}

// Takes in the pair whose fields stand behind the others.
static void sort_in(m2d_spectrum *spectrum, double complex value) {
  int32_t k = spectrum->count++;
  spectrum->values[k] = value;
  fix_sign(fields_of(spectrum, k), spectrum->block_count);
  for (; k > 0 && creal(spectrum->values[k - 1]) > creal(value); k--)
    swap_pairs(spectrum, k - 1, k);
}

m2d_status spectrum_add(m2d_spectrum *spectrum, const struct layout *layout, double complex value,
                        const double *real, const double *imaginary) {
  TRY(layout_functions(layout, real, imaginary, NULL, fields_of(spectrum, spectrum->count)));
  sort_in(spectrum, value);
  return M2D_OK;
}

void spectrum_add_fields(m2d_spectrum *spectrum, double complex value, m2d_field *const *fields) {
  for (int32_t b = 0; b < spectrum->block_count; b++)
    fields_of(spectrum, spectrum->count)[b] = retain(fields[b]);
  sort_in(spectrum, value);
}

bool pencil_takes_preconditioner(const struct pencil *pencil, double shift) {
  return context_of(pencil->a)->solver == M2D_SOLVER_ITERATIVE && shift < 0 &&
         pencil->a->definite && pencil->hints.accuracy == 0;
}

bool spectrum_skips_zero(double complex value, double shift, int32_t *remaining) {
  const bool zero = *remaining > 0 && (shift < 0 || cabs(value) < zero_ratio * shift);
  *remaining -= zero;
  return zero;
}

// The least and the greatest distance of the eigenvalues from a point.
static void distances(const m2d_spectrum *spectrum, double from, double *nearest,
                      double *farthest) {
  *nearest = HUGE_VAL;
  *farthest = 0;
  for (int32_t k = 0; k < spectrum->count; k++) {
    *nearest = fmin(*nearest, cabs(spectrum->values[k] - from));
    *farthest = fmax(*farthest, cabs(spectrum->values[k] - from));
  }
}

static void keep_nearest(m2d_spectrum *spectrum, int32_t count, double target) {
  for (; spectrum->count > count; spectrum->count--) {
    int32_t worst = 0;
    for (int32_t k = 1; k < spectrum->count; k++)
      if (cabs(spectrum->values[k] - target) >= cabs(spectrum->values[worst] - target)) worst = k;
    for (int32_t k = worst + 1; k < spectrum->count; k++) swap_pairs(spectrum, k - 1, k);
    for (int32_t b = 0; b < spectrum->block_count; b++)
      release_slot(&fields_of(spectrum, spectrum->count - 1)[b]);
  }
}

// Shift and invert loses digits in an eigenvalue far below or above the shift. Returns a better
// shift if the scale was that far off and the move exceeds a power of ten, or else the same.
static double rescaled(const m2d_spectrum *spectrum, double shift) {
  const double low = fmax(creal(spectrum->values[0]), -noise_ratio * shift);
  const double high = creal(spectrum->values[spectrum->count - 1]), better = sqrt(low * high);
  const bool far_off = low < -far_below * shift || high > -far_above * shift;
  return far_off && fabs(log10(better / -shift)) > 1 ? -better : shift;
}

// The shift stands a little beside the target, which may be an eigenvalue itself.
static const double beside = 1.0000618033988;

// Where the lowest eigenvalues lie close together, far from the shift, the eigensolver stalls. By
// then it has the first to well within this share of the distance, which the next shift keeps.
static const double approach = 0.03;
enum { MAX_APPROACHES = 8 };

struct shift_search {
  struct spectrum_request request;
  double shift;
  int32_t wanted, moves, approaches;
};

static bool wants_lowest(const struct spectrum_request *r) {
  return r->scale > 0 && r->target <= 0;
}

// For the lowest eigenvalues: moves the shift up to them if the solver stalled, and back below zero
// for good if it has passed one. Returns whether it moved.
static bool follows_cluster(struct shift_search *s, const m2d_spectrum *spectrum) {
  if (spectrum->stalled_at != 0) {
    s->approaches++;
    s->shift = spectrum->stalled_at - approach * fabs(spectrum->stalled_at - s->shift);
    return true;
  }
  if (!wants_lowest(&s->request) || s->shift < 0 || spectrum->count == 0 ||
      creal(spectrum->values[0]) > s->shift)
    return false;
  s->shift = s->approaches > 0 ? -s->request.scale : creal(spectrum->values[0]) / 2;
  s->approaches = s->approaches > 0 ? MAX_APPROACHES : 1;
  return true;
}

// Judges one solve; if it does not settle the request, changes the search for the next.
static bool settles(struct shift_search *s, m2d_spectrum *spectrum) {
  const struct spectrum_request *r = &s->request;
  double nearest = 0, reach = 0, needed = 0;
  distances(spectrum, s->shift, &nearest, &reach);
  const double moved = s->shift < 0 && r->scale > 0 ? rescaled(spectrum, s->shift)
                       : !wants_lowest(r) && nearest < too_near * fabs(s->shift)
                           ? s->shift * (s->shift < r->target ? 1 / beside : beside)
                           : s->shift;
  if (moved != s->shift && s->moves++ < MAX_MOVES) {
    s->shift = moved;
    return false;
  }
  const bool exhausted = spectrum->count < s->wanted;
  const bool lowest = wants_lowest(r);
  keep_nearest(spectrum, r->count, lowest ? s->shift : r->target);
  if (exhausted || lowest) return true;
  // Whatever was not found lies beyond the reach of the shift.
  distances(spectrum, r->target, &nearest, &needed);
  const double tie = 1e-11; // distances that differ by this share of the reach count as equal
  needed -= tie * reach;
  const bool none_below = r->scale > 0 && s->shift <= reach;
  s->wanted += 1 + (s->wanted - r->count);
  if (r->target + needed > s->shift + reach) return false;
  if (none_below || r->target - needed >= s->shift - reach) return true;
  // Copies of a value above the target never widen the reach downwards, so move the shift below.
  if (s->shift > r->target && r->target > 0) s->shift = r->target / beside;
  return false;
}

m2d_status pencil_start_load(const struct pencil *pencil, const struct layout *layout, int32_t run,
                             double *load) {
  AUTO m2d_field *mixture = NULL;
  TRY(start_mixture(pencil->models->count, pencil->models->items, run, true, &mixture));
  return start_load(layout, pencil->b, 1, pencil->b->terms[0].weight, mixture, load);
}

m2d_status check_mode_count(m2d_context *context, int32_t count) {
  REQUIRE(context, count >= 1, "the number of modes must be at least 1, not %d", count);
  if (count <= M2D_MAX_MODES) return M2D_OK;
  return FAIL(context, M2D_ERROR_LIMIT, "%d modes exceed the limit of %d", count, M2D_MAX_MODES);
}

m2d_status spectrum_search(struct pencil pencil, shifted_solver solve,
                           struct spectrum_request request, m2d_spectrum **out) {
  m2d_context *context = context_of(pencil.a);
  pencil.hints = request.hints;
  pencil.models = request.models;
  TRY(check_mode_count(context, request.count));
  struct shift_search s = {.request = request, .shift = request.target, .wanted = request.count};
  if (request.scale > 0 && request.target < request.scale) s.shift = -request.scale;
  if (s.shift > 0) s.shift *= beside;
  if (wants_lowest(&request) && request.below > 0) s.shift = request.below;
  s.wanted += request.target > 0;
  for (;;) {
    AUTO m2d_spectrum *spectrum = NULL;
    pencil.hints.impatient = wants_lowest(&request) && s.approaches < MAX_APPROACHES;
    TRY(solve(&pencil, s.wanted, s.shift, &spectrum));
    if (follows_cluster(&s, spectrum)) continue;
    if (spectrum->count < request.count)
      return FAIL(
          context, M2D_ERROR_LIMIT,
          "the discrete problem has only %d modes, not %d; refine the mesh or raise the order",
          spectrum->count, request.count);
    if (!settles(&s, spectrum)) continue;
    const double highest = creal(spectrum->values[request.count - 1]);
    if (request.scale > 0 && request.target > far_above * highest)
      return FAIL(context, M2D_ERROR_LIMIT,
                  "the target %g lies far above every mode that this mesh can hold; check its unit "
                  "or refine the mesh",
                  request.target);
    *out = retain(spectrum);
    return M2D_OK;
  }
}

m2d_status m2d_spectrum_get(const m2d_spectrum *spectrum, int32_t index, int32_t block,
                            double eigenvalue[2], m2d_field **field) {
  if (field) *field = NULL;
  NOT_NULL(NULL, spectrum);
  IN_RANGE(context_of(spectrum), index, 0, spectrum->count - 1);
  IN_RANGE(context_of(spectrum), block, 0, spectrum->block_count - 1);
  if (eigenvalue) {
    eigenvalue[0] = creal(spectrum->values[index]);
    eigenvalue[1] = cimag(spectrum->values[index]);
  }
  if (field) *field = retain(fields_of(spectrum, index)[block]);
  return M2D_OK;
}

void m2d_spectrum_destroy(m2d_spectrum **spectrum) { release_slot(spectrum); }
