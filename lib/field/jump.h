// Discontinuities of a field.
#ifndef M2D_SPACE_JUMP_H
#define M2D_SPACE_JUMP_H

#include "space/field.h"

struct jump {
  bool found;
  double x[2];
};

// Looks for a jump across the interior edges, and between the centre and the sides of each cell.
// Every rank searches the whole mesh. Local.
m2d_status field_find_jump(m2d_field *field, const m2d_mesh *mesh, struct jump *jump);

#endif
