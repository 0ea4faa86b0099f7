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

// Bit k tells whether side k is cut, and the same counted from another side.
uint32_t cut_sides(const m2d_mesh *mesh, int32_t cell, const double *cuts);
uint32_t sides_counted_from(uint32_t sides, m2d_shape shape, int32_t first);

// The pattern rule that joins the cuts within a cell; its `user` is the cuts.
struct pattern join_cuts(const m2d_mesh *mesh, int32_t cell, const void *cuts);

// Halves the marked edges, and as many more as m2d_mesh_refine_marked() would.
m2d_status mesh_refine_edges(m2d_mesh *mesh, const bool *edges, m2d_mesh **refined);

// Joins the cuts within each cell. The arguments are those of mesh_subdivide().
m2d_status mesh_cut_edges(const m2d_mesh *mesh, const double *cuts, bool deep, m2d_mesh **refined);
