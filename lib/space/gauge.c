#include "space/gauge.h"

#include "core/disjoint_sets.h"
#include "core/select.h"

#include <stdlib.h>

static int longest_first(const void *left, const void *right) {
  const struct keyed *a = left, *b = right;
  return a->key != b->key ? (a->key < b->key) - (a->key > b->key) : a->item - b->item;
}

// The cotree is a spanning tree of the cells, in which an open boundary edge leads to one further
// node, the outside. The coefficient of an edge is then the integral of the curl over the cells
// behind it. Taking the longest edges first (Kruskal) leaves only tiny cells behind a tiny edge, so
// that no large coefficients have to cancel where the mesh is graded.
static m2d_status fix_tree(m2d_space *space, const bool *metal) {
  const m2d_mesh *mesh = space->mesh;
  SCRATCH(scratch, context_of(mesh));
  struct keyed *edges = NULL;
  int32_t *sets = NULL, count = 0;
  NEW(&scratch, edges, mesh->edge_count);
  TRY(sets_create(&scratch, mesh->cell_count + 1, &sets));
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (!metal[e]) edges[count++] = (struct keyed){.key = edge_length(mesh, e), .item = e};
  qsort(edges, (size_t)count, sizeof *edges, longest_first);
  for (int32_t k = 0; k < count; k++) {
    const int32_t e = edges[k].item, *cells = mesh->edge_cells[e];
    const int32_t beyond = cells[1] < 0 ? mesh->cell_count : cells[1];
    if (sets_find(sets, cells[0]) == sets_find(sets, beyond))
      space->unknown[space->first_edge_dof + e * space->per_edge] = -1;
    sets_join(sets, cells[0], beyond);
  }
  return M2D_OK;
}

m2d_status space_create_cotree(m2d_mesh *mesh, m2d_family family, int32_t order,
                               const uint8_t *taper, const bool *walls, const bool *metal,
                               m2d_space **out) {
  AUTO m2d_space *space = NULL;
  TRY(space_create_tapered(mesh, family, order, taper, M2D_FIX_TRACE, walls, &space));
  TRY(fix_tree(space, metal));
  space_renumber(space);
  *out = retain(space);
  return M2D_OK;
}

// Gives all vertices of each free component one unknown, and takes its first vertex from `pinned`.
static m2d_status split_constants(m2d_space *pinned, m2d_space *constants) {
  const m2d_mesh *mesh = pinned->mesh;
  SCRATCH(scratch, context_of(mesh));
  int32_t *component = NULL, *unknown = NULL, count = 0;
  bool *grounded = NULL;
  TRY(mesh_components(mesh, &scratch, &component, &count));
  NEW(&scratch, grounded, count);
  NEW(&scratch, unknown, count); // the component's constant, counted from 1; 0 if it has a wall
  for (int32_t e = 0; e < mesh->edge_count; e++)
    grounded[component[mesh->edge_cells[e][0]]] |= pinned->walls[e];
  constants->unknown_count = 0;
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    if (!grounded[component[c]]) {
      pinned->unknown[mesh->cell_vertices[c][0]] = -1;
      grounded[component[c]] = true;
      unknown[component[c]] = ++constants->unknown_count;
    }
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      constants->unknown[mesh->cell_vertices[c][k]] = unknown[component[c]] - 1;
  }
  space_renumber(pinned);
  return M2D_OK;
}

m2d_status space_create_pinned(m2d_mesh *mesh, int32_t order, const uint8_t *taper,
                               const bool *walls, m2d_space **pinned, m2d_space **constants) {
  TRY(space_create_tapered(mesh, M2D_LAGRANGE, order, taper, M2D_FIX_TRACE, walls, pinned));
  TRY(m2d_space_create(mesh, M2D_LAGRANGE, 1, constants));
  TRY(split_constants(*pinned, *constants));
  if ((*constants)->unknown_count == 0) release_slot(constants);
  return M2D_OK;
}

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
