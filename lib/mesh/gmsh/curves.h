// Bends the edges that lie on the curves of Gmsh's model, so that they follow the true geometry.
#ifndef M2D_MESH_GMSH_CURVES_H
#define M2D_MESH_GMSH_CURVES_H

#include "mesh/gmsh/model.h"

// `mesh` has the draft's cells. Sets geometry_error.
m2d_status curves_follow(struct session *session, const struct draft *draft, m2d_mesh *mesh);

#endif
