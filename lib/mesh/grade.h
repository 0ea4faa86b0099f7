// Geometric grading towards vertices, and the steps that prepare a mesh for it.
#pragma once

#include "mesh/mesh.h"

// Each layer is this much smaller than the last. An order then gains about one digit of energy.
#define GRADING_RATIO 0.25
// With this detour, an angle of 75 degrees, polynomials converge as fast along a layer as across.
#define LAYER_DETOUR 1.65

// Cuts every quadrilateral in two. Hands out the mesh itself if there is none, as all these do when
// they have nothing to change. Vertices keep their numbers, and the parents are cells of `mesh`.
m2d_status mesh_triangulate(m2d_mesh *mesh, m2d_mesh **triangles);

// Bisects triangles until none has two of the marked vertices, and each is narrow as seen from one.
// `marked` covers the mesh's present vertices.
// `detour` is the least sum of the two sides at such a vertex, over the third.
m2d_status mesh_isolate(m2d_mesh *mesh, const bool *marked, double detour, m2d_mesh **isolated);

// Makes the cells of `ancestor` the parents of a mesh that was subdivided from `parent`, which is
// `ancestor` itself or has it as its parent.
void mesh_skip_generation(m2d_mesh *mesh, const m2d_mesh *parent, const m2d_mesh *ancestor);

// Cuts layers[v] trapezoids off every cell at vertex v, for v below `count`. Those cells must be
// triangles with no other such vertex.
m2d_status mesh_grade(m2d_mesh *mesh, int32_t count, const int32_t *layers, m2d_mesh **graded);
