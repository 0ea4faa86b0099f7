#include "core/disjoint_sets.h"
#include "mesh/mesh.h"

m2d_status mesh_allocate(m2d_context *context, int64_t vertex_count, int64_t cell_count,
                         m2d_mesh **out) {
  if (cell_count > M2D_MAX_CELLS || vertex_count > INT32_MAX - 1)
    return FAIL(context, M2D_ERROR_LIMIT, "a mesh of %.3g cells exceeds the limit of %d",
                (double)cell_count, M2D_MAX_CELLS);
  AUTO m2d_mesh *mesh = NULL;
  NEW_OBJECT(context, mesh, NULL);
  mesh->vertex_count = (int32_t)vertex_count;
  mesh->cell_count = (int32_t)cell_count;
  mesh->cells_id = ++context->last_serial;
  NEW(arena_of(mesh), mesh->xy, vertex_count);
  NEW(arena_of(mesh), mesh->cell_vertices, cell_count);
  NEW(arena_of(mesh), mesh->cell_edges, cell_count);
  NEW(arena_of(mesh), mesh->cell_region, cell_count);
  *out = retain(mesh);
  return M2D_OK;
}

// Sides are coded as 4 cell + k.
static int32_t side_end(const m2d_mesh *mesh, int32_t side, bool higher) {
  const int32_t *vertices = mesh->cell_vertices[side / 4];
  const int32_t a = vertices[side % 4],
                b = vertices[next_side(cell_shape(mesh, side / 4), side % 4)];
  return higher ? MAX_OF(a, b) : MIN_OF(a, b);
}

// Sorts the sides by their lower vertex; those of vertex v end at ends[v].
static m2d_status bucket_sides(const m2d_mesh *mesh, struct arena *arena, int32_t **sides,
                               int32_t **ends) {
  int32_t *next = NULL;
  NEW(arena, next, mesh->vertex_count + 1);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) next[side_end(mesh, 4 * c + k, false) + 1]++;
  for (int32_t v = 0; v < mesh->vertex_count; v++) next[v + 1] += next[v];
  NEW(arena, *sides, next[mesh->vertex_count]);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      (*sides)[next[side_end(mesh, 4 * c + k, false)]++] = 4 * c + k;
  *ends = next;
  return M2D_OK;
}

static m2d_status number_edges(m2d_mesh *mesh, const uint8_t *apart) {
  SCRATCH(scratch, context_of(mesh));
  int32_t *sides = NULL, *ends = NULL, *edge_to = NULL; // 1 + the newest edge that ends at a vertex
  TRY(bucket_sides(mesh, &scratch, &sides, &ends));
  NEW(&scratch, edge_to, mesh->vertex_count);
  NEW(arena_of(mesh), mesh->edge_start, mesh->vertex_count + 1);
  for (int32_t c = 0; c < mesh->cell_count; c++) mesh->cell_edges[c][3] = -1;
  for (int32_t v = 0, i = 0; v < mesh->vertex_count; v++) {
    for (; i < ends[v]; i++) {
      const int32_t cell = sides[i] / 4, k = sides[i] % 4, other = side_end(mesh, sides[i], true);
      if (apart && apart[cell] >> k & 1) {
        mesh->cell_edges[cell][k] = mesh->edge_count++;
        continue;
      }
      if (edge_to[other] <= mesh->edge_start[v]) edge_to[other] = ++mesh->edge_count;
      mesh->cell_edges[cell][k] = edge_to[other] - 1;
    }
    mesh->edge_start[v + 1] = mesh->edge_count;
  }
  return M2D_OK;
}

// Two cells that run through their common edge the same way lie on the same side of it.
static m2d_status attach_side(m2d_mesh *mesh, int32_t cell, int32_t side) {
  const int32_t edge = mesh->cell_edges[cell][side];
  int32_t *cells = mesh->edge_cells[edge], *ends = mesh->edge_vertices[edge];
  if (cells[0] < 0) {
    cells[0] = cell;
    ends[0] = side_end(mesh, 4 * cell + side, false);
    ends[1] = side_end(mesh, 4 * cell + side, true);
    return M2D_OK;
  }
  const bool first_reversed = side_reversed(mesh, cells[0], side_of_edge(mesh, cells[0], edge));
  if (cells[1] >= 0 || first_reversed == side_reversed(mesh, cell, side))
    return FAIL(context_of(mesh), M2D_ERROR_MESH,
                "cells %d and %d overlap at the edge from (%g, %g) to (%g, %g): a cell is inverted "
                "or listed twice; repair the mesh there",
                cells[0], cell, mesh->xy[ends[0]][0], mesh->xy[ends[0]][1], mesh->xy[ends[1]][0],
                mesh->xy[ends[1]][1]);
  cells[1] = cell;
  return M2D_OK;
}

m2d_status mesh_connect(m2d_mesh *mesh, const uint8_t *apart) {
  TRY(number_edges(mesh, apart));
  NEW(arena_of(mesh), mesh->edge_vertices, mesh->edge_count);
  NEW(arena_of(mesh), mesh->edge_cells, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    mesh->edge_cells[e][0] = mesh->edge_cells[e][1] = -1;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) TRY(attach_side(mesh, c, k));
  return M2D_OK;
}

int32_t mesh_find_edge(const m2d_mesh *mesh, int32_t a, int32_t b) {
  const int32_t low = MIN_OF(a, b), high = MAX_OF(a, b);
  if (low < 0 || high >= mesh->vertex_count) return -1;
  for (int32_t e = mesh->edge_start[low]; e < mesh->edge_start[low + 1]; e++)
    if (mesh->edge_vertices[e][1] == high) return e;
  return -1;
}

// Replaces the sets by consecutive numbers; members that are not `used` get -1.
static int32_t number_sets(int32_t *sets, int32_t size, const bool *used) {
  int32_t count = 0;
  for (int32_t k = 0; k < size; k++) // a member's parent is smaller, so it has its number already
    sets[k] = used && !used[k] ? -1 : sets[k] == k ? count++ : sets[sets[k]];
  return count;
}

m2d_status mesh_components(const m2d_mesh *mesh, struct arena *arena, int32_t **cell_component,
                           int32_t *count) {
  TRY(sets_create(arena, mesh->cell_count, cell_component));
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (!on_boundary(mesh, e))
      sets_join(*cell_component, mesh->edge_cells[e][0], mesh->edge_cells[e][1]);
  *count = number_sets(*cell_component, mesh->cell_count, NULL);
  return M2D_OK;
}

m2d_status mesh_chains(const m2d_mesh *mesh, const bool *marked, struct arena *arena,
                       int32_t **vertex_chain, int32_t *count) {
  bool *used = NULL;
  NEW(arena, used, mesh->vertex_count);
  TRY(sets_create(arena, mesh->vertex_count, vertex_chain));
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (marked ? !marked[e] : !on_boundary(mesh, e)) continue;
    const int32_t *ends = mesh->edge_vertices[e];
    used[ends[0]] = used[ends[1]] = true;
    sets_join(*vertex_chain, ends[0], ends[1]);
  }
  *count = number_sets(*vertex_chain, mesh->vertex_count, used);
  arena_free(arena, used);
  return M2D_OK;
}
