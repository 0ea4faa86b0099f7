// The equally spaced nodes of a Lagrange cell, in the order of a file format.
#pragma once

#include "element/quadrature.h"

// Both list the vertices, then each side, then the interior. They differ on quadrilaterals.
enum node_order { GMSH_NODES, VTK_NODES };

// A rule without weights, so that elements keep their tables at it. It lives as long as the
// context.
m2d_status lattice_get(m2d_context *context, enum node_order format, m2d_shape shape, int32_t order,
                       const struct rule **lattice);
