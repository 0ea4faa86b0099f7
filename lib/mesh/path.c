#include "mesh/path.h"

#include "mesh/locate.h"

#include <stdlib.h>

// A curved edge is searched in so many parts per degree, and a crossing halved so often.
enum { PARTS_PER_DEGREE = 8, BISECTIONS = 52 };

// One straight line, and the shares of it at which it meets edges.
struct crossings {
  struct arena *arena;
  const double *start;
  double along[2];
  int32_t count;
  double *shares;
};

static m2d_status add_share(struct crossings *c, double share) {
  if (!(share >= 0 && share <= 1)) return M2D_OK;
  GROW(c->arena, c->shares, c->count);
  c->shares[c->count++] = share;
  return M2D_OK;
}

// Whether a point of an edge lies to the left of the line, and the share of the line beside it.
static double side_of(const struct crossings *c, const m2d_mesh *mesh, int32_t edge, double s,
                      double *share) {
  double x[2];
  edge_point(mesh, edge, s, x, NULL);
  for (int32_t d = 0; d < 2; d++) x[d] += mesh->xy[mesh->edge_vertices[edge][0]][d] - c->start[d];
  *share = (x[0] * c->along[0] + x[1] * c->along[1]) /
           (c->along[0] * c->along[0] + c->along[1] * c->along[1]);
  return cross_product(c->along, x);
}

// A line along an edge is cut by the edges that leave its ends.
static m2d_status cross_edge(struct crossings *c, const m2d_mesh *mesh, int32_t edge) {
  const int32_t parts =
      edge_degree(mesh, edge) > 1 ? PARTS_PER_DEGREE * edge_degree(mesh, edge) : 1;
  const double noise = edge_noise(mesh, edge) * hypot(c->along[0], c->along[1]);
  double share = 0, before = 0;
  for (int32_t k = 0; k <= parts; k++) {
    const double side = side_of(c, mesh, edge, (double)k / parts, &share);
    if (fabs(side) <= noise) {
      TRY(add_share(c, share));
    } else if (side * before < 0) {
      double ends[2] = {(k - 1.0) / parts, (double)k / parts};
      for (int32_t step = 0; step < BISECTIONS; step++) {
        const double middle = (ends[0] + ends[1]) / 2;
        ends[side_of(c, mesh, edge, middle, &share) * side > 0] = middle;
      }
      TRY(add_share(c, share));
    }
    before = side;
  }
  return M2D_OK;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static m2d_status cut_line(m2d_mesh *mesh, const double start[2], const double end[2],
                           struct arena *arena, struct path_piece **pieces, int32_t *count) {
  SCRATCH(scratch, context_of(mesh));
  struct crossings c = {
      .arena = &scratch, .start = start, .along = {end[0] - start[0], end[1] - start[1]}};
  if (c.along[0] == 0 && c.along[1] == 0) return M2D_OK;
  TRY(add_share(&c, 0));
  TRY(add_share(&c, 1));
  for (int32_t e = 0; e < mesh->edge_count; e++) TRY(cross_edge(&c, mesh, e));
  if (c.shares) qsort(c.shares, (size_t)c.count, sizeof *c.shares, ascending);
  for (int32_t k = 1; c.shares && k < c.count; k++) {
    struct path_piece piece;
    double middle[2], xi[2];
    if (c.shares[k] == c.shares[k - 1]) continue;
    for (int32_t d = 0; d < 2; d++) {
      piece.from[d] = start[d] + c.shares[k - 1] * c.along[d];
      piece.to[d] = start[d] + c.shares[k] * c.along[d];
      middle[d] = (piece.from[d] + piece.to[d]) / 2;
    }
    TRY(mesh_locate(mesh, middle, -1, &piece.cell, xi));
    if (piece.cell < 0) continue;
    GROW(arena, *pieces, *count);
    (*pieces)[(*count)++] = piece;
  }
  return M2D_OK;
}

m2d_status path_cut(m2d_mesh *mesh, struct path path, struct arena *arena,
                    struct path_piece **pieces, int32_t *count) {
  *pieces = NULL;
  *count = 0;
  for (int32_t k = 1; k < path.count; k++)
    TRY(cut_line(mesh, path.points[k - 1], path.points[k], arena, pieces, count));
  if (*count > 0) return M2D_OK;
  return FAIL(context_of(mesh), M2D_ERROR_NOT_FOUND,
              "the path from (%g, %g) has no length, or lies outside the mesh or in a conductor",
              path.points[0][0], path.points[0][1]);
}
