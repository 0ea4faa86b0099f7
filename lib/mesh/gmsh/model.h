// Reads the mesh and the physical groups out of Gmsh's current model.
#ifndef M2D_MESH_GMSH_MODEL_H
#define M2D_MESH_GMSH_MODEL_H

#include "mesh/gmsh/draft.h"
#include "mesh/gmsh/session.h"

// Tags of model entities of one dimension.
struct entities {
  int32_t count, *tags;
};

m2d_status model_entities(struct session *session, struct arena *arena, int32_t dimension,
                          struct entities *entities);

// Fills a draft with the cells of `surfaces`, which must lie in a plane z = constant, with
// all lines, and with the members of their groups.
m2d_status model_read(struct session *session, const struct entities *surfaces,
                      struct draft *draft);

#endif
