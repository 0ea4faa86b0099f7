#include "singular/polar.h"

void centre_offset(const m2d_mesh *mesh, const struct corner *corner, int32_t cell,
                   double offset[2]) {
  const m2d_shape shape = cell_shape(mesh, cell);
  offset[0] = offset[1] = 0;
  for (int32_t k = 0; k < shape; k++) {
    double vertex[2];
    vertex_offset(mesh, corner->vertex, mesh->cell_vertices[cell][k], vertex);
    for (int32_t d = 0; d < 2; d++) offset[d] += vertex[d] / shape;
  }
}

// No mode of a bend exceeds 1/4 in size.
static double sag_bound(const m2d_mesh *mesh, int32_t edge) {
  double bound = 0;
  for (int32_t k = 2; k <= edge_degree(mesh, edge); k++)
    bound += hypot(mesh->bends[edge].modes[k - 2][0], mesh->bends[edge].modes[k - 2][1]) / 4;
  return bound;
}

double edge_distance(const m2d_mesh *mesh, const struct corner *corner, int32_t edge) {
  double a[2], b[2];
  vertex_offset(mesh, corner->vertex, mesh->edge_vertices[edge][0], a);
  vertex_offset(mesh, corner->vertex, mesh->edge_vertices[edge][1], b);
  const double t[2] = {b[0] - a[0], b[1] - a[1]};
  const double foot = -(a[0] * t[0] + a[1] * t[1]) / (t[0] * t[0] + t[1] * t[1]);
  const double s = foot > 0 ? MIN_OF(foot, 1) : 0;
  const double x = (1 - s) * a[0] + s * b[0], y = (1 - s) * a[1] + s * b[1];
  return sqrt(x * x + y * y) - sag_bound(mesh, edge);
}

double angle_across(const m2d_mesh *mesh, const struct corner *corner, int32_t cell, int32_t side,
                    double angle) {
  const int32_t *ends = mesh->edge_vertices[mesh->cell_edges[cell][side]];
  double from[2], to[2], a[2], b[2];
  centre_offset(mesh, corner, cell, from);
  centre_offset(mesh, corner, cell_neighbour(mesh, cell, side), to);
  vertex_offset(mesh, corner->vertex, ends[0], a);
  vertex_offset(mesh, corner->vertex, ends[1], b);
  const double middle[2] = {a[0] + b[0], a[1] + b[1]};
  return angle + angle_between(from, middle) + angle_between(middle, to);
}

double angle_from_side(const m2d_mesh *mesh, const struct corner *corner, int32_t cell) {
  double centre[2];
  centre_offset(mesh, corner, cell, centre);
  return angle_between((double[]){cos(corner->direction), sin(corner->direction)}, centre);
}

void view_init(struct corner_view *view, const m2d_mesh *mesh, const struct corner *corner,
               int32_t cell, double angle) {
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++)
    vertex_offset(mesh, corner->vertex, mesh->cell_vertices[cell][k], view->vertices[k]);
  centre_offset(mesh, corner, cell, view->centre);
  view->angle = angle;
}

void polar_at(const struct corner_view *view, const struct frame *frame, struct polar *point) {
  const double x[2] = {view->vertices[0][0] + frame->offset[0],
                       view->vertices[0][1] + frame->offset[1]};
  point->r = sqrt(x[0] * x[0] + x[1] * x[1]);
  point->theta = view->angle + angle_between(view->centre, x);
  for (int32_t d = 0; d < 2; d++) point->radial[d] = point->r > 0 ? x[d] / point->r : 0;
}

void cutoff_at(double start, double end, double r, double eta[3]) {
  const double width = end - start, t = r <= start ? 0 : r >= end ? 1 : (r - start) / width;
  const double u = 1 - t;
  eta[0] = u * u * u * (1 + t * (3 + 6 * t)); // 1 - 10 t^3 + 15 t^4 - 6 t^5
  eta[1] = -30 * t * t * u * u / width;
  eta[2] = -60 * t * u * (u - t) / (width * width);
}
