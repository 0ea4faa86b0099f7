#include "mesh/pierce.h"

#include "mesh/bisect.h"
#include "mesh/grade.h"
#include "mesh/locate.h"

// A point whose barycentric coordinate is below this lies on the opposite side. On a curved side
// it has been typed with fewer digits.
static const double on_side = 1e-12, on_curve = 1e-7;

// Cuts an edge at this share of the way from its vertex `from`. The new vertex is the last.
static m2d_status cut_edge(m2d_mesh *mesh, int32_t edge, int32_t from, double share,
                           m2d_mesh **cut) {
  SCRATCH(scratch, context_of(mesh));
  double *cuts = NULL;
  NEW(&scratch, cuts, mesh->edge_count);
  cuts[edge] = mesh->edge_vertices[edge][0] == from ? share : 1 - share;
  return mesh_cut_edges(mesh, cuts, false, cut);
}

// A ray from the furthest vertex through the point cuts the opposite side, and is then cut itself.
// That makes no angle near 180 degrees, however near a side the point lies.
m2d_status mesh_pierce(m2d_mesh *mesh, const double x[2], m2d_mesh **pierced, int32_t *vertex) {
  AUTO m2d_mesh *triangles = NULL, *split = NULL;
  int32_t cell = -1, far = 0;
  double xi[2];
  *vertex = -1;
  TRY(mesh_triangulate(mesh, &triangles));
  TRY(mesh_locate(triangles, x, -1, &cell, xi));
  if (cell < 0) return M2D_OK;
  const double weights[3] = {1 - xi[0] - xi[1], xi[0], xi[1]};
  const int32_t *corners = triangles->cell_vertices[cell];
  for (int32_t k = 0; k < 3; k++) {
    if (weights[k] < weights[far]) far = k;
    if (weights[k] > 1 - 2 * (triangles->bends ? on_curve : on_side)) *vertex = corners[k];
  }
  if (*vertex >= 0) {
    *pierced = retain(triangles);
    return M2D_OK;
  }
  const int32_t next = (far + 1) % 3, last = (far + 2) % 3;
  TRY(cut_edge(triangles, triangles->cell_edges[cell][next], corners[next],
               weights[last] / (weights[next] + weights[last]), &split));
  *vertex = split->vertex_count - 1;
  if (weights[far] <
      (edge_degree(triangles, triangles->cell_edges[cell][next]) > 1 ? on_curve : on_side)) {
    *pierced = retain(split);
    return M2D_OK;
  }
  const int32_t foot = (*vertex)++;
  return cut_edge(split, mesh_find_edge(split, foot, corners[far]), foot, weights[far], pierced);
}
