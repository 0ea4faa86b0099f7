// The wall around a dielectric guide is usually just the end of the drawing. An error estimate
// knows nothing of the open guide that was meant.
#pragma once

#include "problem/result.h"
#include "problem/setting.h"

// For the described modes of a guide without inner conductors: warns if a mode is held by a wall
// that the problem does not name, or such a wall moves its index by more than the result's
// tolerance. Does nothing once `*warned` is set. Collective.
m2d_status warn_of_window(const struct setting *setting, const m2d_result *result, bool *warned);
