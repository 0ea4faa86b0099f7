#include "mesh/carve.h"

#include "mesh/bisect.h"
#include "mesh/implied.h"

static struct pattern keep_or_drop(const m2d_mesh *mesh, int32_t cell, const void *removed) {
  return ((const bool *)removed)[cell] ? (struct pattern){0} : pattern_unchanged(mesh, cell);
}

static m2d_status add_surface(const m2d_mesh *mesh, int32_t number, m2d_mesh *carved) {
  SCRATCH(scratch, context_of(mesh));
  int32_t *edges = NULL, count = 0;
  NEW(&scratch, edges, carved->edge_count);
  for (int32_t e = 0; e < carved->edge_count; e++) {
    const int32_t cell = carved->edge_cells[e][0], side = side_of_edge(carved, cell, e);
    if (on_boundary(carved, e) && cell_neighbour(mesh, carved->cell_parent[cell], side) >= 0)
      edges[count++] = e;
  }
  return mesh_add_implied_curve(carved, number, count, edges);
}

m2d_status mesh_carve(m2d_mesh *mesh, const struct group *region, m2d_mesh **out) {
  SCRATCH(scratch, context_of(mesh));
  AUTO m2d_mesh *carved = NULL;
  bool *removed = NULL;
  REQUIRE(context_of(mesh), region->count < mesh->cell_count,
          "without region %d ('%.100s') the mesh would have no cells", region->number,
          region->name);
  // Finds left, top and the like now, so that they keep referring to the box of the whole mesh.
  for (int32_t number = CURVE_BOUNDARY; number >= LAST_IMPLIED_CURVE; number--)
    TRY(mesh_exterior_part(mesh, number, &(const struct group *){NULL}));
  NEW(&scratch, removed, mesh->cell_count);
  for (int32_t k = 0; k < region->count; k++) removed[region->members[k]] = true;
  TRY(mesh_subdivide(mesh, NULL, keep_or_drop, removed, false, &carved));
  TRY(add_surface(mesh, region->number, carved));
  *out = retain(carved);
  return M2D_OK;
}
