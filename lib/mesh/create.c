// A mesh from the caller's arrays.
#include "mesh/create.h"

#include "mesh/check.h"

#include <string.h>

static m2d_status check_cell(m2d_context *context, const struct cell_arrays *in, int32_t cell,
                             const int32_t *nodes) {
  const m2d_shape shape = in->kinds[cell].shape;
  for (int32_t k = 0; k < in->kinds[cell].size; k++) {
    REQUIRE(context, nodes[k] >= 0 && nodes[k] < in->node_count,
            "cell %d names node %d, but the nodes are 0 to %d", cell, nodes[k], in->node_count - 1);
    const double *x = in->xy[nodes[k]];
    if (!(fabs(x[0]) < MAX_COORDINATE && fabs(x[1]) < MAX_COORDINATE))
      return FAIL(context, M2D_ERROR_MESH,
                  "node %d lies at (%g, %g); coordinates must be finite and below 1e30", nodes[k],
                  x[0], x[1]);
    for (int32_t j = 0; k < shape && j < k; j++)
      if (nodes[j] == nodes[k])
        return FAIL(context, M2D_ERROR_MESH,
                    "cell %d near (%g, %g) is degenerate: it has a vertex twice; remove it", cell,
                    x[0], x[1]);
  }
  return M2D_OK;
}

// The signed area of the polygon through the vertices and the side nodes, doubled.
static double winding(const struct cell_arrays *in, struct cell_kind kind, const int32_t *nodes) {
  const int32_t shape = kind.shape, inner = kind.order - 1;
  const double *origin = in->xy[nodes[0]];
  double area = 0, previous[2] = {0, 0};
  for (int32_t k = 0; k < shape; k++)
    for (int32_t i = -1; i < inner; i++) {
      const double *x = in->xy[nodes[i < 0 ? k : shape + k * inner + i]];
      area += previous[0] * (x[1] - origin[1]) - previous[1] * (x[0] - origin[0]);
      for (int32_t d = 0; d < 2; d++) previous[d] = x[d] - origin[d];
    }
  return area;
}

static void fill_cells(const struct cell_arrays *in, m2d_mesh *mesh) {
  memcpy(mesh->xy, in->xy, (size_t)mesh->vertex_count * sizeof *mesh->xy);
  const int32_t *nodes = in->nodes;
  for (int32_t c = 0; c < in->cell_count; nodes += in->kinds[c++].size) {
    const m2d_shape shape = in->kinds[c].shape;
    const bool clockwise = winding(in, in->kinds[c], nodes) < 0;
    mesh->cell_vertices[c][3] = -1;
    for (int32_t k = 0; k < shape; k++)
      mesh->cell_vertices[c][k] = nodes[clockwise && k ? shape - k : k];
  }
}

static m2d_status bend_side(const struct cell_arrays *in, struct cell_kind kind,
                            const int32_t *nodes, int32_t side, m2d_mesh *mesh) {
  const int32_t shape = kind.shape, inner = kind.order - 1;
  const int32_t edge = mesh_find_edge(mesh, nodes[side], nodes[next_side(shape, side)]);
  const int32_t start = mesh->edge_vertices[edge][0];
  if (edge_degree(mesh, edge) > inner) return M2D_OK; // the neighbour has bent it
  double s[MAX_BEND_DEGREE], offsets[MAX_BEND_DEGREE][2];
  for (int32_t i = 0; i < inner; i++) {
    s[i] = (start == nodes[side] ? i + 1.0 : inner - i) / (inner + 1);
    for (int32_t d = 0; d < 2; d++)
      offsets[i][d] = in->xy[nodes[shape + side * inner + i]][d] - mesh->xy[start][d];
  }
  const double straight = 1e-10; // a relative sag that counts as the mesher's error on a line
  const double noise = edge_noise(mesh, edge) + straight * edge_length(mesh, edge);
  return mesh_bend_edge(mesh, edge, inner, s, (const double(*)[2])offsets, noise);
}

m2d_status mesh_from_arrays(m2d_context *context, const struct cell_arrays *in, m2d_mesh **out) {
  int32_t vertex_count = 0;
  const int32_t *nodes = in->nodes;
  for (int32_t c = 0; c < in->cell_count; nodes += in->kinds[c++].size) {
    TRY(check_cell(context, in, c, nodes));
    for (int32_t k = 0; k < in->kinds[c].shape; k++)
      vertex_count = MAX_OF(vertex_count, nodes[k] + 1);
  }
  AUTO m2d_mesh *mesh = NULL;
  TRY(mesh_allocate(context, vertex_count, in->cell_count, &mesh));
  fill_cells(in, mesh);
  TRY(mesh_connect(mesh, NULL));
  nodes = in->nodes;
  for (int32_t c = 0; c < in->cell_count; nodes += in->kinds[c++].size)
    for (int32_t k = 0; in->kinds[c].order > 1 && k < in->kinds[c].shape; k++)
      TRY(bend_side(in, in->kinds[c], nodes, k, mesh));
  *out = retain(mesh);
  return M2D_OK;
}

static m2d_status classify_cells(struct arena *arena, const int32_t *sizes,
                                 struct cell_arrays *in) {
  static const struct cell_kind known[] = {
      [3] = {3, 1, 3}, [6] = {3, 2, 6}, [10] = {3, 3, 10}, [4] = {4, 1, 4},
      [8] = {4, 2, 8}, [9] = {4, 2, 9}, [12] = {4, 3, 12}, [16] = {4, 3, 16}};
  struct cell_kind *kinds = NULL;
  NEW(arena, kinds, in->cell_count);
  for (int32_t c = 0; c < in->cell_count; c++) {
    REQUIRE(arena->context, sizes[c] >= 0 && sizes[c] < COUNT_OF(known) && known[sizes[c]].shape,
            "cell %d has %d nodes; a cell has 3, 4, 6, 8, 9, 10, 12 or 16", c, sizes[c]);
    kinds[c] = known[sizes[c]];
  }
  in->kinds = kinds;
  return M2D_OK;
}

m2d_status m2d_mesh_create(m2d_context *context, int32_t node_count, const double *xy,
                           int32_t cell_count, const int32_t *cell_sizes, const int32_t *cell_nodes,
                           m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  IN_RANGE(context, cell_count, 0, INT32_MAX);
  if (cell_count == 0) return FAIL(context, M2D_ERROR_MESH, "the mesh has no 2D cells");
  if (cell_count > M2D_MAX_CELLS)
    return FAIL(context, M2D_ERROR_LIMIT, "a mesh of %d cells exceeds the limit of %d", cell_count,
                M2D_MAX_CELLS);
  IN_RANGE(context, node_count, 3, INT32_MAX);
  NOT_NULL(context, xy);
  NOT_NULL(context, cell_sizes);
  NOT_NULL(context, cell_nodes);
  SCRATCH(scratch, context);
  struct cell_arrays in = {.node_count = node_count,
                           .cell_count = cell_count,
                           .xy = (const double(*)[2])xy,
                           .nodes = cell_nodes};
  AUTO m2d_mesh *created = NULL;
  TRY(classify_cells(&scratch, cell_sizes, &in));
  TRY(mesh_from_arrays(context, &in, &created));
  TRY(mesh_check_cells(created));
  TRY(mesh_check_layout(created));
  *mesh = retain(created);
  return M2D_OK;
}
