// Fields that are given: constants, callbacks, mesh lengths, and values per cell or edge.
#pragma once

#include "field/field.h"

// `values` may be NULL for zero.
m2d_status field_constant(m2d_context *context, int32_t components, const double complex *values,
                          m2d_field **field);
// The values of a constant, or NULL for any other kind of field.
const double complex *field_constant_value(const m2d_field *field);
bool field_is_zero(const m2d_field *field);

// Gives a field from a callback its own copy of the `size` bytes that its user pointer points to.
m2d_status field_copy_user(m2d_field *field, size_t size);

// 1 on the marked edges, 0 elsewhere.
m2d_status field_indicator(m2d_mesh *mesh, const bool *marked, m2d_field **field);

// Equal to pieces[choice[cell]] in each cell or, with `by_side`, to pieces[choice[4 cell + side]]
// on each side and pieces[0] inside. Scalars among tensors stand for multiples of the identity.
m2d_status field_piecewise(m2d_mesh *mesh, int32_t count, m2d_field *const *pieces,
                           const int32_t *choice, bool by_side, m2d_field **field);

// The value at the middle of an edge, from its first cell.
m2d_status field_at_midpoint(m2d_field *field, const m2d_mesh *mesh, int32_t edge, sample value);

// Marks, in `arena`, the edges where a scalar is not zero; NULL marks the boundary.
m2d_status field_support(m2d_field *field, const m2d_mesh *mesh, struct arena *arena,
                         bool **marked);
