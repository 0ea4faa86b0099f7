// The open part of a mesh's boundary, and the directions in which the domain goes on beyond it.
#pragma once

#include "mesh/geometry.h"

// Straight sides at right angles go on along their normals. Any other convex rim is `round`, and
// goes on along the rays from its centre.
struct rim {
  bool round;
  double centre[2];
  double radius; // of a round one, the mean distance from the centre; else half the widest span
  double edge;   // the mean length of its edges
};

// The mesh must be cut open, and some of its edges `open`. `interfaces` marks the inner edges at
// which the material changes. Fails, with the reason, if the domain cannot be continued. Local.
m2d_status rim_find(const m2d_mesh *mesh, const bool *open, const bool *interfaces,
                    struct rim *rim);

// The ends of a boundary edge, in the order that has the domain on the left.
void boundary_ends(const m2d_mesh *mesh, int32_t edge, int32_t ends[2]);

// How a vertex of an open edge moves per unit of depth.
void rim_direction(const struct rim *rim, const m2d_mesh *mesh, int32_t edge, int32_t vertex,
                   double direction[2]);
