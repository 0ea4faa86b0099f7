// Source problems at or near an eigenvalue.
#pragma once

#include "problem/job.h"
#include "system/system.h"

// For the system of a - omega^2 mass: fails at a resonance, and warns very near one. Collective.
m2d_status check_resonance(const struct job *job, m2d_system *system, const m2d_form *mass);
