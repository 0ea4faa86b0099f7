// Where the error of a guided mode lies.
#pragma once

#include "hp/task.h"
#include "study/waveguide/modes.h"

// The operator is not symmetric, so an eigenvalue may err by so many times its relative residual.
enum { EIGENVALUE_CONDITION = 3 };

// A task's `profile`, for a level whose solution is a mode list. Collective.
m2d_status profile_guided_mode(const void *user, const struct level *level, int32_t mode,
                               struct mode_profile *profile);
