// Checks that cells from outside the library form a valid mesh.
#pragma once

#include "mesh/geometry.h"

// The extremes of the Jacobian determinant on a lattice of points.
struct jacobian_range {
  double least, greatest;
};
struct jacobian_range cell_jacobian_range(const struct cell_map *map);

// Every cell's Jacobian is positive throughout.
m2d_status mesh_check_cells(const m2d_mesh *mesh);

// No cells overlap and no node hangs; slits draw a warning. The cells have passed their own check.
m2d_status mesh_check_layout(const m2d_mesh *mesh);
