// Integrals along paths and curves.
#pragma once

#include "field/field.h"
#include "mesh/path.h"

// Of the value of a field, or of its part along the path or to the right of it. Local.
m2d_status integrate_pieces(m2d_field *field, m2d_operator op, const m2d_mesh *mesh, int32_t count,
                            const struct path_piece *pieces, sample integral);
