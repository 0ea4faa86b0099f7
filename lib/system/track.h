// Finding the modes of a trail again, from shifts among them.
#pragma once

#include "system/cover.h"

// It leaves `best` NULL if some are gone. Unless it is `sure` that they are all that matter, it
// looks for others among them. Collective.
m2d_status hunt_track(struct hunt *h, const struct trail *trail, bool sure);
