// Source problems at or near an eigenvalue.
#pragma once

#include "problem/job.h"
#include "system/system.h"

// Relative distances from a resonance. Within the first, rounding takes half the digits of the
// field; within the second, the error of the discrete eigenvalue is likely to decide its size.
static const double at_resonance = 1e-8, near_resonance = 1e-4;

// For the system of a - omega^2 mass: fails at a resonance, and warns very near one. Collective.
m2d_status check_resonance(const struct job *job, m2d_system *system, const m2d_form *mass);
