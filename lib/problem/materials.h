// The materials that a problem admits.
#pragma once

#include "problem/problem.h"

// The field of an assignment that has a dispersion. Fails if the wavelength is 0. Local.
m2d_status material_at_wavelength(const struct assignment *assignment, double wavelength,
                                  m2d_field **field);
