// Checks that cells from outside the library form a valid mesh.
#ifndef M2D_MESH_CHECK_H
#define M2D_MESH_CHECK_H

#include "mesh/mesh.h"

// Every cell's Jacobian is positive throughout.
m2d_status mesh_check_cells(const m2d_mesh *mesh);

#endif
