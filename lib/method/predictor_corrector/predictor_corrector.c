// The predictor-corrector method of Nkemzi and Nkeck (2020), with their equation numbers. On
// continuous vectors, with k = omega^2 eps mu, g = div E and the singular fields s_m of (11):
//   A(u,v) = (curl u, curl v) + s (div u, div v) - k (u,v),                                   (7)
//   A(w_0, v) = (mu f, v) + s (g, div v),                          the predictor,            (28)
//   A(w_m + s_m, v) = 0 with (w_m + s_m).t = 0 on the walls,       the correctors,           (34)
//   gamma = X(w_0) + T gamma with T_im = X_i(w_m + s_m),           by the extraction X of    (21)
//   E = w_0 + sum of gamma_m (w_m + s_m).                                                    (38)
// The paper has s = 1 and g = 0, and solves (34) anew in each step for the sum of gamma_m s_m.
#include "field/data.h"
#include "field/expression.h"
#include "maxwell/resonance.h"
#include "method/method.h"
#include "method/predictor_corrector/parts.h"
#include "norm/norm.h"
#include "singular/extract.h"
#include "singular/singular_field.h"
#include "space/constraint.h"
#include "space/function.h"

#include <stdio.h>

enum { CORRECTIONS, RADIUS, CUTOFF, QUADRATURE };

// The state of one source problem. Released like any handle.
struct pc_solver {
  struct object object;
  const struct job *job;
  struct plain_medium medium;
  double complex k, weight; // the latter is s
  struct corners *corners;
  struct branch **branches; // per corner
  m2d_field *charge;        // div (eps E), or NULL
  m2d_space *space;
  m2d_form *mass;
  m2d_system *system;
  struct field_list *regular, *whole; // w_0 and the w_m; w_0 and the w_m + s_m
};

static void finalize(void *self) {
  const struct pc_solver *pc = self;
  for (int32_t c = 0; pc->branches && c < pc->corners->count; c++) release(pc->branches[c]);
  const void *handles[] = {pc->corners, pc->charge,  pc->space, pc->mass,
                           pc->system,  pc->regular, pc->whole};
  for (int32_t k = 0; k < COUNT_OF(handles); k++) release(handles[k]);
}

// Adds scale (op u, op v).
static m2d_status add_bilinear(m2d_form *form, double complex scale, m2d_operator op) {
  const struct term term = {.measure = M2D_CELLS, .scale = scale, .trial.op = op, .test.op = op};
  return form_add_term(form, term);
}

// Adds scale (op data, test_op v).
static m2d_status add_load(m2d_form *form, double complex scale, m2d_field *data, m2d_operator op,
                           m2d_operator test_op) {
  AUTO m2d_field *derived = NULL;
  TRY(m2d_field_derive(data, op, &derived));
  const struct term term = {
      .measure = M2D_CELLS, .scale = scale, .weight = derived, .test.op = test_op, .load = true};
  return form_add_term(form, term);
}

// (7)
static m2d_status factor(struct pc_solver *pc) {
  AUTO m2d_form *a = NULL;
  release_slot(&pc->system);
  TRY(form_create_like(pc->mass, &a));
  TRY(add_bilinear(a, 1, M2D_CURL));
  TRY(add_bilinear(a, pc->weight, M2D_DIV));
  TRY(add_bilinear(a, -pc->k, M2D_VALUE));
  TRY(m2d_form_set_definite(a, cimag(pc->k) == 0 && creal(pc->k) <= 0));
  return system_create(a, (struct system_options){.condense = true}, &pc->system);
}

// The load s (g, div v). The difference quotients that give g are useless close to a singularity,
// so its rule is not graded, and it has a solve of its own.
static m2d_status add_gradient_part(const struct pc_solver *pc, m2d_field **predictor) {
  AUTO m2d_form *load = NULL;
  AUTO m2d_field *first = *predictor, *second = NULL;
  *predictor = NULL;
  TRY(form_create_like(pc->mass, &load));
  const int32_t degree = 3 * pc->job->order + 2; // g is no polynomial, so well above 2 order
  if (pc->k != 0)
    TRY(m2d_form_set_quadrature(load, MAX_OF(degree, (int32_t)pc->job->parameters[QUADRATURE])));
  TRY(add_load(load, pc->weight / pc->medium.eps, pc->charge, M2D_VALUE, M2D_DIV));
  TRY(m2d_system_solve(pc->system, load, NULL, &second));
  return function_sum(2, (double complex[]){1, 1}, (m2d_field *[]){first, second}, predictor);
}

// (28)
static m2d_status predict(struct pc_solver *pc) {
  const struct setting *s = pc->job->setting;
  m2d_field *walls = field_is_zero(s->walls.tangential) ? NULL : s->walls.tangential,
            **predictor = &pc->regular->items[0];
  AUTO m2d_form *load = NULL;
  AUTO m2d_field *source = NULL;
  TRY(field_sum(1, &pc->medium.mu, &s->source, &source));
  source->degree = MAX_OF(source->degree, (int32_t)pc->job->parameters[QUADRATURE]);
  TRY(form_create_like(pc->mass, &load));
  TRY(add_load(load, 1, source, M2D_VALUE, M2D_VALUE));
  TRY(m2d_system_solve(pc->system, load, &walls, predictor));
  if (pc->charge) TRY(add_gradient_part(pc, predictor));
  pc->whole->items[0] = retain(*predictor);
  return M2D_OK;
}

// (34), with the load -A(s_m, v). Only a cut-off singular field has a curl and a divergence.
static m2d_status correct(struct pc_solver *pc, const struct branch *branch, int32_t l) {
  const int32_t m = 1 + branch->corner->first_term + l;
  AUTO m2d_field *s = NULL, *walls = NULL;
  AUTO m2d_form *load = NULL;
  TRY(singular_term(branch, l, &s));
  TRY(form_create_like(pc->mass, &load));
  TRY(add_load(load, pc->k, s, M2D_VALUE, M2D_VALUE));
  if (branch->cut_off) {
    TRY(add_load(load, -1, s, M2D_CURL, M2D_CURL));
    TRY(add_load(load, -pc->weight, s, M2D_DIV, M2D_DIV));
  } else
    TRY(field_sum(1, (double complex[]){-1}, &s, &walls));
  TRY(m2d_system_solve(pc->system, load, &walls, &pc->regular->items[m]));
  return field_sum(2, (double complex[]){1, 1}, (m2d_field *[]){pc->regular->items[m], s},
                   &pc->whole->items[m]);
}

// Beside the true resonances, A has one at s times each Dirichlet eigenvalue of the Laplacian, and
// more at the eigenvalues of its restriction to continuous vectors. Those modes have a divergence,
// so a complex s moves them off the real axis, to the side away from k. The paper's s = 1 is kept
// where it is safe: Faber and Krahn bound the first kind from below, and the second is looked for.
static m2d_status factor_clear_of_false_resonances(struct pc_solver *pc) {
  const double damped = 0.2;   // with Im k / Re k above this, k is far from all real resonances
  const double below = 0.85;   // k must stay under this share of the bound of Faber and Krahn
  const double detuned = 1e-3; // and this far from the second kind, relative to omega^2
  const double tilt = 0.5;     // |Im s|, which turns the false resonances well beyond `damped`
  const struct job *job = pc->job;
  const double bessel_zero = 2.404825557695773,
               lowest = PI * bessel_zero * bessel_zero / job->survey.area;
  const bool exposed = creal(pc->k) > 0 && fabs(cimag(pc->k)) < damped * creal(pc->k);
  pc->weight = 1;
  if (!exposed) return factor(pc);
  if (creal(pc->k) < below * lowest) {
    double distance = 0;
    TRY(factor(pc));
    TRY(system_detuning(pc->system, pc->mass, &distance));
    if (distance > detuned * cabs(job->omega2)) return M2D_OK;
  }
  pc->weight = 1 + (cimag(pc->k) > 0 ? -tilt : tilt) * I;
  TRY(factor(pc));
  return check_resonance(job, pc->system, pc->mass);
}

static m2d_status solve_all(struct pc_solver *pc) {
  const struct corners *corners = pc->corners;
  TRY(field_list_create(pc->job->context, 1 + corners->term_count, &pc->regular));
  TRY(field_list_create(pc->job->context, 1 + corners->term_count, &pc->whole));
  NEW(arena_of(pc), pc->branches, corners->count);
  TRY(predict(pc));
  for (int32_t c = 0; c < corners->count; c++) {
    TRY(branch_create(corners, &corners->items[c], &pc->branches[c]));
    for (int32_t l = 0; l < corners->items[c].term_count; l++) TRY(correct(pc, pc->branches[c], l));
  }
  return M2D_OK;
}

// `extracted` receives gamma^0 and then the columns of T.
static m2d_status extract(const struct pc_solver *pc, double complex *extracted) {
  const struct job *job = pc->job;
  const struct extraction x = {
      .corners = pc->corners, .width = job->parameters[CUTOFF], .weight = pc->weight};
  SCRATCH(scratch, job->context);
  STOPWATCH(job->context->assemble_seconds);
  double complex *omega2 = NULL;
  NEW(&scratch, omega2, pc->whole->count);
  for (int32_t m = 0; m < pc->whole->count; m++) omega2[m] = job->omega2;
  TRY(extract_fields(&x, pc->whole->count, pc->whole->items, omega2, extracted));
  return extract_sources(&x, job->omega2, !pc->charge, extracted);
}

static m2d_status keep_imaginary_part(m2d_context *context, const double x[2], int32_t components,
                                      sample v) {
  (void)context, (void)x;
  for (int32_t c = 0; c < components; c++) v[c] = cimag(v[c]);
  return M2D_OK;
}

// If the problem is real, the imaginary part that a complex weight leaves is nothing but error.
static m2d_status has_false_imaginary_part(const struct pc_solver *pc, bool *has) {
  const struct setting *s = pc->job->setting;
  AUTO m2d_field *imaginary = NULL;
  AUTO struct function *lift = NULL;
  double size = 0;
  *has = cimag(pc->weight) != 0 && cimag(pc->job->omega2) == 0 && !pc->job->survey.lossy;
  if (!*has) return M2D_OK;
  TRY(field_map(s->source, keep_imaginary_part, 2, &imaginary));
  TRY(field_norm(imaginary, s->mesh, M2D_NORM_L2, &size));
  TRY(prescribe(pc->space, s->walls.tangential, &lift));
  *has = size == 0 && !lift->imaginary;
  return M2D_OK;
}

// (38): the fields "regular" and "singular", and their sum.
static m2d_status compose(const struct pc_solver *pc, const double complex *regular,
                          const double complex *singular, bool real, m2d_result **result) {
  const struct corners *corners = pc->corners;
  SCRATCH(scratch, pc->job->context);
  AUTO struct field_list *pieces = NULL;
  AUTO m2d_field *w = NULL, *s = NULL, *u = NULL;
  double complex *ones = NULL;
  TRY(function_sum(pc->regular->count, regular, pc->regular->items, &w));
  if (real) function_keep_real_part(function_of(w));
  TRY(field_list_create(pc->job->context, 1 + corners->count, &pieces));
  NEW(&scratch, ones, pieces->count);
  for (int32_t c = 0; c < pieces->count; c++) ones[c] = 1;
  TRY(field_constant(pc->job->context, 2, NULL, &pieces->items[0]));
  for (int32_t c = 0; c < corners->count; c++)
    TRY(singular_field(pc->branches[c], singular + corners->items[c].first_term,
                       &pieces->items[1 + c]));
  TRY(field_sum(pieces->count, ones, pieces->items, &s));
  TRY(field_sum(2, (double complex[]){1, 1}, (m2d_field *[]){w, s}, &u));
  TRY(result_from_field(u, form_unknowns(pc->mass) + corners->term_count, result));
  TRY(result_add_field(*result, 0, "regular", w));
  return result_add_field(*result, 0, "singular", s);
}

static m2d_status name_values(const struct pc_solver *pc, const struct amplitudes *amplitudes,
                              m2d_result *result) {
  TRY(result_add_value(result, 0, "contraction", amplitudes->contraction));
  TRY(result_add_value(result, 0, "weight", pc->weight));
  for (int32_t m = 0; m < pc->corners->term_count; m++) {
    char name[32];
    (void)snprintf(name, sizeof name, "gamma%d", m + 1);
    TRY(result_add_value(result, 0, name, amplitudes->singular[m]));
  }
  return M2D_OK;
}

static m2d_status combine(const struct pc_solver *pc, m2d_result **result) {
  const struct job *job = pc->job;
  const int32_t n = pc->corners->term_count;
  SCRATCH(scratch, job->context);
  double complex *extracted = NULL, *regular = NULL, *singular = NULL;
  bool real = false;
  NEW(&scratch, extracted, (int64_t)(1 + n) * n);
  NEW(&scratch, regular, 1 + n);
  NEW(&scratch, singular, n);
  TRY(extract(pc, extracted));
  const struct coupling coupling = {
      .corners = pc->corners, .predicted = extracted, .response = extracted + n};
  struct amplitudes amplitudes = {.regular = regular + 1, .singular = singular};
  const double steps = job->parameters[CORRECTIONS];
  regular[0] = 1;
  TRY(isnan(steps) ? coefficients_solve(job, &coupling, &amplitudes)
                   : coefficients_iterate(job, &coupling, (int32_t)steps, &amplitudes));
  TRY(has_false_imaginary_part(pc, &real));
  for (int32_t m = 0; real && m < n; m++) singular[m] = creal(singular[m]);
  TRY(compose(pc, regular, singular, real, result));
  return name_values(pc, &amplitudes, *result);
}

static m2d_status source(const struct job *job, m2d_result **result) {
  const struct setting *s = job->setting;
  const double radius = job->parameters[RADIUS];
  AUTO struct pc_solver *pc = NULL;
  NEW_OBJECT(job->context, pc, finalize);
  pc->job = job;
  TRY(admit_domain(job, &pc->medium));
  TRY(corners_find(s, isnan(radius) ? HUGE_VAL : radius, &pc->corners));
  TRY(admit_corners(job, pc->corners));
  TRY(find_charge(job, &pc->charge));
  pc->k = job->omega2 * pc->medium.eps * pc->medium.mu;
  TRY(space_create_walled(s->mesh, job->family, job->order, M2D_FIX_TRACE, s->walls.electric,
                          &pc->space));
  TRY(m2d_form_create(1, &pc->space, &pc->mass));
  TRY(add_bilinear(pc->mass, pc->medium.eps * pc->medium.mu, M2D_VALUE));
  TRY(factor_clear_of_false_resonances(pc));
  TRY(solve_all(pc));
  TRY(combine(pc, result));
  return check_static_part(job, &pc->medium, *result);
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
