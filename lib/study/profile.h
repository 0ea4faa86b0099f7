// Where the error of a cavity mode or of a forced field lies, from the functions that carry it.
#pragma once

#include "hp/task.h"

// Both are a task's `profile`, and ignore its `user`. Collective.
m2d_status profile_cavity_mode(const void *user, const struct level *level, int32_t mode,
                               struct mode_profile *profile);
m2d_status profile_forced_field(const void *user, const struct level *level, int32_t mode,
                                struct mode_profile *profile);
