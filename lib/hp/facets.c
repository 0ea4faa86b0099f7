#include "hp/facets.h"

#include "mesh/corner.h"
#include "singular/regularity.h"

// Gmsh gives a circle at least seven sides, which turn by 51 degrees. A hexagon is taken as meant.
static const double largest_turn = 55 * PI / 180;

// The walls and interfaces that meet at a vertex.
struct joint {
  int32_t count, edges[2];
  bool curved;
};

static m2d_status is_outline(const struct setting *s, int32_t edge, bool *outline) {
  const m2d_mesh *mesh = s->mesh;
  const int32_t *cells = mesh->edge_cells[edge];
  *outline = on_boundary(mesh, edge) && s->walls.kind[edge] != WALL_OPEN;
  if (on_boundary(mesh, edge) || mesh->cell_region[cells[0]] == mesh->cell_region[cells[1]])
    return M2D_OK;
  double m[2][4];
  for (int32_t k = 0; k < 2; k++) {
    int32_t corner = 0;
    while (mesh->cell_vertices[cells[k]][corner] != mesh->edge_vertices[edge][0]) corner++;
    TRY(material_at_corner(s, cells[k], corner, m[k]));
  }
  for (int32_t k = 0; k < 4; k++) *outline |= fabs(m[0][k] - m[1][k]) > 1e-9 * m[0][k == 1 ? 0 : k];
  return M2D_OK;
}

// The turn to the left, on arriving at v by `edge`: 0 if straight on, and pi where the outline
// ends, branches or is curved.
static double turn_at(const m2d_mesh *mesh, const struct joint *joints, int32_t v, int32_t edge) {
  if (joints[v].count != 2 || joints[v].curved) return PI;
  const int32_t next = joints[v].edges[joints[v].edges[0] == edge];
  double a[2], b[2];
  edge_direction(mesh, edge, mesh->edge_vertices[edge][1] == v, a);
  edge_direction(mesh, next, mesh->edge_vertices[next][1] == v, b);
  const double turn = atan2(a[1] * b[0] - a[0] * b[1], -a[0] * b[0] - a[1] * b[1]);
  return fabs(turn) > 1e-5 + angle_noise(mesh, edge) + angle_noise(mesh, next) ? turn : 0;
}

// Follows the straight side that leaves `start` by `edge`. Returns the turn at its end.
static double follow_side(const m2d_mesh *mesh, const struct joint *joints, int32_t start,
                          int32_t edge, double *length) {
  for (int32_t v = start;; edge = joints[v].edges[joints[v].edges[0] == edge]) {
    v = mesh->edge_vertices[edge][mesh->edge_vertices[edge][0] == v];
    const double turn = turn_at(mesh, joints, v, edge);
    if (turn == 0 && v != start) continue;
    double offset[2];
    vertex_offset(mesh, start, v, offset);
    *length = hypot(offset[0], offset[1]);
    return turn;
  }
}

// Whether v is the middle one of three small turns the same way, between sides of similar length.
static bool lies_on_arc(const m2d_mesh *mesh, const struct joint *joints, int32_t v) {
  const double turn = turn_at(mesh, joints, v, joints[v].edges[0]);
  if (turn == 0 || fabs(turn) > largest_turn) return false;
  double lengths[2];
  const double before = -follow_side(mesh, joints, v, joints[v].edges[0], &lengths[0]);
  const double after = follow_side(mesh, joints, v, joints[v].edges[1], &lengths[1]);
  return before * turn > 0 && after * turn > 0 && fmax(fabs(before), fabs(after)) <= largest_turn &&
         fmax(lengths[0], lengths[1]) < 1.5 * fmin(lengths[0], lengths[1]);
}

m2d_status warn_of_facets(const struct setting *setting) {
  const m2d_mesh *mesh = setting->mesh;
  SCRATCH(scratch, context_of(setting));
  struct joint *joints = NULL;
  NEW(&scratch, joints, mesh->vertex_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    bool outline = false;
    TRY(is_outline(setting, e, &outline));
    for (int32_t end = 0; outline && end < 2; end++) {
      struct joint *joint = &joints[mesh->edge_vertices[e][end]];
      joint->edges[joint->count++ % 2] = e;
      joint->curved |= edge_degree(mesh, e) > 1;
    }
  }
  int32_t v = 0;
  while (v < mesh->vertex_count && !lies_on_arc(mesh, joints, v)) v++;
  if (v < mesh->vertex_count)
    warn(context_of(setting),
         "straight edges seem to stand for a curve near (%g, %g); the result and its error "
         "estimate are for the polygon; for the curve use the .geo file, or second-order cells "
         "(gmsh -order 2)",
         mesh->xy[v][0], mesh->xy[v][1]);
  return M2D_OK;
}
