// The predictor-corrector method of Nkemzi and Nkeck (2020). With k = omega^2 eps mu and
//   A(u,v) = (curl u, curl v) + s (div u, div v) - k (u,v)
// on continuous vectors, the field is w_0 + sum of gamma_m (w_m + s_m) over the singular fields
// s_m:
//   predictor   A(w_0, v) = (mu f, v) + s (g, div v),   g = div E,
//   correctors  A(w_m + s_m, v) = 0,                    (w_m + s_m).t = 0 on the walls,
// and the extraction X gives gamma = X(w_0) + T gamma with T_im = X_i(w_m + s_m).
// The paper has s = 1 and g = 0.

#include "field/data.h"
#include "field/expression.h"
#include "maxwell/resonance.h"
#include "method/method.h"
#include "method/predictor_corrector/charge.h"
#include "method/predictor_corrector/coefficients.h"
#include "method/predictor_corrector/scope.h"
#include "norm/norm.h"
#include "singular/extract.h"
#include "singular/singular_field.h"
#include "space/constraint.h"
#include "space/function.h"

#include <stdio.h>

enum { CORRECTIONS, RADIUS, CUTOFF, QUADRATURE };

// One run. Released like any handle.
struct run {
  struct object object;
  const struct job *job;
  struct plain_medium medium;
  double complex k, weight;
  struct corners *corners;
  struct branch **branches; // per corner
  m2d_field *charge;        // div (eps E), or NULL
  m2d_space *space;
  m2d_form *mass;
  m2d_system *system;
  struct field_list *regular, *whole; // w_0 and the w_m; w_0 and the w_m + s_m
};

static void finalize(void *self) {
  const struct run *run = self;
  for (int32_t c = 0; run->branches && c < run->corners->count; c++) release(run->branches[c]);
  const void *handles[] = {run->corners, run->charge,  run->space, run->mass,
                           run->system,  run->regular, run->whole};
  for (int32_t k = 0; k < COUNT_OF(handles); k++) release(handles[k]);
}

static m2d_status add_bilinear(m2d_form *form, double complex scale, m2d_operator op) {
  return form_add_term(
      form, (struct term){M2D_CELLS, scale, .trial = {0, op, NULL}, .test = {0, op, NULL}});
}

// Adds scale (op data, test_op v).
static m2d_status add_load(m2d_form *form, double complex scale, m2d_field *data, m2d_operator op,
                           m2d_operator test_op) {
  AUTO m2d_field *derived = NULL;
  TRY(m2d_field_derive(data, op, &derived));
  return form_add_term(
      form, (struct term){M2D_CELLS, scale, derived, .test = {0, test_op, NULL}, .load = true});
}

static m2d_status factor(struct run *run) {
  AUTO m2d_form *a = NULL;
  release_slot(&run->system);
  TRY(form_create_like(run->mass, &a));
  TRY(add_bilinear(a, 1, M2D_CURL));
  TRY(add_bilinear(a, run->weight, M2D_DIV));
  TRY(add_bilinear(a, -run->k, M2D_VALUE));
  TRY(m2d_form_set_definite(a, cimag(run->k) == 0 && creal(run->k) <= 0));
  return system_create(a, (struct system_options){.condense = true}, &run->system);
}

// Beside the true resonances, A has one at s times each Dirichlet eigenvalue of the Laplacian, and
// more at the eigenvalues of its restriction to continuous vectors. Those modes have a divergence,
// so a complex s moves them off the real axis, to the side away from k. The paper's s = 1 is kept
// where it is safe: Faber and Krahn bound the first kind from below, and the second is looked for.
static m2d_status factor_clear_of_false_resonances(struct run *run) {
  const struct job *job = run->job;
  const double bessel_zero = 2.404825557695773,
               lowest = PI * bessel_zero * bessel_zero / job->survey.area;
  const bool exposed = creal(run->k) > 0 && fabs(cimag(run->k)) < 0.2 * creal(run->k);
  run->weight = 1;
  if (!exposed) return factor(run);
  if (creal(run->k) < 0.85 * lowest) {
    double distance = 0;
    TRY(factor(run));
    TRY(system_detuning(run->system, run->mass, &distance));
    if (distance > 1e-3 * cabs(job->omega2)) return M2D_OK;
  }
  run->weight = 1 + (cimag(run->k) > 0 ? -0.5 : 0.5) * I;
  TRY(factor(run));
  return check_resonance(job, run->system, run->mass);
}

// The difference quotients of a source are useless close to a singularity, so the rule for its
// divergence is not graded, and that load has a solve of its own.
static m2d_status add_gradient_part(const struct run *run, m2d_field **predictor) {
  AUTO m2d_form *load = NULL;
  AUTO m2d_field *first = *predictor, *second = NULL;
  *predictor = NULL;
  TRY(form_create_like(run->mass, &load));
  if (run->k != 0)
    TRY(m2d_form_set_quadrature(
        load, MAX_OF(3 * run->job->order + 2, (int32_t)run->job->parameters[QUADRATURE])));
  TRY(add_load(load, run->weight / run->medium.eps, run->charge, M2D_VALUE, M2D_DIV));
  TRY(m2d_system_solve(run->system, load, NULL, &second));
  return function_sum(2, (double complex[]){1, 1}, (m2d_field *[]){first, second}, predictor);
}

static m2d_status predict(struct run *run) {
  const struct setting *s = run->job->setting;
  m2d_field *walls = field_is_zero(s->walls.tangential) ? NULL : s->walls.tangential,
            **predictor = &run->regular->items[0];
  AUTO m2d_form *load = NULL;
  AUTO m2d_field *source = NULL;
  TRY(field_sum(1, &run->medium.mu, &s->source, &source));
  source->degree = MAX_OF(source->degree, (int32_t)run->job->parameters[QUADRATURE]);
  TRY(form_create_like(run->mass, &load));
  TRY(add_load(load, 1, source, M2D_VALUE, M2D_VALUE));
  TRY(m2d_system_solve(run->system, load, &walls, predictor));
  if (run->charge) TRY(add_gradient_part(run, predictor));
  run->whole->items[0] = retain(*predictor);
  return M2D_OK;
}

// Only a cut-off singular field has a curl and a divergence.
static m2d_status correct(struct run *run, const struct branch *branch, int32_t l) {
  const int32_t m = 1 + branch->corner->first_term + l;
  AUTO m2d_field *s = NULL, *walls = NULL;
  AUTO m2d_form *load = NULL;
  TRY(singular_term(branch, l, &s));
  TRY(form_create_like(run->mass, &load));
  TRY(add_load(load, run->k, s, M2D_VALUE, M2D_VALUE));
  if (branch->cut_off) {
    TRY(add_load(load, -1, s, M2D_CURL, M2D_CURL));
    TRY(add_load(load, -run->weight, s, M2D_DIV, M2D_DIV));
  } else
    TRY(field_sum(1, (double complex[]){-1}, &s, &walls));
  TRY(m2d_system_solve(run->system, load, &walls, &run->regular->items[m]));
  return field_sum(2, (double complex[]){1, 1}, (m2d_field *[]){run->regular->items[m], s},
                   &run->whole->items[m]);
}

static m2d_status solve_all(struct run *run) {
  const struct corners *corners = run->corners;
  TRY(field_list_create(run->job->context, 1 + corners->term_count, &run->regular));
  TRY(field_list_create(run->job->context, 1 + corners->term_count, &run->whole));
  NEW(arena_of(run), run->branches, corners->count);
  TRY(predict(run));
  for (int32_t c = 0; c < corners->count; c++) {
    TRY(branch_create(corners, &corners->items[c], &run->branches[c]));
    for (int32_t l = 0; l < corners->items[c].term_count; l++)
      TRY(correct(run, run->branches[c], l));
  }
  return M2D_OK;
}

// `extracted` receives gamma^0 and then the columns of T.
static m2d_status extract(const struct run *run, double complex *extracted) {
  const struct job *job = run->job;
  const struct extraction x = {run->corners, job->parameters[CUTOFF], run->weight};
  SCRATCH(scratch, job->context);
  STOPWATCH(job->context->assemble_seconds);
  double complex *omega2 = NULL;
  NEW(&scratch, omega2, run->whole->count);
  for (int32_t m = 0; m < run->whole->count; m++) omega2[m] = job->omega2;
  TRY(extract_fields(&x, run->whole->count, run->whole->items, omega2, extracted));
  return extract_sources(&x, job->omega2, !run->charge, extracted);
}

static m2d_status keep_imaginary_part(m2d_context *context, const double x[2], int32_t components,
                                      sample v) {
  (void)context, (void)x;
  for (int32_t c = 0; c < components; c++) v[c] = cimag(v[c]);
  return M2D_OK;
}

// If the problem is real, the imaginary part that a complex weight leaves is nothing but error.
static m2d_status has_false_imaginary_part(const struct run *run, bool *has) {
  const struct setting *s = run->job->setting;
  AUTO m2d_field *imaginary = NULL;
  AUTO struct function *lift = NULL;
  double size = 0;
  *has = cimag(run->weight) != 0 && cimag(run->job->omega2) == 0 && !run->job->survey.lossy;
  if (!*has) return M2D_OK;
  TRY(field_map(s->source, keep_imaginary_part, 2, &imaginary));
  TRY(field_norm(imaginary, s->mesh, M2D_NORM_L2, &size));
  TRY(prescribe(run->space, s->walls.tangential, &lift));
  *has = size == 0 && !lift->imaginary;
  return M2D_OK;
}

// The fields "regular" and "singular", and their sum.
static m2d_status compose(const struct run *run, const double complex *regular,
                          const double complex *singular, bool real, m2d_result **result) {
  const struct corners *corners = run->corners;
  SCRATCH(scratch, run->job->context);
  AUTO struct field_list *pieces = NULL;
  AUTO m2d_field *w = NULL, *s = NULL, *u = NULL;
  double complex *ones = NULL;
  TRY(function_sum(run->regular->count, regular, run->regular->items, &w));
  if (real) function_keep_real_part(function_of(w));
  TRY(field_list_create(run->job->context, 1 + corners->count, &pieces));
  NEW(&scratch, ones, pieces->count);
  for (int32_t c = 0; c < pieces->count; c++) ones[c] = 1;
  TRY(field_constant(run->job->context, 2, NULL, &pieces->items[0]));
  for (int32_t c = 0; c < corners->count; c++)
    TRY(singular_field(run->branches[c], singular + corners->items[c].first_term,
                       &pieces->items[1 + c]));
  TRY(field_sum(pieces->count, ones, pieces->items, &s));
  TRY(field_sum(2, (double complex[]){1, 1}, (m2d_field *[]){w, s}, &u));
  TRY(result_from_field(u, form_unknowns(run->mass) + corners->term_count, result));
  TRY(result_add_field(*result, 0, "regular", w));
  return result_add_field(*result, 0, "singular", s);
}

static m2d_status name_values(const struct run *run, const struct amplitudes *amplitudes,
                              m2d_result *result) {
  TRY(result_add_value(result, 0, "contraction", amplitudes->contraction));
  TRY(result_add_value(result, 0, "weight", run->weight));
  for (int32_t m = 0; m < run->corners->term_count; m++) {
    char name[32];
    (void)snprintf(name, sizeof name, "gamma%d", m + 1);
    TRY(result_add_value(result, 0, name, amplitudes->singular[m]));
  }
  return M2D_OK;
}

static m2d_status combine(const struct run *run, m2d_result **result) {
  const struct job *job = run->job;
  const int32_t n = run->corners->term_count;
  SCRATCH(scratch, job->context);
  double complex *extracted = NULL, *regular = NULL, *singular = NULL;
  bool real = false;
  NEW(&scratch, extracted, (int64_t)(1 + n) * n);
  NEW(&scratch, regular, 1 + n);
  NEW(&scratch, singular, n);
  TRY(extract(run, extracted));
  const struct coupling coupling = {run->corners, extracted, extracted + n};
  struct amplitudes amplitudes = {regular + 1, singular, 0};
  const double steps = job->parameters[CORRECTIONS];
  regular[0] = 1;
  TRY(isnan(steps) ? coefficients_solve(job, &coupling, &amplitudes)
                   : coefficients_iterate(job, &coupling, (int32_t)steps, &amplitudes));
  TRY(has_false_imaginary_part(run, &real));
  for (int32_t m = 0; real && m < n; m++) singular[m] = creal(singular[m]);
  TRY(compose(run, regular, singular, real, result));
  return name_values(run, &amplitudes, *result);
}

static m2d_status source(const struct job *job, m2d_result **result) {
  const struct setting *s = job->setting;
  const double radius = job->parameters[RADIUS];
  AUTO struct run *run = NULL;
  NEW_OBJECT(job->context, run, finalize);
  run->job = job;
  TRY(admit_domain(job, &run->medium));
  TRY(corners_find(s, isnan(radius) ? HUGE_VAL : radius, &run->corners));
  TRY(admit_corners(job, run->corners));
  TRY(find_charge(job, &run->charge));
  run->k = job->omega2 * run->medium.eps * run->medium.mu;
  TRY(space_create_walled(s->mesh, job->family, job->order, M2D_FIX_TRACE, s->walls.electric,
                          &run->space));
  TRY(m2d_form_create(1, &run->space, &run->mass));
  TRY(add_bilinear(run->mass, run->medium.eps * run->medium.mu, M2D_VALUE));
  TRY(factor_clear_of_false_resonances(run));
  TRY(solve_all(run));
  TRY(combine(run, result));
  return check_static_part(job, &run->medium, *result);
}

static const struct element_choice elements[] = {{"lagrange", M2D_LAGRANGE_VECTOR, 0},
                                                 {"p1", M2D_LAGRANGE_VECTOR, 1},
                                                 {"p2", M2D_LAGRANGE_VECTOR, 2},
                                                 {NULL, 0, 0}};

static const struct parameter parameters[] = {[CORRECTIONS] = {"corrections", NAN, 0, 1000, true},
                                              [RADIUS] = {"radius", NAN, 1e-100, 1e100, false},
                                              [CUTOFF] = {"cutoff", 1, 0.1, 1, false},
                                              [QUADRATURE] = {"quadrature", 0, 0, 60, true},
                                              {NULL, 0, 0, 0, false}};

const struct method_kind predictor_corrector_method = {.name = "predictor-corrector",
                                                       .elements = elements,
                                                       .parameters = parameters,
                                                       .source = source};
