#include "study/line/report.h"

#include "algebra/square.h"
#include "core/units.h"
#include "study/line/currents.h"
#include "study/line/mixing.h"
#include "study/line/voltage.h"

#include <float.h>

// A mode's likeness to a line's is the share of its magnetic energy that its currents would have
// in a static field. With less than the first share it is none of the lines' modes. With less than
// the second, its currents have larger errors than theirs.
static const double least_likeness = 0.1, full_likeness = 0.25;
// No other mode can outdo one with this likeness.
static const double dominant_likeness = 0.5;
// In a poor conductor Ez is a small difference, which leaves currents so many roundings per |eps|.
static const double roundings_per_eps = 40;
// Power and current both have the noise of H. At a given order, less than the second is no news.
static const double noise_safety = 5, plain_rounding = 1e-4;
// A current is no more than its own error if that is this share of it, or if its likeness is less.
static const double unresolved_share = 0.5, rounded_likeness = 1e-18;
// With a smaller share of the series impedance or of the shunt admittance, L or C may be blurred.
static const double least_reactance = 0.7;

void line_memory_release(struct line_memory *memory) {
  release_slot(&memory->conductors);
  arena_release(&memory->arena);
}

static void finalize(void *self) { release(((struct line_report *)self)->network); }

struct reporter {
  struct arena *arena;
  const struct mode_list *list;
  m2d_result *result;
  struct line_report *report;
  struct terminals terminals;
  const double *inductances; // NULL if nothing depends on them
  double rounding;           // the relative error that it leaves in what is reported
  // Per mode of the result.
  struct guided_mode *modes;
  double complex *betas, *currents; // the latter on the inner conductors
  double *energies;                 // mu |H|^2
};

// b^H L a, for currents on the inner conductors.
static double complex mutual_energy(const struct reporter *r, const double complex *a,
                                    const double complex *b) {
  const int32_t n = r->list->conductors->inner;
  double complex sum = 0;
  for (int32_t k = 0; k < n * n; k++) sum += conj(b[k / n]) * r->inductances[k] * a[k % n];
  return sum;
}

// Hands out the sum of |I|^2 over the lines, and the first one's current.
static double find_line_currents(const struct reporter *r, int64_t i, double complex *first) {
  const int32_t inner = r->list->conductors->inner, lines = r->terminals.count;
  double square = 0;
  for (int32_t l = lines - 1; l >= 0; l--) {
    *first = 0;
    for (int32_t c = 0; c < inner; c++)
      *first += r->terminals.incidence[c * lines + l] * r->currents[i * inner + c];
    r->report->currents[i * lines + l] =
        r->result->modes[i].scale * *first / sqrt(VACUUM_IMPEDANCE);
    square += squared(*first);
  }
  return square;
}

// By how much the relative error of the lines' currents exceeds that of a line's own mode.
static double weakness(const struct reporter *r, int32_t i, double square) {
  const int32_t inner = r->list->conductors->inner;
  double largest = 0;
  for (int32_t c = 0; r->inductances && c < inner; c++)
    largest = fmax(largest, r->inductances[(int64_t)c * (inner + 1)]);
  const double likeness = r->inductances ? largest * square / r->energies[i] : 1;
  const double gain = fmax(sqrt(full_likeness / likeness), 1);
  const bool drowned =
      gain > 1 && gain * r->modes[i].derived[OF_IMPEDANCE].error > unresolved_share;
  return likeness > rounded_likeness && !drowned ? gain : HUGE_VAL;
}

static m2d_status find_rounding(struct reporter *r) {
  const double tolerance = r->result->tolerance;
  r->rounding = roundings_per_eps * DBL_EPSILON * r->list->metal_contrast;
  for (int32_t i = 0; r->terminals.count > 0 && i < r->result->count; i++) {
    double noise = 0;
    TRY(mode_current_noise(r->list, &r->modes[i], &noise));
    r->rounding = fmax(r->rounding, noise_safety * noise);
  }
  if (r->rounding > (tolerance > 0 ? tolerance : plain_rounding))
    warn(r->arena->context,
         "at so low a frequency rounding leaves the lines' impedances and matrices an error of up "
         "to %.0e; R, L, G and C hardly change down there, so take them at a higher one",
         pow(10, ceil(log10(r->rounding))));
  return M2D_OK;
}

static m2d_status add_impedance(const struct reporter *r, int32_t i, enum impedance_kind kind,
                                double complex impedance, double error) {
  if (cimag(r->betas[i]) == 0) impedance = creal(impedance);
  r->report->errors[i][kind] = fmax(error, r->rounding);
  const bool lost = (kind != POWER_VOLTAGE && isinf(error) &&
                     isfinite(r->modes[i].derived[OF_IMPEDANCE].error)) ||
                    !isfinite(cabs(impedance));
  return result_add_value(r->result, i, IMPEDANCE_NAMES[kind],
                          lost ? HUGE_VAL : VACUUM_IMPEDANCE * impedance);
}

static m2d_status describe_mode(const struct reporter *r, int32_t i) {
  const struct guided_mode *mode = &r->modes[i];
  const double complex to_h = 1 / (r->list->k * r->betas[i]);
  const double base = mode->derived[OF_IMPEDANCE].error;
  struct cross_powers powers;
  struct voltage voltage;
  double complex current = 0;
  TRY(modes_cross_powers(r->list, 1, mode, r->arena, &powers));
  r->energies[i] = creal(*powers.magnetic) * squared(to_h);
  // A mode at unit power is nearly real, so the layer's part has about the phase of that scale.
  const double complex scale = r->result->modes[i].scale;
  const double complex power =
      *powers.window * conj(to_h) + *powers.layer * to_h * scale / conj(scale);
  const double square = find_line_currents(r, i, &current);
  const double gain = r->terminals.count > 0 ? weakness(r, i, square) : 1;
  const struct mixing mixing =
      mode_mixing(r->list, r->result->count, r->modes, r->currents, i, base, 0);
  const double error = isinf(gain) ? gain : base * (gain + mixing.currents);
  if (mode->derived[OF_IMPEDANCE].goal > 0 && base <= r->result->tolerance &&
      base * (1 + mixing.currents) > r->result->tolerance)
    warn(r->arena->context,
         "some modes of the lines lie so close together that their own impedances miss the "
         "tolerance, as their estimates show; the matrices and the pair's impedances meet it");
  if (r->terminals.count > 0) TRY(add_impedance(r, i, POWER_CURRENT, power / square, error));
  if (setting_plain(r->list->setting)->lines.path.count == 0) return M2D_OK;
  TRY(voltage_measure(r->list, mode, r->arena, &voltage));
  const double own = (base * (1 + mixing.angle) + mode->derived[OF_VOLTAGE].error) * voltage.scale /
                     cabs(voltage.value);
  TRY(result_add_value(r->result, i, "voltage", scale * voltage.value * sqrt(VACUUM_IMPEDANCE)));
  TRY(add_impedance(r, i, POWER_VOLTAGE, squared(voltage.value) / conj(power), own));
  if (r->terminals.count == 0) return M2D_OK;
  const double alone = weakness(r, i, squared(current));
  return add_impedance(r, i, VOLTAGE_CURRENT, voltage.value / current,
                       isinf(alone) ? alone : (own + base * (alone + mixing.angle)) / 2);
}

// The likeness of what a mode's currents have beside the `found` rows of the basis, which then
// becomes the next row.
static double own_likeness(const struct reporter *r, int32_t i, double complex *basis,
                           int32_t found) {
  const int64_t n = r->list->conductors->inner;
  double complex *own = basis + found * n;
  memcpy(own, r->currents + i * n, (size_t)n * sizeof *own);
  for (const double complex *earlier = basis; earlier < own; earlier += n) {
    const double complex share =
        mutual_energy(r, own, earlier) / mutual_energy(r, earlier, earlier);
    for (int64_t c = 0; c < n; c++) own[c] -= share * earlier[c];
  }
  return creal(mutual_energy(r, own, own)) / r->energies[i];
}

// The modes whose currents are strongest and independent. Returns the least likeness among them.
static double choose_line_modes(const struct reporter *r, double complex *basis, int32_t *picks) {
  double least = HUGE_VAL;
  for (int32_t found = 0; found < r->list->conductors->inner && least > least_likeness; found++) {
    double best = 0;
    for (int32_t i = 0; i < r->result->count; i++) {
      const double likeness = own_likeness(r, i, basis, found);
      if (likeness > best) picks[found] = i;
      best = fmax(best, likeness);
    }
    own_likeness(r, picks[found], basis, found);
    least = fmin(least, best);
  }
  return least;
}

// The error is relative to R - i omega L as a whole, and likewise for G and C.
static void check_reactances(const struct reporter *r) {
  const struct network *network = r->report->network;
  for (int32_t m = 0; m < 2; m++) {
    const double complex *entries = m ? network->shunt : network->series;
    double reactive = 0;
    for (int32_t k = 0; k < network->count * network->count; k++)
      reactive = fmax(reactive, fabs(cimag(entries[k])));
    if (network->error * largest_entry(network->count, entries) > r->result->tolerance * reactive &&
        reactive < least_reactance * largest_entry(network->count, entries))
      warn(r->arena->context,
           "%s so far outweighs omega %s that the latter misses the tolerance, as its estimate "
           "shows; a tighter tolerance or a higher frequency resolves it",
           m ? "G" : "R", m ? "C" : "L");
  }
}

// An entry that should be 0 must not come out as gain. What is taken away was an error.
static m2d_status clip_gain(const struct reporter *r, double complex *entries, double noise) {
  struct network *network = r->report->network;
  const int32_t n = network->count;
  const double size = largest_entry(n, entries);
  double complex *before = NULL;
  NEW(r->arena, before, (int64_t)n * n);
  memcpy(before, entries, (size_t)n * (size_t)n * sizeof *before);
  TRY(square_clip_real_part((struct square){r->arena, n, entries}, noise * size));
  for (int32_t k = 0; k < n * n; k++)
    network->loss_error = fmax(network->loss_error, 2 * cabs(entries[k] - before[k]) / size);
  return M2D_OK;
}

static m2d_status judge_network(const struct reporter *r, const int32_t *picks, bool lossless) {
  struct network *network = r->report->network;
  const double rounding = r->rounding;
  const double least_error = 1e-6; // a smaller share of gain may be an error
  for (int32_t m = 0; m < r->list->conductors->inner; m++) {
    const struct guided_mode *mode = &r->modes[picks[m]];
    const double whole = mode->derived[OF_IMPEDANCE].error + r->result->modes[picks[m]].error;
    const double loss = fmin(mode->derived[OF_PHASE].error + mode->loss.error, whole);
    network->error = fmax(network->error, fmax(whole, rounding));
    network->loss_error = fmax(network->loss_error, lossless ? 0 : fmax(loss, rounding));
  }
  const double tolerance = r->result->tolerance;
  const double noise =
      tolerance > 0 ? fmax(network->loss_error, fmin(tolerance, least_error)) : least_error;
  TRY(clip_gain(r, network->series, noise));
  TRY(clip_gain(r, network->shunt, noise));
  if (tolerance > 0) check_reactances(r);
  if (r->result->tolerance == 0) network->error = network->loss_error = HUGE_VAL;
  return M2D_OK;
}

static m2d_status build_network(const struct reporter *r, const int32_t *picks) {
  const int32_t n = r->list->conductors->inner;
  struct guided_mode *modes = NULL;
  struct cross_powers powers;
  double complex *betas = NULL, *currents = NULL;
  bool lossless = true;
  NEW(r->arena, modes, n);
  NEW(r->arena, betas, n);
  NEW(r->arena, currents, (int64_t)n * n);
  for (int32_t m = 0; m < n; m++) {
    modes[m] = r->modes[picks[m]];
    betas[m] = r->betas[picks[m]];
    lossless &= cimag(betas[m]) == 0;
  }
  TRY(modes_cross_powers(r->list, n, modes, r->arena, &powers));
  for (int32_t k = 0; k < n * n; k++) {
    currents[k] = r->currents[picks[k % n] * n + k / n];
    powers.window[k] /= conj(r->list->k * betas[k / n]);
    powers.layer[k] /= r->list->k * betas[k / n];
  }
  const struct modal_data data = {n, betas, currents, powers.window, powers.layer, lossless};
  TRY(network_create(r->arena->context, &data, &r->terminals, &r->report->network));
  r->report->network->k = r->list->k;
  r->report->network->metres = setting_plain(r->list->setting)->metres;
  return judge_network(r, picks, lossless);
}

static m2d_status add_network(const struct reporter *r) {
  const int32_t n = r->list->conductors->inner;
  double complex *basis = NULL;
  int32_t *picks = NULL;
  NEW(r->arena, basis, (int64_t)n * n);
  NEW(r->arena, picks, n);
  if (n > r->terminals.count)
    warn(r->arena->context,
         "of %d inner conductors some are grounded or in parallel, which the modes do not know: "
         "each has its own voltage there. The lines' own impedances, indices and matrices tie them "
         "together",
         n);
  const double likeness = choose_line_modes(r, basis, picks);
  r->report->partial = likeness < dominant_likeness;
  if (likeness > least_likeness) return build_network(r, picks);
  r->report->obstacle =
      "the modes that were found are not all those of the lines, so these have no "
      "matrices; ask for more modes, or give a target near theirs";
  return M2D_OK;
}

void lines_adopt_network(struct line_report *report, const struct line_report *wider) {
  release(report->network);
  report->network = retain(wider->network);
  report->obstacle = wider->obstacle;
}

void lines_warn(const struct line_report *report, bool propagate) {
  if (report->obstacle)
    warn(context_of(report), "%s", report->obstacle);
  else if (report->partial && propagate)
    warn(context_of(report),
         "the lines share their current with modes of the box or the substrate, so their matrices "
         "and impedances tell only a part; a narrower box or tied planes remove those");
}

static m2d_status recall_inductances(const struct mode_list *list, struct line_memory *memory) {
  if (memory->conductors == list->conductors) return M2D_OK;
  line_memory_release(memory);
  TRY(static_inductances(list, &memory->arena, &memory->inductances));
  memory->conductors = retain(list->conductors);
  return M2D_OK;
}

static m2d_status begin(struct reporter *r, const int32_t *chosen) {
  const int32_t count = r->result->count, inner = r->list->conductors->inner;
  const int32_t lines = r->report->count = r->terminals.count;
  NEW(arena_of(r->report), r->report->positions, lines);
  NEW(arena_of(r->report), r->report->currents, (int64_t)count * lines);
  NEW(arena_of(r->report), r->report->errors, count);
  NEW(r->arena, r->modes, count);
  NEW(r->arena, r->betas, count);
  NEW(r->arena, r->energies, count);
  NEW(r->arena, r->currents, (int64_t)count * inner);
  for (int32_t l = 0; l < lines; l++)
    memcpy(r->report->positions[l], r->list->setting->mesh->xy[r->terminals.vertex[l]],
           sizeof *r->report->positions);
  for (int32_t i = 0; i < count; i++) {
    r->modes[i] = r->list->modes[chosen[i]];
    r->betas[i] = mode_beta(r->list, chosen[i]);
  }
  if (lines > 0) TRY(modes_currents(r->list, count, r->modes, r->currents));
  for (int32_t k = 0; k < count * inner; k++) r->currents[k] /= r->list->k * r->betas[k / inner];
  return M2D_OK;
}

m2d_status lines_describe(const struct mode_list *list, const int32_t *chosen,
                          struct line_memory *memory, m2d_result *result) {
  const struct lines *lines = &setting_plain(list->setting)->lines;
  SCRATCH(scratch, context_of(list));
  struct reporter r = {.arena = &scratch, .list = list, .result = result};
  TRY(terminals_find(list->setting, list->conductors, &scratch, &r.terminals));
  if (r.terminals.count == 0 && lines->path.count == 0) return M2D_OK;
  NEW_OBJECT(scratch.context, r.report, finalize);
  result->lines = r.report;
  if (r.terminals.count > 0 && (lines->asked || result->tolerance > 0)) {
    TRY(recall_inductances(list, memory));
    r.inductances = memory->inductances;
  }
  TRY(begin(&r, chosen));
  TRY(find_rounding(&r));
  for (int32_t i = 0; i < result->count; i++) TRY(describe_mode(&r, i));
  return lines->asked ? add_network(&r) : M2D_OK;
}

m2d_status require_network(m2d_context *context, const struct line_report *report, bool unit) {
  if (report && report->obstacle) return FAIL(context, M2D_ERROR_NOT_FOUND, "%s", report->obstacle);
  if (!report || !report->network)
    return FAIL(context, M2D_ERROR_NOT_FOUND,
                "only the modes of a guide with named lines have their matrices (--line)");
  if (unit && report->network->metres == 0)
    return FAIL(context, M2D_ERROR_NOT_FOUND, "this needs the mesh's unit of length (--unit)");
  return M2D_OK;
}
