// Edge elements without their lowest-order curl-free functions.
#ifndef M2D_SPACE_COTREE_H
#define M2D_SPACE_COTREE_H

#include "space/space.h"

// The edge elements with zero trace on the `walls`, which lie on the boundary, less the Whitney
// functions of a tree. The Whitney functions that stay have independent curls; with the curl-free
// fields of the lowest order, the space is whole again. Local.
m2d_status space_create_cotree(m2d_mesh *mesh, m2d_family family, int32_t order, const bool *walls,
                               m2d_space **space);

#endif
