// Discontinuities of a field.
#pragma once

#include "field/field.h"

struct jump {
  double strength; // the jump over the largest value nearby, at most 1; 0 if none was found
  double x[2];
};

// Looks along rays from the cell's centre. They stop short of the vertices, where data may be
// infinite, and unless `to_sides` also of the sides. Local.
m2d_status field_jump_in_cell(m2d_field *field, const m2d_mesh *mesh, int32_t cell, bool to_sides,
                              struct jump *jump);

// Looks within all cells and across all interior edges, on every rank. Local.
m2d_status field_find_jump(m2d_field *field, const m2d_mesh *mesh, struct jump *jump);
