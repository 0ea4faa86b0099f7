// The materials that a problem admits.
#pragma once

#include "problem/problem.h"

// The field of an assignment that has a dispersion. Fails if the wavelength is 0. Local.
m2d_status material_at_wavelength(const struct assignment *assignment, double wavelength,
                                  m2d_field **field);

// A copy with its conductors at the frequency of a source problem, and its dispersive materials
// too if Re omega^2 is positive; without either, the problem itself. Local.
m2d_status problem_at_frequency(m2d_problem *problem, double complex omega2, m2d_problem **tuned);
