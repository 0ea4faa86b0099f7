// What a mesh tells about itself.
#include "mesh/geometry.h"

#include <string.h>

void m2d_mesh_destroy(m2d_mesh **mesh) { release_slot(mesh); }

// Counts the components, or the holes: the boundary loops beyond one per component.
static m2d_status count_parts(const m2d_mesh *mesh, bool holes, int64_t *count) {
  SCRATCH(scratch, context_of(mesh));
  AUTO m2d_mesh *cut = NULL;
  int32_t *labels = NULL, components = 0, loops = 0;
  TRY(mesh_components(mesh, &scratch, &labels, &components));
  if (holes) {
    TRY(mesh_cut((m2d_mesh *)mesh, NULL, &cut));
    TRY(mesh_chains(cut, NULL, &scratch, &labels, &loops));
  }
  *count = holes ? loops - components : components;
  return M2D_OK;
}

m2d_status m2d_mesh_get_count(const m2d_mesh *mesh, m2d_mesh_count what, int64_t *count) {
  NOT_NULL(NULL, mesh);
  NOT_NULL(context_of(mesh), count);
  IN_RANGE(context_of(mesh), what, M2D_COUNT_VERTICES, M2D_COUNT_GROUPS);
  *count = 0;
  switch (what) {
  case M2D_COUNT_VERTICES: *count = mesh->vertex_count; break;
  case M2D_COUNT_EDGES: *count = mesh->edge_count; break;
  case M2D_COUNT_CELLS: *count = mesh->cell_count; break;
  case M2D_COUNT_GROUPS: *count = mesh->group_count; break;
  case M2D_COUNT_TRIANGLES:
  case M2D_COUNT_QUADRILATERALS:
    for (int32_t c = 0; c < mesh->cell_count; c++)
      *count += (cell_shape(mesh, c) == M2D_TRIANGLE) == (what == M2D_COUNT_TRIANGLES);
    break;
  case M2D_COUNT_BOUNDARY_EDGES:
    for (int32_t e = 0; e < mesh->edge_count; e++) *count += on_boundary(mesh, e);
    break;
  case M2D_COUNT_CURVED_EDGES:
    for (int32_t e = 0; e < mesh->edge_count; e++) *count += edge_degree(mesh, e) > 1;
    break;
  default: return count_parts(mesh, what == M2D_COUNT_HOLES, count);
  }
  return M2D_OK;
}

m2d_status m2d_mesh_get_vertex(const m2d_mesh *mesh, int32_t vertex, double xy[2]) {
  NOT_NULL(NULL, mesh);
  NOT_NULL(context_of(mesh), xy);
  IN_RANGE(context_of(mesh), vertex, 0, mesh->vertex_count - 1);
  memcpy(xy, mesh->xy[vertex], sizeof *mesh->xy);
  return M2D_OK;
}

m2d_status m2d_mesh_get_cell(const m2d_mesh *mesh, int32_t cell, int32_t vertices[4],
                             int32_t edges[4], int32_t *region) {
  NOT_NULL(NULL, mesh);
  IN_RANGE(context_of(mesh), cell, 0, mesh->cell_count - 1);
  if (vertices) memcpy(vertices, mesh->cell_vertices[cell], sizeof *mesh->cell_vertices);
  if (edges) memcpy(edges, mesh->cell_edges[cell], sizeof *mesh->cell_edges);
  if (region) *region = mesh->cell_region[cell];
  return M2D_OK;
}

m2d_status m2d_mesh_get_edge(const m2d_mesh *mesh, int32_t edge, int32_t vertices[2],
                             int32_t cells[2]) {
  NOT_NULL(NULL, mesh);
  IN_RANGE(context_of(mesh), edge, 0, mesh->edge_count - 1);
  if (vertices) memcpy(vertices, mesh->edge_vertices[edge], sizeof *mesh->edge_vertices);
  if (cells) memcpy(cells, mesh->edge_cells[edge], sizeof *mesh->edge_cells);
  return M2D_OK;
}

m2d_status m2d_mesh_get_extent(const m2d_mesh *mesh, double *area, double box[4]) {
  NOT_NULL(NULL, mesh);
  struct extent extent;
  mesh_extent(mesh, &extent);
  if (area) *area = extent.area;
  if (box) memcpy(box, extent.box, sizeof extent.box);
  return M2D_OK;
}

m2d_status m2d_mesh_map(const m2d_mesh *mesh, int32_t cell, int32_t count, const double *reference,
                        double *xy) {
  NOT_NULL(NULL, mesh);
  m2d_context *context = context_of(mesh);
  NOT_NULL(context, reference);
  NOT_NULL(context, xy);
  IN_RANGE(context, cell, 0, mesh->cell_count - 1);
  IN_RANGE(context, count, 0, INT32_MAX);
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  for (int64_t k = 0; k < count; k++) {
    FINITE(context, reference[2 * k] + reference[2 * k + 1]);
    struct frame frame;
    cell_map_frame(&map, reference + 2 * k, &frame);
    memcpy(xy + 2 * k, frame.x, sizeof frame.x);
  }
  return M2D_OK;
}
