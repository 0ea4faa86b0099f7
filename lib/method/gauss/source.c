// The source problem. The paper has omega^2 = 0 and div (eps E) = 0 only. In general the equation
// gives the Gauss law div (eps E) = div D, with the flux D = -f / omega^2.
#include "method/gauss/gauss.h"

#include "field/data.h"
#include "field/expression.h"
#include "maxwell/gauss_share.h"
#include "maxwell/mixed_source.h"
#include "maxwell/multipliers.h"
#include "maxwell/resonance.h"
#include "norm/gauss_seminorm.h"

static void warn_of_branch(const struct job *job, const struct weights *w) {
  if (creal(job->omega2) > w->branch / 2)
    warn(job->context,
         "omega^2 = %g is near or among the spurious resonances, which start at about %.3g; lower "
         "the parameter length from %.3g, or leave it unset",
         creal(job->omega2), w->branch, w->length);
}

struct factored {
  const struct job *job;
  const struct forms *forms;
  m2d_system *system;
};

// A form for the system's load, with the wall data, the source and the data of the Gauss terms.
static m2d_status create_load(const struct factored *state, m2d_field *flux, m2d_form **load) {
  TRY(form_create_like(state->forms->a, load));
  return gauss_add_terms(state->job, &state->forms->weights, flux, *load);
}

// By how much u misses Gauss's law. A plain rule is enough to compare two such defects.
static m2d_status measure_defect(const struct factored *state, m2d_field *u, double *defect) {
  const struct setting *s = state->job->setting;
  const double delta = state->forms->weights.delta;
  const struct gauss_law law = {
      .mesh = s->mesh, .eps = s->medium.eps, .magnetic = s->walls.pmc, .delta = delta};
  return gauss_seminorm(&law, u, 2 * state->job->order + 2, defect, NULL);
}

// a_div and the constraint act on eps u - D, so the exact field solves the discrete equations with
// p = 0.
static m2d_status solve_whole(const struct factored *state, m2d_field **e, double *defect) {
  const struct setting *s = state->job->setting;
  AUTO m2d_field *flux = NULL, *given = NULL, *rest = NULL;
  AUTO m2d_form *load = NULL;
  AUTO struct field_list *solution = NULL;
  TRY(field_sum(1, (double complex[]){-1 / state->job->omega2}, &s->source, &flux));
  TRY(create_load(state, flux, &load));
  for (int32_t b = 1; b < load->block_count; b++)
    TRY(m2d_form_add_load(load, M2D_CELLS, 1, flux, b, vector_operator(load->spaces[b])));
  TRY(solve_with_walls(s, state->system, load, &solution));
  *e = retain(solution->items[0]);
  TRY(m2d_field_multiply(s->medium.inverse_eps, flux, &given));
  TRY(field_sum(2, (double complex[]){1, -1}, (m2d_field *[]){*e, given}, &rest));
  return measure_defect(state, rest, defect);
}

// u solves the problem for the source f - eps z, which has no divergence, and E = u - z / omega^2.
// At omega^2 = 0 no field balances z, and the charge is given.
static m2d_status solve_apart(const struct factored *state, m2d_field *z, m2d_field **e,
                              double *defect) {
  const struct job *job = state->job;
  const struct setting *s = job->setting;
  AUTO m2d_field *eps_z = NULL;
  AUTO m2d_form *load = NULL;
  AUTO struct field_list *solution = NULL;
  TRY(create_load(state, job->omega2 == 0 ? s->divergence : NULL, &load));
  TRY(m2d_field_multiply(s->medium.eps, z, &eps_z));
  TRY(m2d_form_add_load(load, M2D_CELLS, -1, eps_z, 0, M2D_VALUE));
  if (job->omega2 == 0) TRY(add_charge(load, s));
  TRY(solve_with_walls(s, state->system, load, &solution));
  m2d_field *u = solution->items[0];
  if (job->omega2 == 0) {
    TRY(check_balance(job, z));
    *e = retain(u);
  } else
    TRY(field_sum(2, (double complex[]){1, -1 / job->omega2}, (m2d_field *[]){u, z}, e));
  const bool charged = job->omega2 == 0 && !field_is_zero(s->divergence);
  return charged ? M2D_OK : measure_defect(state, u, defect);
}

// A source with divergence makes E singular at corners, as a rule, and a_div then spoils the curl
// unless the singular gradient is split off. But the parts of a smooth E are singular too. One
// factorisation serves both ways, and the smaller defect tells which suits the data.
static m2d_status solve_gauss(const struct job *job, const struct forms *f, m2d_result **result) {
  AUTO m2d_field *z = NULL, *potential = NULL, *apart = NULL, *whole = NULL;
  double apart_defect = 0, whole_defect = HUGE_VAL;
  AUTO m2d_form *blocks = NULL, *shifted = NULL;
  AUTO m2d_system *system = NULL;
  warn_of_branch(job, &f->weights);
  // With one order more than the field, the potential has a gradient that is as accurate.
  TRY(curl_free_form(job->setting, job->order + 1, &blocks));
  TRY(m2d_form_set_quadrature(blocks, (int32_t)job->parameters[QUADRATURE]));
  TRY(curl_free_part(job->setting, blocks, &z, &potential));
  TRY(form_combine(f->a, -job->omega2, f->mass, &shifted));
  TRY(m2d_system_create(shifted, &system));
  TRY(check_resonance(job, system, f->mass));
  const struct factored state = {.job = job, .forms = f, .system = system};
  TRY(solve_apart(&state, z, &apart, &apart_defect));
  if (job->omega2 != 0 && !field_is_zero(job->setting->source))
    TRY(solve_whole(&state, &whole, &whole_defect));
  m2d_field *best = whole_defect < apart_defect ? whole : apart;
  const double defect = whole_defect < apart_defect ? whole_defect : apart_defect;
  TRY(check_gauss_energy(job, best, f->weights.gauss * defect * defect));
  TRY(result_from_field(best, form_unknowns(f->a), result));
  return result_add_field(*result, 0, "p", potential);
}

// Without a_div, only the mass term sees the curl-free fields that no multiplier holds.
static m2d_status require_enough_mass(const struct job *job, const struct forms *f) {
  const double least_share = 1e-11; // of the curl and penalty terms; rounding drowns a smaller one
  if (mass_share(job) >= least_share * fmax(f->weights.alpha, 1)) return M2D_OK;
  if (formulation_of(job) == KIKUCHI && !gauss_is_incomplete(job)) return M2D_OK;
  int64_t zeros = 1;
  if (formulation_of(job) == KIKUCHI && !job->survey.lossy)
    TRY(gauss_count_kernel(job, f->a, f->mass, &zeros));
  if (zeros == 0) return M2D_OK;
  return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
              "this formulation cannot hold the divergence at so low a frequency; use "
              "formulation 0, or the method nedelec");
}

static m2d_status solve_without_gauss(const struct job *job, const struct forms *f,
                                      m2d_result **result) {
  AUTO struct field_list *solution = NULL;
  TRY(require_enough_mass(job, f));
  if (formulation_of(job) == KIKUCHI) return solve_with_multipliers(job, f->a, f->mass, result);
  TRY(solve_at_frequency(job, f->a, f->mass, &solution));
  return result_from_field(solution->items[0], form_unknowns(f->a), result);
}

m2d_status gauss_source(const struct job *job, m2d_result **result) {
  FORMS(f);
  TRY(gauss_create_forms(job, formulation_of(job) != CLASSICAL, &f));
  TRY((formulation_of(job) == GAUSS ? solve_gauss : solve_without_gauss)(job, &f, result));
  return gauss_report_weights(&f.weights, *result);
}
