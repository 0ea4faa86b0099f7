#include "mesh/corner.h"

#include "core/member.h"
#include "mesh/geometry.h"

void edge_direction(const m2d_mesh *mesh, int32_t edge, int32_t end, double direction[2]) {
  edge_point(mesh, edge, end, NULL, direction);
  const double scale = (end ? -1 : 1) / hypot(direction[0], direction[1]);
  direction[0] *= scale;
  direction[1] *= scale;
}

double cell_angle(const m2d_mesh *mesh, int32_t cell, int32_t vertex) {
  const int32_t before = (vertex + cell_shape(mesh, cell) - 1) % cell_shape(mesh, cell);
  double a[2], b[2];
  edge_direction(mesh, mesh->cell_edges[cell][vertex], side_reversed(mesh, cell, vertex), a);
  edge_direction(mesh, mesh->cell_edges[cell][before], !side_reversed(mesh, cell, before), b);
  return atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]);
}

double angle_noise(const m2d_mesh *mesh, int32_t edge) {
  const double least = 1e-9, safety = 8; // an angle that never counts; a margin over rounding
  return least + safety * edge_noise(mesh, edge) / edge_length(mesh, edge);
}

static const double slight_turn = 0.35; // 20 degrees: a smaller turn makes no sharp corner

// The boundary and interface edges that meet at a vertex.
struct meeting {
  int32_t boundaries, interfaces, first_edge;
  bool bends, turns;
  double angle; // that the cells fill
};

static void meet(const m2d_mesh *mesh, int32_t edge, int32_t end, struct meeting *meetings) {
  const int32_t v = mesh->edge_vertices[edge][end];
  struct meeting *m = &meetings[v];
  if (m->boundaries + m->interfaces == 0)
    m->first_edge = edge;
  else {
    double a[2], b[2];
    edge_direction(mesh, m->first_edge, mesh->edge_vertices[m->first_edge][1] == v, a);
    edge_direction(mesh, edge, end, b);
    const double noise = angle_noise(mesh, edge) + angle_noise(mesh, m->first_edge);
    const double turn = hypot(a[0] + b[0], a[1] + b[1]);
    m->bends |= turn > noise;
    m->turns |= turn > slight_turn;
  }
  ++*(on_boundary(mesh, edge) ? &m->boundaries : &m->interfaces);
}

// A curve ends where an odd number of its edges meet.
static void mark_curve_ends(const m2d_mesh *mesh, const struct group *curve, bool *odd,
                            uint8_t *flags) {
  for (int32_t k = 0; k < 2 * curve->count; k++)
    odd[mesh->edge_vertices[curve->members[k / 2]][k % 2]] ^= true;
  for (int32_t k = 0; k < 2 * curve->count; k++) {
    const int32_t v = mesh->edge_vertices[curve->members[k / 2]][k % 2];
    if (odd[v]) flags[v] |= CORNER_CURVE_END;
    odd[v] = false;
  }
}

// A field is singular at an angle above 180 degrees, or above 90 where the kind of wall may change.
static void mark_sharp(const m2d_mesh *mesh, struct meeting *meetings, uint8_t *flags) {
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      if (flags[mesh->cell_vertices[c][k]])
        meetings[mesh->cell_vertices[c][k]].angle += cell_angle(mesh, c, k);
  for (int32_t v = 0; v < mesh->vertex_count; v++) {
    const struct meeting *m = &meetings[v];
    const double widest = flags[v] & CORNER_CURVE_END ? PI / 2 : PI;
    const bool wide =
        (m->boundaries || flags[v] & CORNER_CURVE_END) && m->angle > widest + slight_turn;
    if (wide || (m->interfaces && m->turns)) flags[v] |= CORNER_SHARP;
  }
}

static m2d_status find_corners(m2d_mesh *mesh) {
  SCRATCH(scratch, context_of(mesh));
  struct meeting *meetings = NULL;
  bool *odd = NULL;
  NEW(&scratch, meetings, mesh->vertex_count);
  NEW(&scratch, odd, mesh->vertex_count);
  NEW(arena_of(mesh), mesh->corner_flags, mesh->vertex_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *cells = mesh->edge_cells[e];
    if (cells[1] >= 0 && mesh->cell_region[cells[0]] == mesh->cell_region[cells[1]]) continue;
    meet(mesh, e, 0, meetings);
    meet(mesh, e, 1, meetings);
  }
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (meetings[v].bends)
      mesh->corner_flags[v] = (meetings[v].interfaces ? CORNER_JUNCTION : CORNER_BEND);
  for (int32_t g = 0; g < mesh->group_count; g++)
    if (mesh->groups[g].dimension == 1)
      mark_curve_ends(mesh, &mesh->groups[g], odd, mesh->corner_flags);
  for (int32_t g = 0; g < mesh->implied_count; g++)
    mark_curve_ends(mesh, &mesh->implied[g], odd, mesh->corner_flags);
  mark_sharp(mesh, meetings, mesh->corner_flags);
  return M2D_OK;
}

m2d_status mesh_corner_flags(m2d_mesh *mesh, const uint8_t **flags) {
  LOCKED;
  if (!mesh->corner_flags) TRY(find_corners(mesh));
  *flags = mesh->corner_flags;
  return M2D_OK;
}
