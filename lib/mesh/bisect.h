// Cutting chosen edges, and the cells only as far as that needs.
#pragma once

#include "mesh/subdivide.h"

// The pattern that leaves a cell as it is.
struct pattern pattern_unchanged(const m2d_mesh *mesh, int32_t cell);
// Moves a pattern without an inner point from vertex 0 and side 0 to vertex and side `by`.
struct pattern pattern_turned(struct pattern pattern, m2d_shape shape, int32_t by);

enum { ALL_SIDES = 7 }; // of a triangle, as bits
// The longest of a triangle's sides k that have bit k set. Of sides that differ by rounding alone,
// the first.
int32_t longest_side(const m2d_mesh *mesh, int32_t cell, uint32_t sides);

// Joins the cuts within each cell. The arguments are those of mesh_subdivide().
m2d_status mesh_cut_edges(const m2d_mesh *mesh, const double *cuts, bool deep, m2d_mesh **refined);
