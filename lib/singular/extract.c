#include "singular/extract.h"

#include "field/data.h"
#include "singular/sector_rule.h"

// Lengths in this file are shares of the sector's radius R.

// The dual field of one term at a point. Vectors have global components.
struct dual {
  double complex v[2], image[2]; // v and L v
  double complex div, grad_div[2];
};

static void to_global(const struct polar *p, double complex radial, double complex angular,
                      double complex v[2]) {
  v[0] = radial * p->radial[0] - angular * p->radial[1];
  v[1] = radial * p->radial[1] + angular * p->radial[0];
}

// What the formula needs of one term. div d = strength r^-a sin, and curl d = s strength r^-a cos.
struct term_dual {
  double a;
  double complex s, strength, skew;
};

// In polar components d = ((1 + skew) r^(1-a) - r^(a-1)) sin, ((1 - skew) r^(1-a) - r^(a-1)) cos,
// of a theta + phase. L d = 0, so L v holds only derivatives of eta.
static void dual_at(const struct term_dual *term, double phase, const struct polar *p, double r,
                    const double eta[3], struct dual *dual) {
  const double a = term->a, sine = sin(a * p->theta + phase), cosine = cos(a * p->theta + phase);
  const double steep = pow(r, 1 - a), flat = 1 / steep, inverse = 1 / r;
  const double complex s = term->s, div = term->strength * (steep * inverse);
  double complex d[2], bend[2]; // the second is (eta' d)'
  for (int32_t c = 0; c < 2; c++) {
    const double complex own = (c ? 1 - term->skew : 1 + term->skew) * steep;
    d[c] = own - flat;
    bend[c] = eta[2] * d[c] + eta[1] * (1 - a) * inverse * (own + flat);
  }
  const double twist = a * eta[1] * inverse;
  const double complex q = eta[0] * div + eta[1] * d[0];
  to_global(p, eta[0] * sine * d[0], eta[0] * cosine * d[1], dual->v);
  to_global(p, -sine * (twist * d[1] + s * (eta[1] * div + bend[0])),
            -cosine * (bend[1] + s * (eta[1] * div + twist * d[0])), dual->image);
  dual->div = q * sine;
  to_global(p, sine * ((eta[1] - a * inverse * eta[0]) * div + bend[0]), cosine * a * inverse * q,
            dual->grad_div);
}

// The part of an extraction that concerns one corner.
struct corner_pass {
  const struct corner *corner;
  struct sector_rule rule;
  struct term_dual terms[MAX_EXPONENTS];
};

static struct corner_pass begin_pass(const struct extraction *x, const struct corner *corner) {
  struct corner_pass pass = {.corner = corner,
                             .rule = {.start = (1 - x->width) / 2, .end = (1 + x->width) / 2}};
  for (int32_t l = 0; l < corner->term_count; l++) {
    const double a = corner->exponents[l];
    const double complex s = x->weight;
    pass.terms[l] = (struct term_dual){
        .a = a, .s = s, .strength = 4 * (1 - a) / (1 + s), .skew = (1 - a) * (1 - s) / (1 + s)};
  }
  return pass;
}

static void duals_at(const struct corner_pass *pass, const struct polar *p, struct dual *duals) {
  const double r = p->r / pass->corner->radius;
  double eta[3];
  cutoff_at(pass->rule.start, pass->rule.end, r, eta);
  for (int32_t l = 0; l < pass->corner->term_count; l++)
    dual_at(&pass->terms[l], pass->corner->phase, p, r, eta, &duals[l]);
}

// 1 / N, with the power of R that restores the unit of length.
static double complex normalisation(const struct corner_pass *pass, int32_t l) {
  const struct term_dual *term = &pass->terms[l];
  return -pow(pass->corner->radius, 1 - term->a) /
         (pass->corner->opening * term->s * term->strength);
}

static double complex dot(const double complex *a, const double complex *b) {
  return a[0] * b[0] + a[1] * b[1];
}

struct field_pass {
  struct corner_pass pass;
  int32_t count;
  m2d_field *const *fields;
  const double complex *omega2;
};

static m2d_status add_fields(const struct points *at, const struct polar *polar, const void *user,
                             void *out) {
  const struct field_pass *state = user;
  double complex(*sums)[MAX_EXPONENTS] = out; // per field and term
  const struct corner *corner = state->pass.corner;
  const double area = corner->radius * corner->radius;
  struct dual duals[BATCH][MAX_EXPONENTS];
  sample u[BATCH];
  for (int32_t q = 0; q < at->count; q++) duals_at(&state->pass, &polar[q], duals[q]);
  for (int64_t m = 0; m < state->count; m++) {
    const double complex k = state->omega2[m] * corner->medium.eps * corner->medium.mu * area;
    TRY(field_sample(state->fields[m], M2D_VALUE, at, u));
    for (int32_t q = 0; q < at->count; q++)
      for (int32_t l = 0; l < corner->term_count; l++)
        sums[m][l] +=
            at->weight[q] / area * (k * dot(u[q], duals[q][l].v) - dot(u[q], duals[q][l].image));
  }
  return M2D_OK;
}

// The rule keeps ahead of a field's own accuracy: it is asked for some spare digits, and more for
// each degree, counting one more if the field is rough. Data of no degree get the most.
enum { SPARE_DIGITS = 3, DIGITS_PER_DEGREE = 2, MOST_DIGITS = 12 };

static void suit_rule(int32_t count, m2d_field *const *fields, struct sector_rule *rule) {
  rule->second_order = true;
  for (int32_t m = 0; m < count; m++) {
    const int32_t degree = fields[m]->degree;
    rule->second_order &= degree <= 1 && !fields[m]->rough;
    rule->degree = MAX_OF(rule->degree, degree);
    rule->split = MAX_OF(rule->split, fields[m]->split);
    const int32_t digits = SPARE_DIGITS + DIGITS_PER_DEGREE * (degree + fields[m]->rough);
    const bool exact = fields[m]->rough && !degree;
    rule->digits = fmax(rule->digits, exact ? MOST_DIGITS : fmin(MOST_DIGITS, digits));
  }
}

m2d_status extract_fields(const struct extraction *x, int32_t count, m2d_field *const *fields,
                          const double complex *omega2, double complex *gamma) {
  const struct corners *corners = x->corners;
  SCRATCH(scratch, context_of(corners));
  double complex(*sums)[MAX_EXPONENTS] = NULL;
  NEW(&scratch, sums, count);
  for (int32_t c = 0; c < corners->count; c++) {
    const struct corner *corner = &corners->items[c];
    struct field_pass state = {
        .pass = begin_pass(x, corner), .count = count, .fields = fields, .omega2 = omega2};
    suit_rule(count, fields, &state.pass.rule);
    TRY(sector_sweep(corners->setting->mesh, corner, &state.pass.rule, add_fields, &state,
                     (size_t)count * sizeof *sums, sums));
    for (int64_t m = 0; m < count; m++)
      for (int32_t l = 0; l < corner->term_count; l++)
        gamma[m * corners->term_count + corner->first_term + l] +=
            sums[m][l] * normalisation(&state.pass, l);
  }
  return M2D_OK;
}

// The term (g, div v) is (F, grad div v) / k, which needs no derivative of F and sees the charge on
// a line where F jumps. But that integral diverges at the corner, and its finite part is meant. So
// div v is multiplied by a ramp that rises from 0 to 1, linearly in log r over each of a few rings.
// Its heights extrapolate away the powers 1 - a to 4 - a of the radius where it starts.
enum { RAMP_RINGS = 5, RAMP_FOOT = -10 }; // it starts at r = RING_RATIO^RAMP_FOOT

static void design_ramp(double a, double heights[RAMP_RINGS + 1]) {
  double *weights = heights + 1; // of Richardson's extrapolation, from the innermost ring on
  weights[0] = 1;
  for (int32_t n = 1; n < RAMP_RINGS; n++) {
    const double root = pow(RING_RATIO, n - a);
    for (int32_t j = n; j >= 0; j--)
      weights[j] = ((j ? weights[j - 1] : 0) - root * weights[j]) / (1 - root);
  }
  for (int32_t j = 1; j <= RAMP_RINGS; j++) heights[j] += heights[j - 1];
}

static void ramp_at(const double heights[RAMP_RINGS + 1], double r, double ramp[2]) {
  const double place = log(r) / log(RING_RATIO) - RAMP_FOOT;
  ramp[0] = place > 0;
  ramp[1] = 0;
  if (place <= 0 || place >= RAMP_RINGS) return;
  const int32_t j = (int32_t)place;
  ramp[0] = heights[j] + (place - j) * (heights[j + 1] - heights[j]);
  ramp[1] = (heights[j + 1] - heights[j]) / (r * log(RING_RATIO));
}

// Integrals of one term over the sector.
struct source_sums {
  double complex current, charge; // (f, v), and (f, grad div v) or (div (eps E), div v)
  double size;                    // of the integrand of the latter
};

struct source_pass {
  struct corner_pass pass;
  m2d_field *source, *divergence; // the latter is NULL unless it applies
  double ramps[MAX_EXPONENTS][RAMP_RINGS + 1];
  struct source_sums sums[MAX_EXPONENTS];
};

static m2d_status add_sources(const struct points *at, const struct polar *polar, const void *user,
                              void *out) {
  const struct source_pass *state = user;
  struct source_sums *sums = out;
  const double radius = state->pass.corner->radius;
  sample f[BATCH], g[BATCH];
  TRY(field_sample(state->source, M2D_VALUE, at, f));
  if (state->divergence) TRY(field_sample(state->divergence, M2D_VALUE, at, g));
  for (int32_t q = 0; q < at->count; q++) {
    const double weight = at->weight[q] / (radius * radius);
    const double complex outward = f[q][0] * polar[q].radial[0] + f[q][1] * polar[q].radial[1];
    struct dual duals[MAX_EXPONENTS];
    duals_at(&state->pass, &polar[q], duals);
    for (int32_t l = 0; l < state->pass.corner->term_count; l++) {
      double ramp[2];
      ramp_at(state->ramps[l], polar[q].r / radius, ramp);
      const double complex charge = state->divergence ? g[q][0] * ramp[0] * duals[l].div
                                                      : ramp[0] * dot(f[q], duals[l].grad_div) +
                                                            ramp[1] * outward * duals[l].div;
      sums[l].current += weight * dot(f[q], duals[l].v);
      sums[l].charge += weight * charge;
      sums[l].size += weight * (fabs(creal(charge)) + fabs(cimag(charge)));
    }
  }
  return M2D_OK;
}

// A charge within the error of the quadrature is none: a low frequency would blow it up.
static double complex source_share(const struct source_pass *state, int32_t l,
                                   double complex omega2, bool solenoidal) {
  const struct source_sums *sums = &state->sums[l];
  const struct corner *corner = state->pass.corner;
  const double noise = 1e-11; // ten times the error of a rule with MOST_DIGITS
  double complex charge = 0;
  if (state->divergence)
    charge = corner->radius * sums->charge / corner->medium.eps;
  else if (omega2 != 0 && !solenoidal && cabs(sums->charge) > noise * sums->size)
    charge = sums->charge / (omega2 * corner->medium.eps);
  return normalisation(&state->pass, l) *
         (corner->radius * corner->radius * corner->medium.mu * sums->current +
          state->pass.terms[l].s * charge);
}

m2d_status extract_sources(const struct extraction *x, double complex omega2, bool solenoidal,
                           double complex *gamma) {
  const struct corners *corners = x->corners;
  const struct setting *s = corners->setting;
  m2d_field *divergence = omega2 == 0 && !field_is_zero(s->divergence) ? s->divergence : NULL;
  if (field_is_zero(s->source) && !divergence) return M2D_OK;
  for (int32_t c = 0; c < corners->count; c++) {
    const struct corner *corner = &corners->items[c];
    struct source_pass state = {
        .pass = begin_pass(x, corner), .source = s->source, .divergence = divergence};
    state.pass.rule.ringed = pow(RING_RATIO, RAMP_FOOT + RAMP_RINGS);
    state.pass.rule.degree = MAX_OF(s->source->degree, 1);
    state.pass.rule.digits = MOST_DIGITS;
    for (int32_t l = 0; l < corner->term_count; l++)
      design_ramp(corner->exponents[l], state.ramps[l]);
    TRY(sector_sweep(s->mesh, corner, &state.pass.rule, add_sources, &state, sizeof state.sums,
                     state.sums));
    for (int32_t l = 0; l < corner->term_count; l++)
      gamma[corner->first_term + l] += source_share(&state, l, omega2, solenoidal);
  }
  return M2D_OK;
}
