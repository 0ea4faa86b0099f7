// Subdivision of cells by patterns: the common part of every kind of refinement.
#pragma once

#include "mesh/mesh.h"

// A child's vertices are points of its parent: 0 to 3 the vertices, SIDE_POINT + k the cut of side
// k, INNER_POINT the centre. They run anticlockwise; a triangle ends with -1.
enum { SIDE_POINT = 4, INNER_POINT = 8, MAX_CHILDREN = 6 };

struct pattern {
  int32_t count;
  int8_t children[MAX_CHILDREN][4];
  bool has_inner_point;
};

// Chooses the pattern of a cell. It must use the cut of every side that has one.
typedef struct pattern (*pattern_rule)(const m2d_mesh *mesh, int32_t cell, const void *user);

// Edge e is cut at the parameter cuts[e], unless that is 0 or `cuts` is NULL. Vertices keep their
// numbers, and children follow the order of their parents. Groups, slits and curved edges carry
// over. With `deep`, new vertices keep the part of their position that a double cannot hold.
m2d_status mesh_subdivide(const m2d_mesh *mesh, const double *cuts, pattern_rule rule,
                          const void *user, bool deep, m2d_mesh **refined);
