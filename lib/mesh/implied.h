// Curves that a mesh has without listing them: parts of its exterior, which need no name in the
// file, and the surfaces of regions that were removed.
#pragma once

#include "mesh/mesh.h"

// The numbers of the parts of the exterior. The surface of a removed region has the region's.
enum {
  CURVE_BOUNDARY = -1,
  CURVE_UNNAMED = -2,
  CURVE_LEFT = -3,
  CURVE_BOTTOM = -4,
  CURVE_RIGHT = -5,
  CURVE_TOP = -6,
  LAST_IMPLIED_CURVE = CURVE_TOP
};

// The number of the part of the exterior with this name, or 0.
int32_t implied_number(const char *name);

// The edges of such a part, or NULL if it has none. They are found on first use, and meshes that
// are refined afterwards inherit them, since a tiny edge no longer shows which side it lies on.
m2d_status mesh_exterior_part(m2d_mesh *mesh, int32_t number, const struct group **curve);

// An implied curve that the mesh has already, or NULL.
const struct group *mesh_implied_curve(const m2d_mesh *mesh, int32_t number);

// `edges` are ascending.
m2d_status mesh_add_implied_curve(m2d_mesh *mesh, int32_t number, int32_t count,
                                  const int32_t *edges);

// Marks the edges of one cell, but for the surfaces of removed regions.
m2d_status mesh_mark_exterior(const m2d_mesh *mesh, struct arena *arena, bool **exterior);

// To be called when the mesh gains a group, which changes what is unnamed and where curves end.
void mesh_forget_derived(m2d_mesh *mesh);
