// Straight edges that seem to stand for a curve. An error estimate knows nothing of that curve.
#ifndef M2D_METHOD_TOLERANCE_FACETS_H
#define M2D_METHOD_TOLERANCE_FACETS_H

#include "method/setting.h"

// Warns if a wall, or an interface between different materials, has a run of small turns. Local.
m2d_status warn_of_facets(const struct setting *setting);

#endif
