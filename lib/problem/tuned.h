// A setting at another frequency, on the very same mesh.
#pragma once

#include "problem/setting.h"

// Conductors follow omega, and dispersive materials stay as they are. Local.
m2d_status setting_at(const struct setting *model, double complex omega, struct setting **tuned);
