// Scalar spaces without constants, for potentials that matter only through their derivatives.
#ifndef M2D_SPACE_GROUND_H
#define M2D_SPACE_GROUND_H

#include "space/space.h"

// Lagrange scalars that vanish on the marked edges and at these vertices, which lie off them.
m2d_status space_create_grounded(m2d_mesh *mesh, int32_t order, const uint8_t *taper,
                                 const bool *walls, int32_t count, const int32_t *vertices,
                                 m2d_space **space);

// Makes a floating space, which nothing uses yet, vanish on all its walls. It keeps the grounded
// vertex of each component without walls.
void space_ground_walls(m2d_space *space);

#endif
