#include "mesh/curve.h"

#include "mesh/geometry.h"

// Ends that differ in x by less than this share of their difference in y lie above each other.
static const double upright = 1e-6;

m2d_status mesh_curve_is_closed(const m2d_mesh *mesh, const struct group *curve, bool *closed) {
  SCRATCH(scratch, context_of(mesh));
  bool *odd = NULL;
  int32_t ends = 0;
  NEW(&scratch, odd, mesh->vertex_count);
  for (int32_t k = 0; k < 2 * curve->count; k++) {
    bool *own = &odd[mesh->edge_vertices[curve->members[k / 2]][k % 2]];
    *own = !*own;
    ends += *own ? 1 : -1;
  }
  *closed = ends == 0;
  return M2D_OK;
}

struct walk {
  const m2d_mesh *mesh;
  const struct group *curve;
  int32_t (*members)[2]; // at each vertex: 1 + a member inside the mesh, or 0
  int32_t *trail;        // the members of the present part
  bool *seen, *backwards;
};

static m2d_status link(const struct walk *w, int32_t member) {
  for (int32_t end = 0; end < 2; end++) {
    const int32_t v = w->mesh->edge_vertices[w->curve->members[member]][end];
    if (w->members[v][1])
      return FAIL(context_of(w->mesh), M2D_ERROR_UNSUPPORTED,
                  "the curve branches at (%g, %g), so it has no direction", w->mesh->xy[v][0],
                  w->mesh->xy[v][1]);
    w->members[v][w->members[v][0] != 0] = 1 + member;
  }
  return M2D_OK;
}

static int32_t next_member(const struct walk *w, int32_t v) {
  for (int32_t k = 0; k < 2; k++)
    if (w->members[v][k] && !w->seen[w->members[v][k] - 1]) return w->members[v][k] - 1;
  return -1;
}

double edge_swept_area(const m2d_mesh *mesh, int32_t vertex, int32_t edge) {
  double a[2], b[2], middle[2];
  vertex_offset(mesh, vertex, mesh->edge_vertices[edge][0], a);
  vertex_offset(mesh, vertex, mesh->edge_vertices[edge][1], b);
  edge_point(mesh, edge, 0.5, middle, NULL);
  for (int32_t d = 0; d < 2; d++) middle[d] += a[d];
  return cross_product(a, middle) + cross_product(middle, b);
}

static void follow(const struct walk *w, int32_t start) {
  int32_t v = start, count = 0;
  double area = 0, way[2];
  for (int32_t k = next_member(w, v); k >= 0; k = next_member(w, v)) {
    const int32_t edge = w->curve->members[k], *ends = w->mesh->edge_vertices[edge];
    w->seen[w->trail[count++] = k] = true;
    w->backwards[k] = ends[0] != v;
    area += (w->backwards[k] ? -1 : 1) * edge_swept_area(w->mesh, start, edge);
    v = ends[!w->backwards[k]];
  }
  vertex_offset(w->mesh, start, v, way);
  const bool wrong = v == start ? area < 0 : way[fabs(way[0]) < upright * fabs(way[1])] < 0;
  for (int32_t i = 0; wrong && i < count; i++)
    w->backwards[w->trail[i]] = !w->backwards[w->trail[i]];
}

m2d_status curve_orient(const m2d_mesh *mesh, const struct group *curve, struct arena *arena,
                        bool **backwards) {
  SCRATCH(scratch, context_of(mesh));
  struct walk w = {.mesh = mesh, .curve = curve};
  NEW(&scratch, w.members, mesh->vertex_count);
  NEW(&scratch, w.trail, curve->count);
  NEW(&scratch, w.seen, curve->count);
  NEW(arena, w.backwards, curve->count);
  for (int32_t k = 0; k < curve->count; k++) {
    const int32_t edge = curve->members[k], cell = mesh->edge_cells[edge][0];
    w.backwards[k] = side_reversed(mesh, cell, side_of_edge(mesh, cell, edge));
    if (!on_boundary(mesh, edge)) TRY(link(&w, k));
  }
  for (int32_t loops = 0; loops < 2; loops++)
    for (int32_t v = 0; v < mesh->vertex_count; v++)
      if (w.members[v][0] && (loops || !w.members[v][1])) follow(&w, v);
  *backwards = w.backwards;
  return M2D_OK;
}
