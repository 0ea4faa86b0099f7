// Removing a region from a mesh.
#pragma once

#include "mesh/mesh.h"

// The mesh without the cells of a region, whose surface becomes the implied curve with its number.
// Vertices keep their numbers, cells their order, and every group remains, though perhaps empty.
m2d_status mesh_carve(m2d_mesh *mesh, const struct group *region, m2d_mesh **carved);
