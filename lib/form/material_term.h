// What the terms with materials inside their jumps and means share.
#pragma once

#include "form/form.h"

// The scalar h^power times a field, or alone if that is NULL.
m2d_status length_times(m2d_context *context, m2d_length length, double power, m2d_field *field,
                        m2d_field **product);

// The indicator of the boundary edges on which `walls` is not zero (NULL: all), less those marked
// in `except` (NULL: none). Hands out NULL if no edge remains.
m2d_status wall_indicator(m2d_mesh *mesh, m2d_field *walls, const bool *except,
                          m2d_field **indicator);
