// Checks of what the Gauss terms, their seminorm and the interior penalty are given.
#pragma once

#include "field/field.h"

// Fails unless the field is NULL, or of this context and with so many components.
m2d_status require_datum(m2d_context *context, const m2d_field *field, int32_t components,
                         const char *role);

// Fails unless eps is a scalar or a tensor, the walls are NULL or a scalar, and 0 <= delta < 1.
m2d_status require_gauss_law(m2d_context *context, const m2d_field *eps, const m2d_field *magnetic,
                             double delta);
