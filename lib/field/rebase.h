// One field on two meshes, of which one begins with the cells of the other.
#pragma once

#include "field/field.h"

// The first `count` of the points, as points of the same cell of another mesh.
void points_rebase(const struct points *at, int32_t count, const m2d_mesh *mesh,
                   struct points *there);

// A field of the mesh `home` on `mesh`. It is zero in the cells that `home` lacks.
m2d_status field_rebase(m2d_field *field, m2d_mesh *home, m2d_mesh *mesh, m2d_field **rebased);
