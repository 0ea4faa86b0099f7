// Cutting chosen edges of a triangle mesh, and nothing more.
#ifndef M2D_MESH_BISECT_H
#define M2D_MESH_BISECT_H

#include "mesh/subdivide.h"

// The pattern that leaves a cell as it is.
struct pattern pattern_unchanged(const m2d_mesh *mesh, int32_t cell);
// Turns a pattern that is written for vertex 0 and side 0 of a triangle.
struct pattern pattern_turned(struct pattern pattern, int32_t by);

// Cuts the edges at these parameters (0 for none) and joins the cuts within each triangle.
m2d_status mesh_cut_edges(const m2d_mesh *mesh, const double *cuts, m2d_mesh **refined);

#endif
