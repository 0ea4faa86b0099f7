// The Hodge decomposition method of Brenner, Gedicke and Sung (2013), with their equation numbers.
// With a = -omega^2, and Lagrange functions xi, phi and p that vanish on magnetic walls:
//   (Curl xi / eps, Curl p) + a (mu xi, p) = (f / eps, Curl p) + a <E.t, p>,                 (6)
//   (Curl phi / eps, Curl p) = (mu xi, p) - <E.t, p>,                                        (7)
//   a (eps z, w) = (f, w)   for all curl-free w with w.t = 0 on the conductors,              (9)
//   E = Curl phi / eps + z,   curl E = mu xi.                                               (10)
// The paper has eps = mu = 1, E.t = 0 and div E = 0, so its z and w are sums of the gradients of
// the harmonic functions (8). At a = 0, (eps z, grad q) = -(g, q) takes the place of (9).
#include "method/hodge/hodge.h"

#include "field/data.h"
#include "maxwell/curl_free.h"
#include "maxwell/mixed_source.h"
#include "maxwell/statics.h"

static m2d_status create_stiffness(const struct medium *m, m2d_space *space, m2d_form **form) {
  TRY(m2d_form_create(1, &space, form));
  TRY(m2d_form_add(*form, M2D_CELLS, 1, m->inverse_eps, 0, M2D_CURL, 0, M2D_CURL));
  return m2d_form_set_definite(*form, true);
}

// The left sides of (6) and (7).
m2d_status hodge_create_forms(struct solenoidal *solver, m2d_space *space, m2d_space *grounded) {
  const struct medium *m = &solver->job->setting->medium;
  TRY(create_stiffness(m, space, &solver->stiffness));
  TRY(create_stiffness(m, grounded, &solver->grounded));
  TRY(form_create_like(solver->stiffness, &solver->mass));
  return m2d_form_add(solver->mass, M2D_CELLS, 1, m->mu_z, 0, M2D_VALUE, 0, M2D_VALUE);
}

// Their right sides: (6) has the flux f / eps and the scale a, (7) the density xi and the scale -1.
m2d_status hodge_solve_scalar(const struct setting *s, m2d_system *system, struct drive drive,
                              double complex scale, m2d_field **solution) {
  AUTO m2d_form *load = NULL;
  AUTO m2d_field *curl = NULL, *trace = NULL;
  if (drive.density) TRY(m2d_field_multiply(s->medium.mu_z, drive.density, &curl));
  if (drive.tangential) TRY(m2d_field_derive(drive.tangential, M2D_TANGENTIAL, &trace));
  const struct term on_walls = {
      .measure = M2D_BOUNDARY_EDGES, .scale = scale, .weight = trace, .load = true};
  TRY(form_create_like(system->form, &load));
  if (drive.flux) TRY(m2d_form_add_load(load, M2D_CELLS, 1, drive.flux, 0, M2D_CURL));
  if (curl) TRY(m2d_form_add_load(load, M2D_CELLS, 1, curl, 0, M2D_VALUE));
  if (trace) TRY(form_add_term(load, on_walls));
  return m2d_system_solve(system, load, NULL, solution);
}

// (9), divided by a. At a = 0 no field balances a curl-free part of f, which is reported.
m2d_status hodge_solve_curl_free(const struct job *job, m2d_result *result, struct field_list **z) {
  const struct setting *s = job->setting;
  AUTO m2d_form *form = NULL;
  AUTO m2d_system *system = NULL;
  TRY(curl_free_form(s, job->order, &form));
  TRY(curl_free_system(s, form, &system)); // (eps z, w)
  result->unknowns += form_unknowns(form);
  if (job->omega2 != 0) return curl_free_solve(system, -1 / job->omega2, s->source, z); // (f, w)
  if (!field_is_zero(s->source)) {
    AUTO struct field_list *rest = NULL;
    AUTO m2d_field *unbalanced = NULL;
    TRY(curl_free_solve(system, 1, s->source, &rest));
    TRY(sum_as_vectors(rest->count, rest->items, NULL, &unbalanced));
    TRY(check_balance(job, unbalanced));
  }
  if (!field_is_zero(s->divergence)) TRY(require_neutral(s));
  TRY(m2d_form_add_load(form, M2D_CELLS, -1, s->divergence, 0, M2D_VALUE)); // -(g, q)
  TRY(field_list_create(job->context, form->block_count, z));
  return m2d_system_solve(system, form, NULL, (*z)->items);
}
