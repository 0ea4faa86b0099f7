// Where a field is continuous but its slope is not, as with abs(), min() and max() in a formula.
#pragma once

#include "field/field.h"

// The place of a kink along an edge, from 0 at its first vertex to 1 at its second; 0 if there is
// none between them. Of several, it finds one. Local.
m2d_status field_kink_on_edge(m2d_field *field, const m2d_mesh *mesh, int32_t edge, double *place);
