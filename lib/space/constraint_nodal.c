// The tangential constraint on continuous vectors. At a node of a wall the vector is an unknown
// multiple of the normal, plus the prescribed multiple of the tangent.
#include "mesh/corner.h"
#include "space/constraint.h"
#include "space/interpolate.h"

#include <string.h>

// A wall that turns by less is straight: mesh files round their coordinates, and polynomial arcs
// meet at small angles where the true curve is smooth.
static const double straight_turn = 1e-3, smooth_turn = 0.1;

// The walls at a vertex: how many, and two of them, which are not in line if any two are not.
struct wall_vertex {
  int32_t count;
  bool curved, branches;
  double angle; // that the cells fill
  double direction[2][2];
  double complex along[2]; // the data's component in each direction
};

enum vertex_rule { LEAVE_FREE, FIX_TANGENT, FIX_BOTH };

static double cross(const double a[2], const double b[2]) { return a[0] * b[1] - a[1] * b[0]; }

static bool in_line(const struct wall_vertex *w) {
  return w->count == 1 || (!w->branches && fabs(cross(w->direction[0], w->direction[1])) <
                                               (w->curved ? smooth_turn : straight_turn));
}

static enum vertex_rule rule_at(const struct wall_vertex *w, m2d_constraint constraint) {
  if (w->count == 0) return LEAVE_FREE;
  const bool reentrant = w->count == 2 && w->angle > PI + (w->curved ? smooth_turn : straight_turn);
  if (reentrant && constraint == M2D_FIX_TRACE_FREE_CORNERS) return LEAVE_FREE;
  if (reentrant && constraint == M2D_FIX_TRACE_PINNED_CORNERS) return FIX_BOTH;
  return in_line(w) ? FIX_TANGENT : FIX_BOTH;
}

// The common tangent of walls that are in line, and the data's component along it.
static double complex common_tangent(const struct wall_vertex *w, double t[2]) {
  const double *a = w->direction[0], *b = w->direction[w->count > 1];
  const double sign = a[0] * b[0] + a[1] * b[1] < 0 ? -1 : 1;
  const double length = hypot(a[0] + sign * b[0], a[1] + sign * b[1]);
  for (int32_t d = 0; d < 2; d++) t[d] = (a[d] + sign * b[d]) / length;
  return (w->along[0] + sign * w->along[w->count > 1]) / length;
}

static void add_wall(const m2d_mesh *mesh, int32_t edge, int32_t end, double complex along,
                     struct wall_vertex *w) {
  double direction[2];
  edge_direction(mesh, edge, end, direction);
  w->curved |= edge_degree(mesh, edge) > 1;
  if (w->count >= 2) w->branches |= fabs(cross(w->direction[0], direction)) > straight_turn;
  if (w->count < 2 ||
      (w->branches && fabs(cross(w->direction[0], w->direction[1])) <= straight_turn)) {
    memcpy(w->direction[w->count > 0], direction, sizeof direction);
    w->along[w->count > 0] = along;
  }
  w->count++;
}

static m2d_status measure_angles(const m2d_space *space, struct arena *arena,
                                 struct wall_vertex **vertices) {
  const m2d_mesh *mesh = space->mesh;
  bool *on_wall = NULL;
  NEW(arena, *vertices, mesh->vertex_count);
  NEW(arena, on_wall, mesh->vertex_count);
  for (int32_t k = 0; k < 2 * mesh->edge_count; k++)
    on_wall[mesh->edge_vertices[k / 2][k % 2]] |= space->walls[k / 2] && on_boundary(mesh, k / 2);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      if (on_wall[mesh->cell_vertices[c][k]])
        (*vertices)[mesh->cell_vertices[c][k]].angle += cell_angle(mesh, c, k);
  return M2D_OK;
}

// The unit tangent at node i of an edge; returns the node's parameter.
static double node_tangent(const m2d_space *space, int32_t edge, int32_t i, double t[2]) {
  const double s = edge_node(space, edge, i);
  edge_point(space->mesh, edge, s, NULL, t);
  const double length = hypot(t[0], t[1]);
  for (int32_t d = 0; d < 2; d++) t[d] /= length;
  return s;
}

static void keep_normal(m2d_space *space, int32_t dof, const double t[2]) {
  space->unknown[dof + 1] = dof;
  space->weight[dof] = t[1];
  space->weight[dof + 1] = -t[0];
}

m2d_status constrain_nodal(m2d_space *space) {
  const m2d_mesh *mesh = space->mesh;
  SCRATCH(scratch, context_of(mesh));
  struct wall_vertex *vertices = NULL;
  double t[2];
  TRY(measure_angles(space, &scratch, &vertices));
  NEW(arena_of(space), space->weight, space->size);
  for (int32_t d = 0; d < space->size; d++) space->weight[d] = 1;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!space->walls[e]) continue;
    for (int32_t end = 0; end < 2; end++)
      add_wall(mesh, e, end, 0, &vertices[mesh->edge_vertices[e][end]]);
    for (int32_t i = 0; i < space->per_edge / 2; i++) {
      node_tangent(space, e, i, t);
      keep_normal(space, space->first_edge_dof + e * space->per_edge + 2 * i, t);
    }
  }
  for (int32_t v = 0, dof = 0; v < mesh->vertex_count; v++, dof += 2) {
    const enum vertex_rule rule = rule_at(&vertices[v], space->constraint);
    if (rule == FIX_BOTH) space->unknown[dof] = space->unknown[dof + 1] = -1;
    if (rule != FIX_TANGENT) continue;
    common_tangent(&vertices[v], t);
    keep_normal(space, dof, t);
  }
  return M2D_OK;
}

static void set_node(struct function *lift, int32_t dof, double complex scale, const double t[2]) {
  for (int32_t d = 0; d < 2; d++) function_set(lift, dof + d, scale * t[d]);
}

static void set_vertex(struct function *lift, int32_t dof, const struct wall_vertex *w) {
  double t[2];
  if (in_line(w)) {
    const double complex along = common_tangent(w, t);
    set_node(lift, dof, along, t);
    return;
  }
  const double *a = w->direction[0], *b = w->direction[1];
  function_set(lift, dof, (w->along[0] * b[1] - w->along[1] * a[1]) / cross(a, b));
  function_set(lift, dof + 1, (w->along[1] * a[0] - w->along[0] * b[0]) / cross(a, b));
}

// The data may be infinite at a corner while their tangential trace is not. So nodal values are
// read off a Legendre series of that trace, whose quadrature points avoid the vertices.
enum { TRACE_TERMS = 12 }; // of that series, beyond the element's order

static double complex trace_at(const m2d_mesh *mesh, int32_t edge, int32_t count,
                               const double complex *series, double s) {
  double p[MAX_DEGREE], tangent[2];
  double complex sum = 0;
  legendre(count - 1, s, p);
  edge_point(mesh, edge, s, NULL, tangent);
  for (int32_t k = 0; k < count; k++) sum += series[k] * p[k];
  return sum / hypot(tangent[0], tangent[1]);
}

m2d_status prescribe_nodal(struct function *lift, m2d_field *data) {
  const m2d_space *space = lift->space;
  m2d_mesh *mesh = space->mesh;
  SCRATCH(scratch, context_of(mesh));
  const int32_t count = space->elements[0]->order + TRACE_TERMS;
  struct wall_vertex *vertices = NULL;
  struct plan plan;
  TRY(measure_angles(space, &scratch, &vertices));
  TRY(plan_init_fixed(&plan, mesh, 2 * count - 1, SPLIT_NONE));
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!space->walls[e]) continue;
    double complex series[MAX_DEGREE];
    double t[2];
    TRY(trace_series(&plan, data, e, count, series));
    for (int32_t end = 0; end < 2; end++)
      add_wall(mesh, e, end, (end ? -1 : 1) * trace_at(mesh, e, count, series, end),
               &vertices[mesh->edge_vertices[e][end]]);
    for (int32_t i = 0; i < space->per_edge / 2; i++) {
      const double s = node_tangent(space, e, i, t);
      set_node(lift, space->first_edge_dof + e * space->per_edge + 2 * i,
               trace_at(mesh, e, count, series, s), t);
    }
  }
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (rule_at(&vertices[v], space->constraint) != LEAVE_FREE)
      set_vertex(lift, 2 * v, &vertices[v]);
  return M2D_OK;
}
