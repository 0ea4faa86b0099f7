// Straight edges that seem to stand for a curve. An error estimate knows nothing of that curve.
#pragma once

#include "problem/setting.h"

// Warns if a wall, or an interface between different materials, has a run of small turns. Local.
m2d_status warn_of_facets(const struct setting *setting);
