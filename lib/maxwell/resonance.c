#include "maxwell/resonance.h"

#include <stdio.h>

// Real materials have their eigenvalues on the positive axis. Complex ones move them off it, though
// never onto the negative axis, since eps and mu each turn them by less than a right angle.
static bool may_resonate(const struct job *job) {
  const bool may_be_lossy = job->survey.lossy || !medium_is_uniform(&job->setting->medium);
  if (may_be_lossy && cimag(job->omega2) != 0) return true;
  return creal(job->omega2) > 0 && fabs(cimag(job->omega2)) <= near_resonance * cabs(job->omega2);
}

m2d_status check_resonance(const struct job *job, m2d_system *system, const m2d_form *mass) {
  const double size = cabs(job->omega2);
  char name[64];
  if (!may_resonate(job)) return M2D_OK;
  (void)snprintf(name, sizeof name, cimag(job->omega2) != 0 ? "%.12g%+.12gi" : "%.12g",
                 creal(job->omega2), cimag(job->omega2));
  double distance = 0;
  TRY(system_detuning(system, mass, &distance));
  if (!(distance > at_resonance * size))
    return FAIL(job->context, M2D_ERROR_SINGULAR,
                "omega^2 = %s is a resonance of the discrete problem (to %.1e), so there is no "
                "unique solution; change the frequency or add loss",
                name, distance / size);
  // The distance comes out too large unless one resonance is by far the nearest.
  if (job->detuning) *job->detuning = fmin(distance / size / 2, 1);
  if (distance < near_resonance * size)
    warn(job->context,
         "omega^2 = %s lies within %.1e of a resonance, so the field depends strongly on the "
         "mesh",
         name, distance / size);
  return M2D_OK;
}
