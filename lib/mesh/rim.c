#include "mesh/rim.h"

#include "mesh/corner.h"

// A smaller angle is rounding, or a coordinate that was typed with seven digits.
static const double no_angle = 1e-6;

void boundary_ends(const m2d_mesh *mesh, int32_t edge, int32_t ends[2]) {
  const int32_t cell = mesh->edge_cells[edge][0];
  const bool reversed = side_reversed(mesh, cell, side_of_edge(mesh, cell, edge));
  ends[0] = mesh->edge_vertices[edge][reversed];
  ends[1] = mesh->edge_vertices[edge][!reversed];
}

static double dot(const double a[2], const double b[2]) { return a[0] * b[0] + a[1] * b[1]; }
static double cross(const double a[2], const double b[2]) { return a[0] * b[1] - a[1] * b[0]; }

// The middle of a boundary edge, and the outward normal there.
static void look_at_middle(const m2d_mesh *mesh, int32_t edge, double x[2], double normal[2]) {
  int32_t ends[2];
  double tangent[2];
  const int32_t first = mesh->edge_vertices[edge][0];
  boundary_ends(mesh, edge, ends);
  edge_point(mesh, edge, 0.5, x, tangent);
  const double scale = (ends[0] == first ? 1 : -1) / hypot(tangent[0], tangent[1]);
  normal[0] = scale * tangent[1];
  normal[1] = -scale * tangent[0];
  for (int32_t d = 0; d < 2; d++) x[d] += mesh->xy[first][d];
}

void rim_direction(const struct rim *rim, const m2d_mesh *mesh, int32_t edge, int32_t vertex,
                   double direction[2]) {
  double middle[2];
  if (!rim->round) look_at_middle(mesh, edge, middle, direction);
  for (int32_t d = 0; rim->round && d < 2; d++)
    direction[d] = (mesh->xy[vertex][d] - rim->centre[d]) / rim->radius;
}

static m2d_status refuse(const m2d_mesh *mesh, const double x[2], const char *reason) {
  return FAIL(context_of(mesh), M2D_ERROR_UNSUPPORTED,
              "the open boundary cannot be continued at (%g, %g): %s", x[0], x[1], reason);
}

static bool is_rectangular(const m2d_mesh *mesh, const bool *open) {
  double first[2] = {0, 0}, x[2], normal[2];
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!open[e]) continue;
    if (first[0] == 0 && first[1] == 0) look_at_middle(mesh, e, x, first);
    look_at_middle(mesh, e, x, normal);
    if (edge_degree(mesh, e) > 1 ||
        fabs(dot(first, normal) * cross(first, normal)) > no_angle + angle_noise(mesh, e))
      return false;
  }
  return true;
}

// Nothing may lie beyond the tangent of an open edge, or it would lie in the absorbing layer.
// `span` receives how far the domain reaches behind any.
static m2d_status check_convex(const m2d_mesh *mesh, const bool *open, double diameter,
                               double *span) {
  SCRATCH(scratch, context_of(mesh));
  int32_t *outline = NULL, count = 0;
  NEW(&scratch, outline, 2 * (int64_t)mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    for (int32_t end = 0; on_boundary(mesh, e) && end < 2; end++)
      outline[count++] = mesh->edge_vertices[e][end];
  *span = 0;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    double x[2], normal[2];
    if (!open[e]) continue;
    look_at_middle(mesh, e, x, normal);
    for (int32_t k = 0; k < count; k++) {
      const double *y = mesh->xy[outline[k]];
      const double height = dot((const double[]){y[0] - x[0], y[1] - x[1]}, normal);
      *span = fmax(*span, -height);
      if (height > (no_angle + angle_noise(mesh, e)) * diameter)
        return refuse(mesh, x,
                      "part of the domain lies beyond it; open only the outside of a round or "
                      "rectangular window, and make holes and inner curves walls");
    }
  }
  return M2D_OK;
}

// The circle nearest the ends of the open edges, by least squares for |x - c|^2 = r^2. A single
// arc needs its middle too.
static void fit_circle(const m2d_mesh *mesh, const bool *open, const double origin[2],
                       struct rim *rim) {
  double n = 0, sum[3] = {0}, xx = 0, xy = 0, yy = 0, moment[2] = {0};
  for (int32_t k = 0; k < 3 * mesh->edge_count; k++) {
    const int32_t e = k / 3;
    double p[2];
    if (!open[e] || (k % 3 == 1 && edge_degree(mesh, e) <= 2)) continue;
    edge_point(mesh, e, k % 3 / 2.0, p, NULL);
    for (int32_t d = 0; d < 2; d++) p[d] += mesh->xy[mesh->edge_vertices[e][0]][d] - origin[d];
    n++;
    sum[2] += dot(p, p);
    xx += p[0] * p[0], xy += p[0] * p[1], yy += p[1] * p[1];
    for (int32_t d = 0; d < 2; d++) sum[d] += p[d], moment[d] += p[d] * dot(p, p);
  }
  xx -= sum[0] * sum[0] / n, xy -= sum[0] * sum[1] / n, yy -= sum[1] * sum[1] / n;
  for (int32_t d = 0; d < 2; d++) moment[d] = (moment[d] - sum[d] * sum[2] / n) / 2;
  const double c[2] = {(yy * moment[0] - xy * moment[1]) / (xx * yy - xy * xy),
                       (xx * moment[1] - xy * moment[0]) / (xx * yy - xy * xy)};
  rim->radius = sqrt((sum[2] - 2 * dot(c, sum)) / n + dot(c, c));
  for (int32_t d = 0; d < 2; d++) rim->centre[d] = origin[d] + c[d];
}

static m2d_status check_centre(const m2d_mesh *mesh, const bool *open, const struct rim *rim) {
  const double least_cosine = 0.2; // between a ray and the normal
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    double x[2], normal[2];
    if (!open[e]) continue;
    look_at_middle(mesh, e, x, normal);
    const double ray[2] = {x[0] - rim->centre[0], x[1] - rim->centre[1]};
    if (!(dot(ray, normal) > least_cosine * hypot(ray[0], ray[1])))
      return refuse(mesh, x, "the window is neither round nor rectangular");
  }
  return M2D_OK;
}

// Walls and interfaces go on as straight lines in the rim's direction, and must arrive so.
static m2d_status check_arrival(const m2d_mesh *mesh, const struct rim *rim, int32_t edge,
                                int32_t end, int32_t open_edge) {
  const int32_t v = mesh->edge_vertices[edge][end];
  double own[2], outwards[2];
  edge_direction(mesh, edge, end, own);
  rim_direction(rim, mesh, open_edge, v, outwards);
  const double slack = no_angle + angle_noise(mesh, edge) + angle_noise(mesh, open_edge);
  if (fabs(cross(own, outwards)) <= slack && dot(own, outwards) < 0) return M2D_OK;
  if (on_boundary(mesh, edge))
    return refuse(mesh, mesh->xy[v],
                  "a wall meets it other than at a right angle; open the whole side, or widen the "
                  "window");
  return refuse(mesh, mesh->xy[v],
                rim->round ? "an interface meets the round window other than along a radius; a "
                             "substrate needs a rectangular window"
                           : "an interface meets it other than at a right angle; widen the window");
}

static m2d_status check_arrivals(const m2d_mesh *mesh, const bool *open, const bool *interfaces,
                                 const struct rim *rim) {
  SCRATCH(scratch, context_of(mesh));
  int32_t(*touching)[2] = NULL; // 1 + the open edges that leave and reach a vertex
  NEW(&scratch, touching, mesh->vertex_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    int32_t ends[2];
    if (!open[e]) continue;
    boundary_ends(mesh, e, ends);
    touching[ends[0]][0] = touching[ends[1]][1] = e + 1;
  }
  for (int32_t e = 0; e < mesh->edge_count; e++)
    for (int32_t k = 0; !open[e] && (interfaces[e] || on_boundary(mesh, e)) && k < 4; k++) {
      const int32_t open_edge = touching[mesh->edge_vertices[e][k / 2]][k % 2] - 1;
      if (open_edge >= 0) TRY(check_arrival(mesh, rim, e, k / 2, open_edge));
    }
  return M2D_OK;
}

m2d_status rim_find(const m2d_mesh *mesh, const bool *open, const bool *interfaces,
                    struct rim *rim) {
  struct extent extent;
  double span = 0, count = 0;
  mesh_extent(mesh, &extent);
  *rim = (struct rim){.round = !is_rectangular(mesh, open)};
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (open[e]) rim->edge += (edge_length(mesh, e) - rim->edge) / ++count;
  TRY(check_convex(mesh, open, extent.diameter, &span));
  rim->radius = span / 2;
  if (rim->round) {
    fit_circle(mesh, open, extent.box, rim);
    TRY(check_centre(mesh, open, rim));
  }
  return check_arrivals(mesh, open, interfaces, rim);
}
