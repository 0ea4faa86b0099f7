#include "space/constraint.h"

#include "space/interpolate.h"

static void fix_walls(m2d_space *space) {
  const m2d_mesh *mesh = space->mesh;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!space->walls[e]) continue;
    for (int32_t m = 0; m < space->per_edge; m++)
      space->unknown[space->first_edge_dof + e * space->per_edge + m] = -1;
    for (int32_t end = 0; space->per_vertex && end < 2; end++)
      space->unknown[mesh->edge_vertices[e][end]] = -1;
  }
}

static bool further_out(const m2d_mesh *mesh, const int32_t *wall_of, int32_t v, int32_t than) {
  if ((wall_of[v] >= 0) != (wall_of[than] >= 0)) return wall_of[v] >= 0;
  return mesh->xy[v][0] < mesh->xy[than][0];
}

// In each component the leftmost wall vertex, or else the leftmost vertex, is the ground.
static m2d_status float_walls(m2d_space *space) {
  const m2d_mesh *mesh = space->mesh;
  SCRATCH(scratch, context_of(mesh));
  int32_t *component = NULL, *wall_of = NULL, *ground = NULL, *leader = NULL, components = 0,
          walls = 0;
  TRY(mesh_components(mesh, &scratch, &component, &components));
  TRY(mesh_chains(mesh, space->walls, &scratch, &wall_of, &walls));
  NEW(&scratch, ground, components);
  NEW(&scratch, leader, walls);
  for (int32_t c = 0; c < mesh->cell_count; c++) ground[component[c]] = mesh->cell_vertices[c][0];
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      if (further_out(mesh, wall_of, mesh->cell_vertices[c][k], ground[component[c]]))
        ground[component[c]] = mesh->cell_vertices[c][k];
  for (int32_t v = mesh->vertex_count - 1; v >= 0; v--)
    if (wall_of[v] >= 0) leader[wall_of[v]] = v;
  for (int32_t k = 0; k < components; k++) {
    space->unknown[ground[k]] = -1;
    if (wall_of[ground[k]] >= 0) leader[wall_of[ground[k]]] = -1;
  }
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (wall_of[v] >= 0) space->unknown[v] = leader[wall_of[v]];
  return M2D_OK;
}

m2d_status constrain(m2d_space *space) {
  if (space->elements[0]->mapping == MAP_NODAL) return constrain_nodal(space);
  fix_walls(space);
  return space->constraint == M2D_FIX_FLOATING ? float_walls(space) : M2D_OK;
}

m2d_status prescribe(m2d_space *space, m2d_field *data, struct function **lift) {
  TRY(field_require(data, space_components(space), "the data on the walls"));
  TRY(function_create(space, true, lift));
  if (space->walls && space->elements[0]->mapping == MAP_NODAL)
    TRY(prescribe_nodal(*lift, data));
  else if (space->walls)
    TRY(interpolate_edges(*lift, data, space->walls));
  function_drop_zero_part(*lift);
  return M2D_OK;
}
