// Materials that depend on the wavelength.
#pragma once

#include "field/field.h"
#include <maxwell2d/dispersion.h>

struct m2d_dispersion {
  struct object object;
  int32_t components;
  // The law of a material that is the same everywhere, for a wavelength in micrometres, or NULL.
  m2d_status (*law)(const m2d_dispersion *self, double wavelength, double complex *eps);
  double micrometre;
  const void *data; // of the law, in the arena
  // Without a law:
  m2d_dispersion_callback callback;
  void *user;
  int32_t degree;
};

// Makes one that still lacks its law and data. Local.
m2d_status dispersion_allocate(m2d_context *context, double micrometre,
                               m2d_dispersion **dispersion);

// Measured values, at wavelengths in micrometres and in any order.
struct measurements {
  int32_t count;
  double (*rows)[2];
};

// `name` stands for the table in messages, and `k` may be empty. Local.
m2d_status dispersion_from_measurements(m2d_context *context, const char *name,
                                        struct measurements n, struct measurements k,
                                        double micrometre, m2d_dispersion **dispersion);
