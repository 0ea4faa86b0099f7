// From a mode to its six field components at unit power, and the numbers that describe it.
#include "study/waveguide/modes.h"

#include "core/sum.h"
#include "field/expression.h"
#include "field/rebase.h"
#include "maxwell/absorption.h"

#include <float.h>
#include <maxwell2d/waveguide.h>

static const double DECIBELS_PER_NEPER = 8.685889638065037;

// Integrals of one mode. Only the squared magnitudes are conjugated. From those on, they leave out
// an absorbing layer.
enum integral {
  E_DOT_H,     // E . h
  ELECTRIC,    // eps E . E
  AXIAL,       // eps_z p^2
  MAGNETIC,    // (curl E)^2 / mu_z
  EX_SQUARED,  // |Ex|^2
  EY_SQUARED,  // |Ey|^2
  EZ_SQUARED,  // |Ez|^2
  E_FOURTH,    // |E|^4
  SIGN_MOMENT, // E . an arbitrary field
  INTEGRAL_COUNT
};

struct measurement {
  const struct setting *setting;
  const struct guided_mode *mode;
  const struct mode_list *list;
  bool signed_already; // by an overlap
  double complex beta;
  bool is_complex;
  double complex *power; // E . h in each cell; of a complex mode, E . conj(h / beta)
  struct extent extent;
  struct plan plan;
  double complex *sums; // the integrals, and after them the power
};

// An arbitrary smooth field of no symmetry fixes the sign, on any mesh and in any unit.
static m2d_status sample_model(const struct measurement *m, const struct points *at, sample *out) {
  const double *box = m->extent.box;
  for (int32_t q = 0; q < at->count; q++) {
    const double x = (at->frame[q].x[0] - box[0]) / (box[2] - box[0]);
    const double y = (at->frame[q].x[1] - box[1]) / (box[3] - box[1]);
    out[q][0] = m->signed_already ? 0 : exp(2.3 * x + 1.3 * y);
    out[q][1] = m->signed_already ? 0 : exp(1.1 * x + 2.9 * y);
  }
  return M2D_OK;
}

static m2d_status add_points(const struct measurement *m, const struct points *at,
                             double complex *sums) {
  const struct medium *medium = &m->setting->medium;
  enum { EPS, EPS_Z, INVERSE_MU_T, INVERSE_MU_Z, E, P, CURL, GRAD_P, MODEL, SAMPLED };
  m2d_field *const fields[] = {medium->eps, medium->eps_z, medium->inverse_mu_t,
                               medium->inverse_mu_z};
  sample v[SAMPLED][BATCH];
  for (int32_t f = 0; f < COUNT_OF(fields); f++) TRY(field_sample(fields[f], M2D_VALUE, at, v[f]));
  TRY(guided_mode_sample_parts(m->list, m->mode, at, v[E], v[P], v[GRAD_P]));
  TRY(field_sample(m->mode->blocks->items[0], M2D_CURL, at, v[CURL]));
  TRY(sample_model(m, at, v[MODEL]));
  const double complex beta2 = m->mode->beta2;
  const double size = cabs(beta2), radius = m->setting->bend_radius;
  const bool in_layer = ring_cell_of(setting_layer(m->setting), at->cell) != NULL;
  for (int32_t q = 0; q < at->count; q++) {
    const double complex x = v[E][q][0], y = v[E][q][1], p = v[P][q][0];
    const double complex mu_h[2] = {beta2 * x - v[GRAD_P][q][0], beta2 * y - v[GRAD_P][q][1]};
    const double h = radius != 0 ? 1 + at->frame[q].x[0] / radius : 1;
    const double z2 = squared(p) / (size * h * h), e2 = squared(x) + squared(y) + z2;
    const double complex terms[INTEGRAL_COUNT] = {
        [E_DOT_H] = material_product(medium->mu->components, v[INVERSE_MU_T][q], v[E][q], mu_h),
        [ELECTRIC] = material_product(medium->eps->components, v[EPS][q], v[E][q], v[E][q]),
        [AXIAL] = v[EPS_Z][q][0] * p * p,
        [MAGNETIC] = v[CURL][q][0] * v[CURL][q][0] * v[INVERSE_MU_Z][q][0],
        [EX_SQUARED] = squared(x),
        [EY_SQUARED] = squared(y),
        [EZ_SQUARED] = z2,
        [E_FOURTH] = e2 * e2,
        [SIGN_MOMENT] = x * conj(v[MODEL][q][0]) + y * conj(v[MODEL][q][1])};
    for (int32_t i = 0; i < (in_layer ? EX_SQUARED : INTEGRAL_COUNT); i++)
      sums[i] += at->weight[q] * terms[i];
    const double complex mirrored[2] = {conj(x), conj(y)};
    sums[INTEGRAL_COUNT + at->cell] +=
        at->weight[q] *
        (m->is_complex
             ? conj(material_product(medium->mu->components, v[INVERSE_MU_T][q], mirrored, mu_h) /
                    m->beta)
             : terms[E_DOT_H]);
  }
  return M2D_OK;
}

static m2d_status add_cell(const void *user, int32_t cell, void *sums) {
  const struct measurement *m = user;
  struct sweep sweep;
  const struct plan plan =
      space_plan_on(function_of(m->mode->blocks->items[0])->space, m->plan, cell);
  TRY(sweep_cell(&sweep, &plan, cell));
  while (sweep_next(&sweep)) TRY(add_points(m, &sweep.at, sums));
  return M2D_OK;
}

static m2d_status measure(struct measurement *m, struct arena *arena) {
  const struct setting *s = m->setting;
  const int32_t order = m->mode->e->degree;
  const bool uniform = medium_is_uniform(&s->medium) && s->medium.eps_z->uniform;
  // |E|^4 needs some margin, unless a tolerance has made the highest orders negligible.
  const int32_t margin = !uniform ? MATERIAL_MARGIN : s->taper ? 0 : 2;
  const int32_t count = INTEGRAL_COUNT + s->mesh->cell_count;
  NEW(arena, m->sums, count);
  m->power = m->sums + INTEGRAL_COUNT;
  mesh_extent(setting_plain(s)->mesh, &m->extent);
  TRY(plan_init(&m->plan, s->mesh, 2 * order + margin, SPLIT_NONE, false));
  TRY(sum_over(context_of(s), "measuring modes", s->mesh->cell_count, add_cell, m,
               (size_t)count * sizeof *m->sums, m->sums));
  if (!s->walls.surface) return M2D_OK;
  AUTO struct field_list *fields = NULL;
  struct mode_parts parts;
  struct moments walls;
  TRY(guided_mode_parts(s, m->mode, &fields, &parts));
  TRY(wall_moments(&parts, &s->medium, &walls));
  m->sums[ELECTRIC] += walls.plain[OF_EPS];
  m->sums[AXIAL] += walls.plain[OF_EPS_Z];
  return M2D_OK;
}

// The integral of E . h once more, by the first equation with v = E. This form keeps its digits at
// low frequency, where the terms of h cancel in an evanescent TM mode.
static double complex reaction(const struct measurement *m, double k) {
  const double complex value = k * k * m->sums[ELECTRIC] - m->sums[MAGNETIC];
  return value != 0 ? value : DBL_EPSILON * m->sums[MAGNETIC];
}

// At cut-off the power is rounding noise. Far below it, its two formulas disagree.
static bool carries_power(const struct measurement *m, double k) {
  const double cut_off = 1e-11, agreement = 1e-3; // relative to the shift, and to the power
  return cabs(m->mode->beta2) > cut_off * cabs(m->mode->shift) &&
         cabs(m->sums[E_DOT_H] / reaction(m, k) - 1) < agreement;
}

// d beta / d k, where the materials change with k as `dispersion` says, if at all.
static m2d_status find_group_index(const struct measurement *m, double k,
                                   const struct medium *dispersion, double complex *index) {
  const double complex beta2 = m->mode->beta2, *sums = m->sums;
  *index = k * (beta2 * sums[ELECTRIC] + sums[AXIAL]) / (m->beta * reaction(m, k));
  if (!dispersion) return M2D_OK;
  AUTO struct field_list *fields = NULL;
  struct mode_parts parts;
  struct moments moments;
  double complex factors[MATERIALS];
  TRY(guided_mode_parts(m->setting, m->mode, &fields, &parts));
  TRY(mode_moments(&parts, dispersion, 0, &moments));
  perturbation_factors(m->mode, k, reaction(m, k) / beta2, factors);
  for (int32_t i = 0; i < MATERIALS; i++) *index += factors[i] * moments.plain[i] / (2 * m->beta);
  return M2D_OK;
}

// With loss, a mode propagates if Re beta exceeds |Im beta|. On a resistive line the two are about
// equal, so there the limit lies half way to an evanescent mode.
static m2d_mode_kind kind_of(const struct measurement *m) {
  const struct conductors *c = m->list->conductors;
  const double least = c->finite && c->inner > 0 ? -fabs(cimag(m->mode->beta2)) : 0;
  if (m->is_complex)
    return creal(m->mode->beta2) > least ? M2D_MODE_PROPAGATING : M2D_MODE_EVANESCENT;
  return cimag(m->beta) == 0   ? M2D_MODE_PROPAGATING
         : creal(m->beta) == 0 ? M2D_MODE_EVANESCENT
                               : M2D_MODE_COMPLEX;
}

static m2d_status add_values(const struct measurement *m, double k, const struct medium *dispersion,
                             m2d_result *result, int32_t index) {
  const double complex beta = m->beta, *sums = m->sums;
  const double transverse = creal(sums[EX_SQUARED] + sums[EY_SQUARED]);
  const double total = transverse + creal(sums[EZ_SQUARED]);
  double complex group_index = 0;
  TRY(find_group_index(m, k, dispersion, &group_index));
  if (m->is_complex && cimag(beta) == 0) group_index = creal(group_index);
  const struct {
    const char *name;
    double complex value;
  } values[] = {{"beta", beta},
                {"n_eff", beta / k},
                {"group_index", group_index},
                {"eps_eff", beta * beta / (k * k)},
                {"loss", DECIBELS_PER_NEPER * cimag(beta)},
                {"te_fraction", creal(sums[EX_SQUARED]) / transverse},
                {"ez_fraction", creal(sums[EZ_SQUARED]) / total},
                {"effective_area", total * total / creal(sums[E_FOURTH])},
                {"kind", kind_of(m)}};
  for (int32_t v = 0; v < COUNT_OF(values); v++) // adding 0 turns -0 into 0
    TRY(result_add_value(result, index, values[v].name, values[v].value + 0.0 * I));
  return M2D_OK;
}

// The user's part of a field. Along a bend, the axial components are per length of the arc at x =
// 0.
static m2d_status show(const struct setting *s, m2d_field *field, bool axial, m2d_field **shown) {
  AUTO m2d_field *own = NULL, *shrink = NULL;
  TRY(field_rebase(field, s->mesh, setting_plain(s)->mesh, &own));
  if (axial && s->bend_radius != 0) TRY(arc_ratio(context_of(s), s->bend_radius, &shrink));
  if (shrink) return m2d_field_multiply(shrink, own, shown);
  *shown = retain(own);
  return M2D_OK;
}

// With curl E = i k mu H: Ht = z x h / (k beta) and Hz = curl Et / (i k mu).
static m2d_status add_fields(const struct measurement *m, double k, m2d_result *result,
                             int32_t index) {
  const struct guided_mode *mode = m->mode;
  const double complex beta = m->beta;
  double complex scale = csqrt(2 * k * beta / reaction(m, k));
  const double complex tilt = 1 - 0.5 * I; // gives a sign to real and to imaginary moments alike
  if (creal(scale * m->sums[SIGN_MOMENT] * tilt) < 0) scale = -scale;
  result->modes[index].scale = scale;
  AUTO m2d_field *turned = NULL, *curl = NULL, *axial = NULL, *product = NULL;
  TRY(vector_turn_left(mode->h, &turned));
  TRY(m2d_field_derive(mode->e, M2D_CURL, &curl));
  TRY(m2d_field_multiply(m->setting->medium.inverse_mu_z, curl, &axial));
  TRY(m2d_field_multiply(mode->e, mode->h, &product));
  const struct {
    const char *name;
    double complex factor;
    m2d_field *field;
    bool axial;
    m2d_field **whole;
  } fields[] = {{"e_t", scale, mode->e, false, &result->modes[index].whole[0]},
                {"e_z", scale * I / beta, mode->p, true, NULL},
                {"h_t", scale / (k * beta), turned, false, &result->modes[index].whole[1]},
                {"h_z", scale / (I * k), axial, true, NULL},
                {"flux", 1 / reaction(m, k), product, false, NULL}};
  for (int32_t f = 0; f < COUNT_OF(fields); f++) {
    AUTO m2d_field *scaled = NULL, *shown = NULL;
    TRY(field_sum(1, &fields[f].factor, &fields[f].field, &scaled));
    TRY(show(m->setting, scaled, fields[f].axial, &shown));
    TRY(result_add_field(result, index, fields[f].name, shown));
    if (f == 0) result->modes[index].field = retain(shown);
    if (fields[f].whole) *fields[f].whole = retain(scaled);
  }
  return M2D_OK;
}

// The shares of a complex mode are those of the real power that flows through the window.
static m2d_status keep_powers(const struct measurement *m, double k, struct mode *mode,
                              struct arena *arena) {
  const int32_t cells = setting_plain(m->setting)->mesh->cell_count;
  double complex total = m->is_complex ? 0 : reaction(m, k);
  for (int32_t c = 0; m->is_complex && c < cells; c++) total += m->power[c];
  if (m->is_complex && creal(m->mode->beta2) > 0) total = creal(total);
  NEW(arena, mode->powers, cells);
  for (int32_t c = 0; c < cells; c++) mode->powers[c] = creal(m->power[c] / total);
  return M2D_OK;
}

// The power in the window falls at the rate 2 Im beta. In a closed guide all of that is absorbed.
static m2d_status keep_losses(const struct measurement *m, double k, struct mode *mode,
                              struct arena *arena) {
  const m2d_mesh *window = setting_plain(m->setting)->mesh;
  const double size = cabs(m->mode->beta2);
  const double weights[MATERIALS] = {k * k, k * k / size, 1 / size, 1};
  AUTO struct field_list *fields = NULL;
  struct mode_parts parts;
  struct absorption absorbed;
  double total = 0;
  if (!m->is_complex || m->mode->loss.absent || !loss_is_resolved(m->mode->loss)) return M2D_OK;
  TRY(guided_mode_parts(m->setting, m->mode, &fields, &parts));
  TRY(absorption_measure(&parts, weights, false, arena, &absorbed));
  for (int32_t c = 0; c < window->cell_count; c++) total += 2 * cimag(m->beta) * creal(m->power[c]);
  mode->absorbed =
      absorption_shares(&absorbed, window, setting_layer(m->setting) ? total : absorbed.total);
  return M2D_OK;
}

m2d_status modes_describe(const struct mode_list *list, int32_t count, const int32_t *chosen,
                          const double complex *overlaps, const struct medium *dispersion,
                          m2d_result **result) {
  const double k = list->k;
  TRY(result_create(setting_plain(list->setting)->mesh, count, list->unknowns, result));
  (*result)->study = STUDY_WAVEGUIDE;
  for (int32_t index = 0; index < count; index++) {
    struct measurement m = {.setting = list->setting,
                            .mode = &list->modes[chosen[index]],
                            .list = list,
                            .beta = mode_beta(list, chosen[index]),
                            .is_complex = list->is_complex,
                            .signed_already = overlaps};
    SCRATCH(scratch, context_of(list));
    TRY(measure(&m, &scratch));
    if (overlaps) m.sums[SIGN_MOMENT] = overlaps[index];
    TRY(keep_powers(&m, k, &(*result)->modes[index], arena_of(*result)));
    TRY(keep_losses(&m, k, &(*result)->modes[index], arena_of(*result)));
    if (!carries_power(&m, k))
      warn(context_of(list),
           "a mode is too near its cut-off, or too far below it, to be scaled to unit power: its "
           "beta holds, but not its H, group index, power shares and overlaps");
    (*result)->modes[index].omega2 = k * k;
    (*result)->modes[index].loss = m.mode->loss;
    memcpy((*result)->modes[index].derived, m.mode->derived, sizeof m.mode->derived);
    if (list->is_complex)
      (*result)->modes[index].loss_unit = error_scale(list, chosen[index]) / (2 * k * cabs(m.beta));
    TRY(add_values(&m, k, dispersion, *result, index));
    TRY(add_fields(&m, k, *result, index));
  }
  return M2D_OK;
}
