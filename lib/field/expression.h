// Fields that are computed from others when sampled. Products and derivatives are public.
#pragma once

#include "field/field.h"

// The sum of factors[k] terms[k], of at least one term.
m2d_status field_sum(int32_t count, const double complex *factors, m2d_field *const *terms,
                     m2d_field **sum);

// Changes one sample in place; `x` is its position, for messages.
typedef m2d_status (*point_map)(m2d_context *context, const double x[2], int32_t components,
                                sample value);

// A field with `components` components, made point by point from `x` by a linear map.
m2d_status field_map(m2d_field *x, point_map map, int32_t components, m2d_field **mapped);

// The same for any other map, which does not keep the degree of a polynomial.
m2d_status field_map_nonlinear(m2d_field *x, point_map map, int32_t components, m2d_field **mapped);

// 1 / x of a scalar, or the inverse of a tensor.
m2d_status field_inverse(m2d_field *x, m2d_field **inverse);
m2d_status field_conjugate(m2d_field *x, m2d_field **conjugate);
