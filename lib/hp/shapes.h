// The shapes of cells, as far as they bear on high orders. All calls are local.
#pragma once

#include "mesh/geometry.h"

// Halves quadrilaterals, after as many refinements as keep curved halves from folding over.
m2d_status triangulate_unfolded(m2d_mesh *mesh, m2d_mesh **triangles);

// The least Jacobian of a triangle over the greatest, on a lattice.
double triangle_evenness(const m2d_mesh *mesh, int32_t cell);

void frame_at_centre(const m2d_mesh *mesh, int32_t cell, struct frame *frame);
double cell_diameter(const m2d_mesh *mesh, int32_t cell);

// A cell's height over one of its edges, relative to half that edge, but at most 1.
double plumpness(const m2d_mesh *mesh, int32_t cell, int32_t edge);
