// Vertices at which a field may be singular.
#pragma once

#include "mesh/mesh.h"

enum {
  CORNER_BEND = 1,      // the boundary changes direction
  CORNER_JUNCTION = 2,  // an interface between regions bends, branches or meets the boundary
  CORNER_CURVE_END = 4, // a named curve ends, so the wall may change
  CORNER_SHARP = 8      // the field may be far from bounded
};

// The kinds of corner at each vertex. The mesh owns the array, until a group is added.
m2d_status mesh_corner_flags(m2d_mesh *mesh, const uint8_t **flags);

// The unit tangent with which an edge leaves its end 0 or 1.
void edge_direction(const m2d_mesh *mesh, int32_t edge, int32_t end, double direction[2]);

// The angle of a cell at one of its vertices.
double cell_angle(const m2d_mesh *mesh, int32_t cell, int32_t vertex);

// The angle below which two edges count as continuing each other: what rounded coordinates allow.
double angle_noise(const m2d_mesh *mesh, int32_t edge);
