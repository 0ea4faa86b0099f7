// Point location.
#pragma once

#include "mesh/geometry.h"

// Finds the cell that holds x, or -1, and the reference point. `hint` is tried first unless -1.
m2d_status mesh_locate(m2d_mesh *mesh, const double x[2], int32_t hint, int32_t *cell,
                       double xi[2]);
