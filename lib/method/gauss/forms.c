// Duan, Ma and Zou, SIAM J. Sci. Comput. 43 (2021): Gauss's law enforced. Find u in edge elements,
// continuous or not, and p in the lowest Lagrange elements, with
//   a_curl(u,v) + a_div(u,v) + (eps v, grad p) = omega^2 (eps u, v) + (f, v),
//   (eps u, grad q) = 0.
// Kikuchi's formulation has no a_div, and a multiplier of the elements' order. The classical one
// has neither.
#include "method/gauss/gauss.h"

#include "maxwell/multipliers.h"

void gauss_release_forms(struct forms *forms) {
  release(forms->a);
  release(forms->mass);
}

// The highest order whose gradients the elements hold.
static int32_t kikuchi_order(const struct job *job) {
  return job->order + (!is_first_kind(job) && !has_shape(job->setting->mesh, M2D_QUADRILATERAL));
}

m2d_status gauss_add_terms(const struct job *job, const struct weights *w, m2d_field *tangential,
                           m2d_field *flux, m2d_form *a) {
  const struct setting *s = job->setting;
  TRY(m2d_form_add_interior_penalty(a, 0, s->medium.inverse_mu_z, s->walls.pec, w->alpha,
                                    tangential));
  if (formulation_of(job) != GAUSS) return M2D_OK;
  return m2d_form_add_gauss(a, 0, w->gauss, s->medium.eps, s->walls.pmc, w->delta, flux);
}

m2d_status gauss_create_forms(const struct job *job, bool multipliers, m2d_field *tangential,
                              struct forms *f) {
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
  TRY(gauss_add_terms(job, &f->weights, tangential, NULL, f->a));
  if (multipliers) TRY(add_multipliers(f->a, s, gauss ? 1 : kikuchi_order(job)));
  TRY(form_create_like(f->a, &f->mass));
  return m2d_form_add(f->mass, M2D_CELLS, 1, s->medium.eps, 0, M2D_VALUE, 0, M2D_VALUE);
}
