// Constraints on walls, and the values that they prescribe.
#pragma once

#include "space/function.h"

// Applies space->constraint on space->walls. In space->unknown, a fixed degree of freedom gets -1,
// and those that share an unknown get the lowest among them.
m2d_status constrain(m2d_space *space);

// The function that has the trace of `data` on the walls and is zero away from them.
m2d_status prescribe(m2d_space *space, m2d_field *data, struct function **lift);

// The same two steps for nodal vectors.
m2d_status constrain_nodal(m2d_space *space);
m2d_status prescribe_nodal(struct function *lift, m2d_field *data);
