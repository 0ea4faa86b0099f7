// Solves the forms of a nodal method, and judges the result.
#include "method/nodal/nodal.h"

#include "field/expression.h"
#include "maxwell/gauss_share.h"
#include "maxwell/mixed_source.h"

// A mode is suspect if its curl holds less than this share of its energy.
static const double least_curl_share = 0.5;

// The indicator is the share of a mode's energy that does not lie in its curl.
static m2d_status flag_modes(const struct nodal *nodal, m2d_result *result) {
  const struct job *job = nodal->job;
  AUTO m2d_form *curl = NULL;
  int32_t suspects = 0;
  double lowest = 0, largest_share = 0, raised = 0;
  TRY(m2d_form_create(1, nodal->a->spaces, &curl));
  TRY(m2d_form_add(curl, M2D_CELLS, 1, job->setting->medium.inverse_mu_z, 0, M2D_CURL, 0,
                   M2D_CURL));
  for (int32_t k = 0; k < result->count; k++) {
    struct mode *mode = &result->modes[k];
    double energy[2];
    TRY(m2d_form_evaluate(curl, &mode->field, &mode->field, energy));
    mode->indicator = cabs(1 - energy[0] / mode->omega2);
    mode->suspect = !(mode->indicator <= 1 - least_curl_share);
    if (mode->suspect && suspects++ == 0) lowest = creal(mode->omega2);
    if (mode->suspect || mode->indicator <= largest_share) continue;
    largest_share = mode->indicator;
    raised = creal(mode->omega2);
  }
  if (suspects > 0)
    warn(job->context,
         "%d of the %d modes, the first at omega^2 = %.6g, hold less than half of their energy in "
         "the curl, so they are spurious or unresolved; lower the parameter length (now %.3g) to "
         "lift the spurious ones and refine the mesh, or use the method nedelec",
         suspects, result->count, lowest, nodal->length);
  else
    check_gauss_share(job->context, largest_share, raised, nodal->length);
  return M2D_OK;
}

static m2d_status solve_eigen(const struct nodal *nodal, m2d_result **result) {
  AUTO m2d_spectrum *spectrum = NULL;
  const struct pencil pencil = {.a = nodal->a, .b = nodal->mass};
  TRY(pencil_spectrum(pencil, nodal->job->request, &spectrum));
  TRY(result_from_spectrum(spectrum, form_unknowns(nodal->mass), result));
  for (int32_t k = 0; k < spectrum->count; k++)
    TRY(result_add_field(*result, k, "p", spectrum->fields->items[k * spectrum->block_count + 1]));
  return flag_modes(nodal, *result);
}

// Adds -(eps z, v), so that the load f - eps z has no divergence. Left to the multiplier, z would
// be mixed with its discretisation error, and as a part of the field it would be of too low order.
static m2d_status remove_curl_free_part(const struct nodal *nodal, m2d_field **curl_free,
                                        m2d_field **potential) {
  const struct job *job = nodal->job;
  const struct setting *s = job->setting;
  AUTO m2d_form *blocks = NULL;
  AUTO m2d_field *current = NULL;
  const int32_t order = job->omega2 == 0 ? nodal->a->spaces[1]->elements[0]->order : job->order + 1;
  TRY(curl_free_form(s, order, &blocks));
  TRY(curl_free_part(s, blocks, curl_free, potential));
  if (job->omega2 == 0) TRY(check_balance(job, *curl_free));
  TRY(m2d_field_multiply(s->medium.eps, *curl_free, &current));
  return m2d_form_add_load(nodal->a, M2D_CELLS, -1, current, 0, M2D_VALUE);
}

// Adds scale y to *x, unless y is NULL.
static m2d_status accumulate(m2d_field **x, double complex scale, m2d_field *y) {
  if (!y) return M2D_OK;
  AUTO m2d_field *old = *x;
  *x = NULL;
  return field_sum(2, (double complex[]){1, scale}, (m2d_field *[]){old, y}, x);
}

// The terms in div eps u and eps u.n, at a field for which they should vanish.
static m2d_status gauss_energy(const struct nodal *nodal, m2d_field *u, double *size) {
  AUTO m2d_form *gauss = NULL;
  double energy[2];
  TRY(m2d_form_create(1, nodal->a->spaces, &gauss));
  for (int32_t t = 0; t < nodal->a->term_count; t++) {
    const struct term *term = &nodal->a->terms[t];
    if (!term->load && (term->test.op == M2D_DIV || term->test.op == M2D_NORMAL))
      TRY(form_add_term(gauss, *term));
  }
  TRY(m2d_form_evaluate(gauss, &u, &u, energy));
  *size = hypot(energy[0], energy[1]);
  return M2D_OK;
}

// The field is u - z / omega^2, or u at omega^2 = 0.
static m2d_status solve_source(const struct nodal *nodal, m2d_result **result) {
  const struct job *job = nodal->job;
  AUTO m2d_field *curl_free = NULL, *potential = NULL;
  AUTO struct field_list *solution = NULL;
  double gauss = 0;
  if (!field_is_zero(job->setting->source))
    TRY(remove_curl_free_part(nodal, &curl_free, &potential));
  TRY(solve_at_frequency(job, nodal->a, nodal->mass, &solution));
  if (!has_charge(job)) TRY(gauss_energy(nodal, solution->items[0], &gauss));
  if (job->omega2 != 0) TRY(accumulate(&solution->items[0], -1 / job->omega2, curl_free));
  if (!has_charge(job)) TRY(check_gauss_energy(job, solution->items[0], gauss));
  TRY(accumulate(&solution->items[1], 1, potential));
  TRY(result_from_field(solution->items[0], form_unknowns(nodal->mass), result));
  nodal_check_frequency(nodal, *result);
  return result_add_field(*result, 0, "p", solution->items[1]);
}

m2d_status nodal_solve(struct nodal *nodal, m2d_result **result) {
  TRY((is_eigenproblem(nodal->job) ? solve_eigen : solve_source)(nodal, result));
  for (int32_t k = 0; k < (*result)->count; k++) {
    (*result)->modes[k].suspect |= nodal->unstable;
    TRY(result_add_value(*result, k, "length", nodal->length));
  }
  return M2D_OK;
}
