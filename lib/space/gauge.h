// Spaces without the functions that their derivative annihilates only up to rounding.
#pragma once

#include "space/space.h"

// The edge elements with zero trace on the `walls`, which lie on the boundary, less the Whitney
// functions of a tree. The Whitney functions that stay have independent curls; with the curl-free
// fields of the lowest order that vanish on the `metal` edges, the space is whole again. Those
// edges include the walls; the others of them keep all their functions. Local.
m2d_status space_create_cotree(m2d_mesh *mesh, m2d_family family, int32_t order,
                               const uint8_t *taper, const bool *walls, const bool *metal,
                               m2d_space **space);

// Splits the Lagrange elements that vanish on the `walls` in two: the constants of the components
// without a wall, NULL if there is none, and the rest, which vanishes at one vertex of each. Local.
m2d_status space_create_pinned(m2d_mesh *mesh, int32_t order, const uint8_t *taper,
                               const bool *walls, m2d_space **pinned, m2d_space **constants);

// Lagrange scalars that vanish on the marked edges and at these vertices, which lie off them.
m2d_status space_create_grounded(m2d_mesh *mesh, int32_t order, const uint8_t *taper,
                                 const bool *walls, int32_t count, const int32_t *vertices,
                                 m2d_space **space);

// Makes a floating space, which nothing uses yet, vanish on all its walls. It keeps the grounded
// vertex of each component without walls.
void space_ground_walls(m2d_space *space);
