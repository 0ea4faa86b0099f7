#include "space/ground.h"

m2d_status space_create_grounded(m2d_mesh *mesh, int32_t order, const uint8_t *taper,
                                 const bool *walls, int32_t count, const int32_t *vertices,
                                 m2d_space **space) {
  TRY(space_create_tapered(mesh, M2D_LAGRANGE, order, taper, M2D_FIX_TRACE, walls, space));
  for (int32_t k = 0; k < count; k++) (*space)->unknown[vertices[k]] = -1;
  space_renumber(*space);
  return M2D_OK;
}

void space_ground_walls(m2d_space *space) {
  const m2d_mesh *mesh = space->mesh;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    for (int32_t end = 0; space->walls[e] && end < 2; end++)
      space->unknown[mesh->edge_vertices[e][end]] = -1;
  space->constraint = M2D_FIX_TRACE;
  space_renumber(space);
}
