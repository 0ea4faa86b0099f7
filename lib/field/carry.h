// A field on another mesh, soon but roughly.
#pragma once

#include "field/field.h"

// A cell that both meshes have costs no more than it does at home. A cell that is far smaller than
// the one around it gets the value at its centre. Only values are carried, not derivatives.
m2d_status field_carry(m2d_field *field, m2d_mesh *mesh, m2d_field **carried);
