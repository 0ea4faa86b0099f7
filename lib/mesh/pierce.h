// Making a point a vertex.
#pragma once

#include "mesh/mesh.h"

// Hands out a mesh of triangles with a vertex at x, and the number of that; -1 if x lies outside.
// The other vertices keep their numbers. Local.
m2d_status mesh_pierce(m2d_mesh *mesh, const double x[2], m2d_mesh **pierced, int32_t *vertex);
