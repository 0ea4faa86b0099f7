// The medium around an open domain, and the plane wave that comes through it. All calls are local.
#pragma once

#include "form/form.h"
#include "problem/job.h"

struct surroundings {
  const char *obstacle; // NULL, or why no plane wave fits them
  double k, inverse_eps, mu;
};
m2d_status find_surroundings(const struct setting *plain, double complex omega2,
                             struct surroundings *surroundings);

// What xi is for an electric field of amplitude 1 in them.
double complex xi_per_amplitude(const struct surroundings *surroundings, bool axial);

// The scalar of the wave.
m2d_status incident_create(m2d_context *context, const struct surroundings *surroundings,
                           struct plane_wave wave, bool axial, m2d_field **xi);

// Adds the loads of the scattered scalar, and hands out its values on magnetic walls.
m2d_status incident_add_loads(const struct setting *setting,
                              const struct surroundings *surroundings, m2d_field *xi,
                              double complex omega2, m2d_form *load, m2d_field **walls);

// The electric field of the wave, as it is without the scatterer.
m2d_status incident_electric(const struct surroundings *surroundings, m2d_field *xi,
                             double complex omega2, bool axial, m2d_field **electric);
