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

// With one order more than the field's, the gradient of the potential is as accurate as the field.
static m2d_status project_source(const struct job *job, m2d_field **z, m2d_field **potential) {
  AUTO m2d_form *blocks = NULL;
  TRY(curl_free_form(job->setting, job->order + 1, &blocks));
  TRY(m2d_form_set_quadrature(blocks, (int32_t)job->parameters[QUADRATURE]));
  return curl_free_part(job->setting, blocks, z, potential);
}

static void warn_of_branch(const struct job *job, const struct weights *w) {
  if (creal(job->omega2) > w->branch / 2)
    warn(job->context,
         "omega^2 = %g is near or among the spurious resonances, which start at about %.3g; lower "
         "the parameter length from %.3g, or leave it unset",
         creal(job->omega2), w->branch, w->length);
}

// One way to solve the problem, and by how much its discrete field misses Gauss's law.
struct candidate {
  m2d_field *field;
  double defect;
};

static void release_candidate(struct candidate *c) { release(c->field); }

struct factored {
  const struct job *job;
  const struct forms *forms;
  m2d_system *system;
};

// A form for the system's load, with the wall data, the source and the data of the Gauss terms.
static m2d_status create_load(const struct factored *state, m2d_field *flux, m2d_form **load) {
  const struct setting *s = state->job->setting;
  TRY(form_create_like(state->forms->a, load));
  TRY(gauss_add_terms(state->job, &state->forms->weights, s->walls.tangential, flux, *load));
  return m2d_form_add_load(*load, M2D_CELLS, 1, s->source, 0, M2D_VALUE);
}

static m2d_status solve_load(const struct factored *state, m2d_form *load,
                             struct field_list **solution) {
  SCRATCH(scratch, state->job->context);
  m2d_field *tangential = state->job->setting->walls.tangential, **walls = NULL;
  NEW(&scratch, walls, load->block_count);
  walls[0] = field_is_zero(tangential) ? NULL : tangential;
  TRY(field_list_create(state->job->context, load->block_count, solution));
  return m2d_system_solve(state->system, load, walls, (*solution)->items);
}

// A plain rule is enough to compare two defects.
static m2d_status measure_defect(const struct factored *state, m2d_field *u, double *defect) {
  const struct setting *s = state->job->setting;
  const struct gauss_law law = {s->mesh, s->medium.eps, s->walls.pmc, state->forms->weights.delta};
  return gauss_seminorm(&law, u, 2 * state->job->order + 2, defect, NULL);
}

// a_div and the constraint act on eps u - D, so the exact field solves the discrete equations with
// p = 0.
static m2d_status solve_whole(const struct factored *state, struct candidate *c) {
  const struct setting *s = state->job->setting;
  AUTO m2d_field *flux = NULL, *given = NULL, *rest = NULL;
  AUTO m2d_form *load = NULL;
  AUTO struct field_list *solution = NULL;
  TRY(field_sum(1, (double complex[]){-1 / state->job->omega2}, &s->source, &flux));
  TRY(create_load(state, flux, &load));
  for (int32_t b = 1; b < load->block_count; b++)
    TRY(m2d_form_add_load(load, M2D_CELLS, 1, flux, b, vector_operator(load->spaces[b])));
  TRY(solve_load(state, load, &solution));
  c->field = retain(solution->items[0]);
  TRY(m2d_field_multiply(s->medium.inverse_eps, flux, &given));
  TRY(field_sum(2, (double complex[]){1, -1}, (m2d_field *[]){c->field, given}, &rest));
  return measure_defect(state, rest, &c->defect);
}

// u solves the problem for the source f - eps z, which has no divergence, and E = u - z / omega^2.
// At omega^2 = 0 no field balances z, and the charge is given.
static m2d_status solve_apart(const struct factored *state, m2d_field *z, struct candidate *c) {
  const struct job *job = state->job;
  const struct setting *s = job->setting;
  AUTO m2d_field *eps_z = NULL;
  AUTO m2d_form *load = NULL;
  AUTO struct field_list *solution = NULL;
  TRY(create_load(state, job->omega2 == 0 ? s->divergence : NULL, &load));
  TRY(m2d_field_multiply(s->medium.eps, z, &eps_z));
  TRY(m2d_form_add_load(load, M2D_CELLS, -1, eps_z, 0, M2D_VALUE));
  if (job->omega2 == 0) TRY(add_charge(load, s));
  TRY(solve_load(state, load, &solution));
  m2d_field *u = solution->items[0];
  if (job->omega2 == 0) {
    TRY(check_balance(job, z));
    c->field = retain(u);
  } else
    TRY(field_sum(2, (double complex[]){1, -1 / job->omega2}, (m2d_field *[]){u, z}, &c->field));
  const bool charged = job->omega2 == 0 && !field_is_zero(s->divergence);
  return charged ? M2D_OK : measure_defect(state, u, &c->defect);
}

// A source with divergence makes E singular at corners, as a rule, and a_div then spoils the curl
// unless the singular gradient is split off. But the parts of a smooth E are singular too. One
// factorisation serves both ways, and the smaller defect tells which suits the data.
static m2d_status solve_gauss(const struct job *job, const struct forms *f, m2d_result **result) {
  struct candidate apart __attribute__((cleanup(release_candidate))) = {0};
  struct candidate whole __attribute__((cleanup(release_candidate))) = {.defect = HUGE_VAL};
  AUTO m2d_field *z = NULL, *potential = NULL;
  AUTO m2d_form *shifted = NULL;
  AUTO m2d_system *system = NULL;
  warn_of_branch(job, &f->weights);
  TRY(project_source(job, &z, &potential));
  TRY(form_combine(f->a, -job->omega2, f->mass, &shifted));
  TRY(m2d_system_create(shifted, &system));
  TRY(check_resonance(job, system, f->mass));
  const struct factored state = {job, f, system};
  TRY(solve_apart(&state, z, &apart));
  if (job->omega2 != 0 && !field_is_zero(job->setting->source)) TRY(solve_whole(&state, &whole));
  const struct candidate *best = whole.defect < apart.defect ? &whole : &apart;
  TRY(check_gauss_energy(job, best->field, f->weights.gauss * best->defect * best->defect));
  TRY(result_from_field(best->field, form_unknowns(f->a), result));
  return result_add_field(*result, 0, "p", potential);
}

// Without a_div, only the mass term sees the curl-free fields that no multiplier holds.
static m2d_status require_enough_mass(const struct job *job, const struct forms *f) {
  const struct survey *s = &job->survey;
  const double mass = cabs(job->omega2) * s->eps_min * s->mu_min;
  if (mass * pow(s->smallest_cell / job->order, 2) >= 1e-11 * fmax(f->weights.alpha, 1))
    return M2D_OK;
  if (formulation_of(job) == KIKUCHI && !gauss_is_incomplete(job)) return M2D_OK;
  int64_t zeros = 1;
  if (formulation_of(job) == KIKUCHI && !s->lossy)
    TRY(gauss_count_kernel(job, f->a, f->mass, &zeros));
  if (zeros == 0) return M2D_OK;
  return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
              "this formulation cannot hold the divergence at so low a frequency; use "
              "formulation 0, or the method nedelec");
}

static m2d_status solve_without_gauss(const struct job *job, const struct forms *f,
                                      m2d_result **result) {
  AUTO struct field_list *solution = NULL;
  TRY(m2d_form_add_load(f->a, M2D_CELLS, 1, job->setting->source, 0, M2D_VALUE));
  TRY(require_enough_mass(job, f));
  if (formulation_of(job) == KIKUCHI) return solve_with_multipliers(job, f->a, f->mass, result);
  TRY(solve_at_frequency(job, f->a, f->mass, &solution));
  return result_from_field(solution->items[0], form_unknowns(f->a), result);
}

m2d_status gauss_source(const struct job *job, m2d_result **result) {
  FORMS(f);
  TRY(gauss_create_forms(job, formulation_of(job) != CLASSICAL, job->setting->walls.tangential,
                         &f));
  TRY((formulation_of(job) == GAUSS ? solve_gauss : solve_without_gauss)(job, &f, result));
  return gauss_report_weights(&f.weights, *result);
}
