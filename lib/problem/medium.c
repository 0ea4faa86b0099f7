#include "problem/medium.h"

#include "field/data.h"
#include "field/expression.h"

static m2d_status over_determinant(m2d_context *context, const double x[2], int32_t components,
                                   sample mu) {
  (void)context, (void)x;
  const double complex determinant = mu[0] * mu[2] - mu[1] * mu[1];
  for (int32_t c = 0; c < components; c++) mu[c] /= determinant;
  return M2D_OK;
}

m2d_status medium_complete(struct medium *m) {
  TRY(field_inverse(m->eps, &m->inverse_eps));
  TRY(field_inverse(m->mu_z, &m->inverse_mu_z));
  if (m->mu->components == 1) return field_inverse(m->mu, &m->inverse_mu_t);
  return field_map_nonlinear(m->mu, over_determinant, m->mu->components, &m->inverse_mu_t);
}

void medium_release(const struct medium *m) {
  const void *handles[] = {m->eps,          m->mu,          m->eps_z,     m->mu_z,
                           m->wall_eps,     m->wall_eps_z,  m->wall_mu_z, m->inverse_eps,
                           m->inverse_mu_z, m->inverse_mu_t};
  for (int32_t k = 0; k < COUNT_OF(handles); k++) release(handles[k]);
}

bool medium_is_constant(const struct medium *m) {
  return field_constant_value(m->eps) && field_constant_value(m->mu_z);
}

bool medium_is_uniform(const struct medium *m) { return m->eps->uniform && m->mu_z->uniform; }
