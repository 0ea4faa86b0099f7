#include "maxwell/gauss_share.h"

#include "norm/norm.h"

static const double notable_share = 0.05; // an error above this share is worth a warning

m2d_status check_gauss_energy(const struct job *job, m2d_field *field, double gauss) {
  const struct survey *s = &job->survey;
  double size = 0, curl = 0;
  TRY(field_norm(field, job->setting->mesh, M2D_NORM_L2, &size));
  TRY(field_norm(field, job->setting->mesh, M2D_NORM_CURL, &curl));
  const double energy = gauss + curl * curl / s->mu_mean +
                        fmax(cabs(job->omega2), s->scale) * s->eps_mean * size * size;
  if (gauss > notable_share * energy)
    warn(job->context,
         "the Gauss terms hold %.0f%% of the field's energy, so it is inaccurate; refine the mesh, "
         "above all at corners, or use the method nedelec",
         100 * gauss / energy);
  return M2D_OK;
}

void check_gauss_share(m2d_context *context, double share, double omega2, double length) {
  if (share > notable_share)
    warn(context,
         "the Gauss terms make up %.0f%% of omega^2 = %.6g, which is too high by about as much or "
         "more; refine the mesh, above all at corners, or raise the parameter length from %.3g",
         100 * share, omega2, length);
}
