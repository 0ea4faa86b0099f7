#include "core/disjoint_sets.h"
#include "mesh/geometry.h"
#include "mesh/group.h"

#include <string.h>

// Joins the cell corners (4 cell + k) that meet across unmarked edges, into one fan per set.
static m2d_status find_fans(const m2d_mesh *mesh, const bool *marked, struct arena *arena,
                            int32_t **fans) {
  TRY(sets_create(arena, 4 * mesh->cell_count, fans));
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (on_boundary(mesh, e) || (marked && marked[e])) continue;
    const int32_t a = mesh->edge_cells[e][0], b = mesh->edge_cells[e][1];
    const int32_t i = side_of_edge(mesh, a, e), j = side_of_edge(mesh, b, e);
    sets_join(*fans, 4 * a + i, 4 * b + next_side(cell_shape(mesh, b), j));
    sets_join(*fans, 4 * a + next_side(cell_shape(mesh, a), i), 4 * b + j);
  }
  return M2D_OK;
}

// Overwrites each corner's fan with its new vertex. The first fan of a vertex keeps the number.
static m2d_status number_fans(const m2d_mesh *mesh, struct arena *arena, int32_t *fans,
                              int32_t *vertex_count) {
  bool *taken = NULL;
  NEW(arena, taken, mesh->vertex_count);
  *vertex_count = mesh->vertex_count;
  for (int32_t corner = 0; corner < 4 * mesh->cell_count; corner++) {
    const int32_t v = mesh->cell_vertices[corner / 4][corner % 4];
    if (v < 0)
      fans[corner] = -1;
    else if (fans[corner] != corner)
      fans[corner] = fans[fans[corner]];
    else {
      fans[corner] = taken[v] ? (*vertex_count)++ : v;
      taken[v] = true;
    }
  }
  return M2D_OK;
}

// A vertex has at most two boundary edges unless cells only touch there.
static m2d_status needs_cut(const m2d_mesh *mesh, const bool *marked, bool *needed) {
  SCRATCH(scratch, context_of(mesh));
  uint8_t *valence = NULL;
  NEW(&scratch, valence, mesh->vertex_count);
  *needed = false;
  for (int32_t e = 0; e < mesh->edge_count && !*needed; e++) {
    const int32_t *ends = mesh->edge_vertices[e];
    *needed = on_boundary(mesh, e) ? ++valence[ends[0]] > 2 || ++valence[ends[1]] > 2
                                   : marked && marked[e];
  }
  return M2D_OK;
}

static m2d_status copy_vertices(const m2d_mesh *mesh, m2d_mesh *cut) {
  if (mesh->residue) NEW(arena_of(cut), cut->residue, cut->vertex_count);
  memcpy(cut->xy, mesh->xy, (size_t)mesh->vertex_count * sizeof *mesh->xy);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) {
      const int32_t from = mesh->cell_vertices[c][k], to = cut->cell_vertices[c][k];
      memcpy(cut->xy[to], mesh->xy[from], sizeof *mesh->xy);
      if (mesh->residue) memcpy(cut->residue[to], mesh->residue[from], sizeof *mesh->xy);
    }
  return M2D_OK;
}

static m2d_status copy_edges(const m2d_mesh *mesh, const bool *marked, m2d_mesh *cut) {
  SCRATCH(scratch, context_of(mesh));
  uint8_t *apart = NULL;
  int32_t *origin = NULL;
  NEW(&scratch, apart, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) {
      const int32_t e = mesh->cell_edges[c][k];
      if (on_boundary(mesh, e) || (marked && marked[e])) apart[c] |= (uint8_t)(1U << k);
    }
  TRY(mesh_connect(cut, apart));
  NEW(&scratch, origin, cut->edge_count);
  for (int32_t e = 0; e < cut->edge_count; e++) {
    const int32_t c = cut->edge_cells[e][0], k = side_of_edge(cut, c, e);
    origin[e] = mesh->cell_edges[c][k];
    if (edge_degree(mesh, origin[e]) > 1)
      TRY(mesh_copy_bend(&mesh->bends[origin[e]],
                         side_reversed(mesh, c, k) != side_reversed(cut, c, k), 1, cut, e));
  }
  return mesh_inherit_groups(cut, mesh, NULL, origin);
}

m2d_status mesh_cut(m2d_mesh *mesh, const bool *marked, m2d_mesh **out) {
  bool needed = false;
  TRY(needs_cut(mesh, marked, &needed));
  if (!needed) {
    *out = retain(mesh);
    return M2D_OK;
  }
  SCRATCH(scratch, context_of(mesh));
  int32_t *fans = NULL, vertex_count = 0;
  TRY(find_fans(mesh, marked, &scratch, &fans));
  TRY(number_fans(mesh, &scratch, fans, &vertex_count));
  AUTO m2d_mesh *cut = NULL;
  TRY(mesh_allocate(context_of(mesh), vertex_count, mesh->cell_count, &cut));
  memcpy(cut->cell_vertices, fans, (size_t)mesh->cell_count * sizeof *mesh->cell_vertices);
  TRY(copy_vertices(mesh, cut));
  TRY(copy_edges(mesh, marked, cut));
  cut->cells_id = mesh->cells_id;
  cut->stray = mesh->stray;
  cut->parent_id = mesh->parent_id;
  if (mesh->cell_parent) {
    NEW(arena_of(cut), cut->cell_parent, mesh->cell_count);
    memcpy(cut->cell_parent, mesh->cell_parent, (size_t)mesh->cell_count * sizeof(int32_t));
  }
  *out = retain(cut);
  return M2D_OK;
}
