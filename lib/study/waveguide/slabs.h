// The slabs that run out through the straight sides of an open window.
#pragma once

#include "problem/stretch.h"

// Whether beta^2 is above that of every wave which they can carry away, so that a mode cannot leak.
// `setting` has the absorbing layer, no bend and no metal. Local.
m2d_status outruns_slabs(const struct setting *setting, double k, double beta2, bool *outruns);
