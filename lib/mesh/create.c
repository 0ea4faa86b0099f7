// A mesh from the caller's arrays.
#include "mesh/check.h"
#include "mesh/geometry.h"

#include <string.h>

struct arrays {
  int32_t node_count, cell_count;
  const double (*xy)[2];
  const int32_t *sizes, *nodes;
};

// 0 for a size that is no cell's.
static m2d_shape shape_of_size(int32_t size) {
  if (size == 3 || size == 6 || size == 10) return M2D_TRIANGLE;
  return size == 4 || size == 8 || size == 9 || size == 12 || size == 16 ? M2D_QUADRILATERAL : 0;
}

static int32_t nodes_per_side(int32_t size) { return size <= 4 ? 0 : size <= 9 ? 1 : 2; }

static m2d_status check_cell(m2d_context *context, const struct arrays *in, int32_t cell,
                             const int32_t *nodes) {
  const m2d_shape shape = shape_of_size(in->sizes[cell]);
  REQUIRE(context, shape, "cell %d has %d nodes; a cell has 3, 4, 6, 8, 9, 10, 12 or 16", cell,
          in->sizes[cell]);
  for (int32_t k = 0; k < in->sizes[cell]; k++) {
    REQUIRE(context, nodes[k] >= 0 && nodes[k] < in->node_count,
            "cell %d names node %d, but the nodes are 0 to %d", cell, nodes[k], in->node_count - 1);
    const double *x = in->xy[nodes[k]];
    if (!(fabs(x[0]) < 1e30 && fabs(x[1]) < 1e30))
      return FAIL(context, M2D_ERROR_MESH,
                  "node %d lies at (%g, %g); coordinates must be finite "
                  "and below 1e30",
                  nodes[k], x[0], x[1]);
    for (int32_t j = 0; k < shape && j < k; j++)
      if (nodes[j] == nodes[k])
        return FAIL(context, M2D_ERROR_MESH,
                    "cell %d near (%g, %g) is degenerate: it has a vertex twice; remove it", cell,
                    x[0], x[1]);
  }
  return M2D_OK;
}

// The signed area of the polygon through the vertices and the side nodes, doubled.
static double winding(const struct arrays *in, int32_t size, const int32_t *nodes) {
  const int32_t shape = shape_of_size(size), inner = nodes_per_side(size);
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

static void fill_cells(const struct arrays *in, m2d_mesh *mesh) {
  memcpy(mesh->xy, in->xy, (size_t)mesh->vertex_count * sizeof *mesh->xy);
  const int32_t *nodes = in->nodes;
  for (int32_t c = 0; c < in->cell_count; nodes += in->sizes[c++]) {
    const m2d_shape shape = shape_of_size(in->sizes[c]);
    const bool clockwise = winding(in, in->sizes[c], nodes) < 0;
    mesh->cell_vertices[c][3] = -1;
    for (int32_t k = 0; k < shape; k++)
      mesh->cell_vertices[c][k] = nodes[clockwise && k ? shape - k : k];
  }
}

static m2d_status bend_side(const struct arrays *in, int32_t size, const int32_t *nodes,
                            int32_t side, m2d_mesh *mesh) {
  const int32_t shape = shape_of_size(size), inner = nodes_per_side(size);
  const int32_t edge = mesh_find_edge(mesh, nodes[side], nodes[next_side(shape, side)]);
  const int32_t start = mesh->edge_vertices[edge][0];
  if (edge_degree(mesh, edge) > inner) return M2D_OK; // the neighbour has bent it
  double s[2], offsets[2][2];
  for (int32_t i = 0; i < inner; i++) {
    s[i] = (start == nodes[side] ? i + 1.0 : inner - i) / (inner + 1);
    for (int32_t d = 0; d < 2; d++)
      offsets[i][d] = in->xy[nodes[shape + side * inner + i]][d] - mesh->xy[start][d];
  }
  // Meshers place the nodes of straight sides with an error of up to 1e-11 or so.
  const double noise = edge_noise(mesh, edge) + 1e-10 * edge_length(mesh, edge);
  return mesh_bend_edge(mesh, edge, inner, s, (const double(*)[2])offsets, noise);
}

static m2d_status create(m2d_context *context, const struct arrays *in, m2d_mesh **out) {
  int32_t vertex_count = 0;
  const int32_t *nodes = in->nodes;
  for (int32_t c = 0; c < in->cell_count; nodes += in->sizes[c++]) {
    TRY(check_cell(context, in, c, nodes));
    for (int32_t k = 0; k < shape_of_size(in->sizes[c]); k++)
      vertex_count = MAX_OF(vertex_count, nodes[k] + 1);
  }
  AUTO m2d_mesh *mesh = NULL;
  TRY(mesh_allocate(context, vertex_count, in->cell_count, &mesh));
  fill_cells(in, mesh);
  TRY(mesh_connect(mesh, NULL));
  nodes = in->nodes;
  for (int32_t c = 0; c < in->cell_count; nodes += in->sizes[c++])
    for (int32_t k = 0; in->sizes[c] > 4 && k < shape_of_size(in->sizes[c]); k++)
      TRY(bend_side(in, in->sizes[c], nodes, k, mesh));
  TRY(mesh_check_cells(mesh));
  *out = retain(mesh);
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
  const struct arrays in = {node_count, cell_count, (const double(*)[2])xy, cell_sizes, cell_nodes};
  return create(context, &in, mesh);
}
