// The scalar xi = curl E / mu, which is i omega Hz, in Lagrange elements that vanish on magnetic
// walls:
//   (Curl xi / eps, Curl p) - omega^2 (mu xi, p) = (f / eps, Curl p) - omega^2 <E.t, p> + (fz, p).
// In the dual problem xi is Ez. The sheets of lossy walls stand in the stiffness, at the setting's
// frequency: in the mass they would have modes of their own. All calls are local.
#pragma once

#include "hp/task.h"
#include "maxwell/moments.h"

// Released like any handle.
struct scalar_forms {
  struct object object;
  const struct setting *setting;
  m2d_form *stiffness, *mass;
};
m2d_status scalar_forms_create(const struct job *job, struct scalar_forms **forms);

// Replaces the forms by those at another frequency, on the same space.
m2d_status scalar_forms_tune(struct scalar_forms *forms, double complex omega);

// The scalar and its flux, for moments. `flux` may be NULL.
static inline struct mode_parts scalar_parts(const struct setting *setting, m2d_field *xi,
                                             m2d_field *flux) {
  return (struct mode_parts){.setting = setting,
                             .space = function_of(xi)->space,
                             .fields = {[OF_EPS] = flux, [OF_MU_Z] = xi},
                             .scalar = true};
}

// Curl xi / eps, which is omega^2 E where there is no source.
m2d_status scalar_flux(const struct setting *setting, m2d_field *xi, m2d_field **flux);

// The electric field of a scalar on a plain setting; `source` is f, or NULL. It is Ez if `axial`.
m2d_status scalar_to_electric(const struct setting *plain, m2d_field *xi, m2d_field *source,
                              double complex omega2, bool axial, m2d_field **electric);

// Makes that the field of a mode, whose omega2 is set; if `axial`, with the named field "h_t".
m2d_status scalar_to_result(const struct setting *plain, m2d_field *xi, m2d_field *source,
                            bool axial, m2d_result *result, int32_t index);

// A tolerance's view of the scalar on a level. Fills the profile's cells with shells of its energy,
// each times `weights[cell]` unless that is NULL. Collective.
m2d_status scalar_shells(const struct setting *setting, m2d_field *xi, double complex omega2,
                         const double *weights, struct mode_profile *profile);

// Fills in the wave numbers at the open boundary for omega^2 from `low` to `high` in modulus; the
// former is 0 if it is unknown.
m2d_status scalar_outer_waves(const struct setting *plain, double low, double high,
                              struct layer_request *request);

// What all tasks of the scalar have in common.
struct tolerance_task scalar_task(void *user);
