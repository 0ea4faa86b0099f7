// Duan, Ma and Zou, SIAM J. Sci. Comput. 43 (2021): Gauss's law enforced. Find u in edge elements,
// continuous or not, and p in the lowest Lagrange elements, with
//   a_curl(u,v) + w a_div(u,v) + b(v,p) = omega^2 (eps u, v) + (f, v),   b(u,q) = 0,        (3.5)
//   a_curl = sum_K (curl u / mu, curl v) - sum_F ([v.t] {curl u / mu} + [u.t] {curl v / mu})
//            + sum_F alpha / (h_F mu_F) [u.t] [v.t],                                        (3.1)
//   a_div = sum_K h_K^(2 - 2 delta) (div eps u, div eps v)
//           + sum_F h_F^(1 - 2 delta) [eps u.n] [eps v.n],                                  (3.2)
//   b(v,q) = (eps v, grad q).                                                               (3.4)
// The paper has w = 1, and (3.5) has no f. weights.c chooses w and alpha, and source.c the data of
// Gauss's law. Kikuchi's formulation has no a_div, and a multiplier of the elements' order. The
// classical one has neither a_div nor b.
#include "method/gauss/gauss.h"

#include "maxwell/multipliers.h"

m2d_status gauss_add_terms(const struct job *job, const struct weights *w, m2d_field *flux,
                           m2d_form *a) {
  const struct setting *s = job->setting;
  const struct medium *m = &s->medium;
  const bool driven = job->study == STUDY_SOURCE, gauss = formulation_of(job) == GAUSS;
  m2d_field *data = driven ? s->walls.tangential : NULL;
  TRY(m2d_form_add_interior_penalty(a, 0, m->inverse_mu_z, s->walls.pec, w->alpha, data));  // (3.1)
  if (gauss) TRY(m2d_form_add_gauss(a, 0, w->gauss, m->eps, s->walls.pmc, w->delta, flux)); // (3.2)
  return driven ? m2d_form_add_load(a, M2D_CELLS, 1, s->source, 0, M2D_VALUE) : M2D_OK;
}

// The highest order whose gradients the elements hold.
static int32_t kikuchi_order(const struct job *job) {
  return job->order + (!is_first_kind(job) && !has_shape(job->setting->mesh, M2D_QUADRILATERAL));
}

m2d_status gauss_create_forms(const struct job *job, bool multipliers, struct forms *f) {
  const struct setting *s = job->setting;
  const bool gauss = formulation_of(job) == GAUSS;
  AUTO m2d_space *space = NULL;
  if (gauss) TRY(gauss_check_mesh(job));
  TRY(space_create_walled(s->mesh, job->family, job->order, M2D_FIX_TRACE, s->walls.electric,
                          &space));
  TRY(gauss_choose_weights(job, space, &f->weights));
  TRY(gauss_check_penalty(job, space));

  TRY(m2d_form_create(1, &space, &f->a));
  TRY(m2d_form_set_quadrature(f->a, (int32_t)job->parameters[QUADRATURE]));
  TRY(gauss_add_terms(job, &f->weights, NULL, f->a));
  if (multipliers) TRY(add_multipliers(f->a, s, gauss ? 1 : kikuchi_order(job))); // (3.4)
  TRY(form_create_like(f->a, &f->mass));
  return m2d_form_add(f->mass, M2D_CELLS, 1, s->medium.eps, 0, M2D_VALUE, 0, M2D_VALUE);
}

void gauss_release_forms(struct forms *forms) {
  release(forms->a);
  release(forms->mass);
}
