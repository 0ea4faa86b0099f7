// Red-green-blue refinement. A triangle's reference edge is its longest, so meshes need no history:
// children are similar to their parent or come from Rivara's longest-edge partitions, which keep
// half of the smallest angle however often they are repeated.
#include "mesh/bisect.h"
#include "mesh/geometry.h"

struct closure {
  const m2d_mesh *mesh;
  double *cuts;
  int32_t *pending, count; // cut edges whose cells have yet to follow
  bool deep;               // a new vertex may need more digits than a double has
};

static void cut(struct closure *c, int32_t edge) {
  const double tiny = 1e-10; // an edge this short, over its coordinates, keeps only 6 digits
  if (c->cuts[edge] != 0) return;
  const double *x = c->mesh->xy[c->mesh->edge_vertices[edge][0]];
  c->deep |= edge_length(c->mesh, edge) < tiny * (fabs(x[0]) + fabs(x[1]));
  c->cuts[edge] = 0.5;
  c->pending[c->count++] = edge;
}

// A triangle with any cut side has its reference edge cut. Each edge is pending once.
static void close_marking(struct closure *c) {
  const m2d_mesh *mesh = c->mesh;
  while (c->count > 0) {
    const int32_t *cells = mesh->edge_cells[c->pending[--c->count]];
    for (int32_t k = 0; k < 2; k++)
      if (cells[k] >= 0 && cell_shape(mesh, cells[k]) == M2D_TRIANGLE)
        cut(c, mesh->cell_edges[cells[k]][longest_side(mesh, cells[k], ALL_SIDES)]);
  }
}

m2d_status mesh_refine_edges(m2d_mesh *mesh, const bool *edges, m2d_mesh **refined) {
  SCRATCH(scratch, context_of(mesh));
  struct closure closure = {.mesh = mesh};
  NEW(&scratch, closure.cuts, mesh->edge_count);
  NEW(&scratch, closure.pending, mesh->edge_count);
  TRY(progress(context_of(mesh), "refining", -1));
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (edges[e]) cut(&closure, e);
  close_marking(&closure);
  return mesh_cut_edges(mesh, closure.cuts, closure.deep, refined);
}

m2d_status m2d_mesh_refine_marked(m2d_mesh *mesh, const uint8_t *marked, m2d_mesh **refined) {
  HAND_OUT(mesh, refined);
  NOT_NULL(context_of(mesh), marked);
  SCRATCH(scratch, context_of(mesh));
  bool *edges = NULL;
  NEW(&scratch, edges, mesh->edge_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; marked[c] && k < cell_shape(mesh, c); k++)
      edges[mesh->cell_edges[c][k]] = true;
  return mesh_refine_edges(mesh, edges, refined);
}
