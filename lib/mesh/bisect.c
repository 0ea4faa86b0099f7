#include "mesh/bisect.h"

#include "mesh/geometry.h"

struct pattern pattern_turned(struct pattern pattern, int32_t by) {
  for (int32_t i = 0; i < pattern.count; i++)
    for (int32_t k = 0; k < 4; k++) {
      int8_t *point = &pattern.children[i][k];
      if (*point >= 0)
        *point = (int8_t)(*point / SIDE_POINT * SIDE_POINT + (*point % SIDE_POINT + by) % 3);
    }
  return pattern;
}

struct pattern pattern_unchanged(const m2d_mesh *mesh, int32_t cell) {
  return (struct pattern){.count = 1,
                          .children = {{0, 1, 2, cell_shape(mesh, cell) == M2D_TRIANGLE ? -1 : 3}}};
}

// Joins the cuts of a triangle; with two, the longer of their sides is cut first.
static void join_cuts(const m2d_mesh *mesh, int32_t cell, const void *user,
                      struct pattern *pattern) {
  static const struct pattern one = {2, {{0, 4, 2, -1}, {4, 1, 2, -1}}, {0}};
  static const struct pattern two[] = {{3, {{0, 1, 5, -1}, {0, 5, 6, -1}, {6, 5, 2, -1}}, {0}},
                                       {3, {{0, 1, 6, -1}, {1, 5, 6, -1}, {6, 5, 2, -1}}, {0}}};
  static const struct pattern three = {
      4, {{0, 4, 6, -1}, {4, 1, 5, -1}, {6, 5, 2, -1}, {5, 6, 4, -1}}, {0}};
  const double *cuts = user;
  const int32_t *edges = mesh->cell_edges[cell];
  int32_t count = 0, cut = 0, whole = 0;
  for (int32_t k = 0; k < 3; k++) {
    count += cuts[edges[k]] != 0;
    *(cuts[edges[k]] != 0 ? &cut : &whole) = k;
  }
  if (count == 2)
    *pattern = pattern_turned(
        two[edge_length(mesh, edges[(whole + 2) % 3]) > edge_length(mesh, edges[(whole + 1) % 3])],
        whole);
  else
    *pattern = count == 0   ? pattern_unchanged(mesh, cell)
               : count == 1 ? pattern_turned(one, cut)
                            : three;
}

m2d_status mesh_cut_edges(const m2d_mesh *mesh, const double *cuts, m2d_mesh **refined) {
  return mesh_subdivide(mesh, cuts, join_cuts, cuts, false, refined);
}
