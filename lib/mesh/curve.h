// The course of a named curve, whose edges come in no order. All calls are local.
#pragma once

#include "mesh/mesh.h"

// About twice the signed area that an edge sweeps as seen from a vertex.
double edge_swept_area(const m2d_mesh *mesh, int32_t vertex, int32_t edge);

m2d_status mesh_curve_is_closed(const m2d_mesh *mesh, const struct group *curve, bool *closed);

// For each edge of the curve, whether that runs against it. On the boundary it has the mesh on its
// left. Inside, a loop runs anticlockwise, and any other part starts at its left or lower end.
// Fails if it branches there.
m2d_status curve_orient(const m2d_mesh *mesh, const struct group *curve, struct arena *arena,
                        bool **backwards);
