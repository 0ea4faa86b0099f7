// The far field of a driven scalar, and the widths of a scatterer.
#pragma once

#include "maxwell/moments.h"
#include "study/wave/incident.h"

// Gives the result the far field of `xi`, the scalar that leaves, on a stretched setting. Local.
m2d_status far_field_add(const struct setting *setting, const struct surroundings *surroundings,
                         m2d_field *xi, bool axial, m2d_result *result);

// After that, adds the widths for a plane wave. `total` is the whole scalar, on the plain setting.
// Collective.
m2d_status widths_add(const struct mode_parts *total, const struct surroundings *around,
                      struct plane_wave wave, bool axial, m2d_result *result);
