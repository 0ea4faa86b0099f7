// Overlaps, hanging nodes and slits. Valid cells cover a point as often as the boundary winds round
// it, so every such fault shows at a boundary edge.
#include "mesh/box_tree.h"
#include "mesh/check.h"

#include <float.h>

// Distances that count as contact, relative to the cells' thickness. A node that hangs between the
// two ends of an edge is recognised from further off, because files with few digits displace it.
static const double CONTACT = 1e-6, HANGING = 1e-4;

enum { CURVED_PIECES = 8 };                  // straight pieces that stand in for a curved edge
enum { NEWTON_STEPS = 12 };                  // the most for a nearest point or a crossing
static const double NEWTON_TOLERANCE = 1e-7; // a step in the edges' parameters that ends it
static const double PIECE_REACH = 0.6;       // from a piece's middle, so that neighbours overlap

// A point just inside a boundary edge: `offset` from the first vertex of its cell.
struct edge_probe {
  int32_t cell;
  double offset[2];
};

// Where two boundary edges touch, and whether they belong to parts that share no edge.
struct contact {
  bool found, unjoined;
  double x[2];
};

struct layout_check {
  const m2d_mesh *mesh;
  int32_t count, *edges; // the boundary
  double *thickness;     // of the cell at each boundary edge
  int32_t *component;
  struct edge_probe *probes;
  int32_t current;     // the cell or boundary edge whose neighbourhood is searched
  struct cell_map map; // of the current cell
  int32_t overlapping; // a cell that overlaps the current one, or -1
  double where[2];     // a point of the overlap, or the node beside an end of the current edge
  bool split_at[2];    // a shorter edge runs along the current one from this end
  struct contact coincident, staggered;
};

static double cross(const double a[2], const double b[2]) { return a[0] * b[1] - a[1] * b[0]; }

static m2d_status overlap(const struct layout_check *s, int32_t cell) {
  return FAIL(context_of(s->mesh), M2D_ERROR_MESH,
              "cells %d and %d overlap near (%g, %g); remove one of the surfaces there, or cut "
              "them against each other (BooleanFragments in Gmsh)",
              MIN_OF(cell, s->overlapping), MAX_OF(cell, s->overlapping), s->where[0], s->where[1]);
}

static bool test_probe(int32_t item, void *user) {
  struct layout_check *s = user;
  const struct edge_probe *probe = &s->probes[item];
  if (probe->cell == s->current) return true;
  double offset[2], xi[2];
  vertex_offset(s->mesh, s->mesh->cell_vertices[s->current][0],
                s->mesh->cell_vertices[probe->cell][0], offset);
  for (int32_t d = 0; d < 2; d++) offset[d] += probe->offset[d];
  if (!cell_map_invert(&s->map, offset, xi) || !(reference_distance(s->map.shape, xi) <= 0))
    return true;
  s->overlapping = probe->cell;
  for (int32_t d = 0; d < 2; d++) s->where[d] = s->map.origin[d] + offset[d];
  return false;
}

static void place_probe(const m2d_mesh *mesh, int32_t edge, struct edge_probe *probe,
                        double box[4]) {
  struct cell_map map;
  struct frame frame;
  double xi[2], centre[2];
  probe->cell = mesh->edge_cells[edge][0];
  cell_map_init(&map, mesh, probe->cell);
  const double along = 0.4637, inwards = 0.0713; // odd, to miss the edges of a regular grid
  reference_side_point(map.shape, side_of_edge(mesh, probe->cell, edge), along, xi);
  reference_centre(map.shape, centre);
  for (int32_t d = 0; d < 2; d++) xi[d] += inwards * (centre[d] - xi[d]);
  cell_map_frame(&map, xi, &frame);
  for (int32_t d = 0; d < 2; d++) {
    probe->offset[d] = frame.offset[d];
    box[d] = box[d + 2] = frame.x[d];
  }
}

// Finds boundary edges that lie within other cells.
static m2d_status check_cover(struct layout_check *s, struct arena *arena, double (*boxes)[4]) {
  struct box_tree *tree = NULL;
  NEW(arena, s->probes, s->count);
  for (int32_t k = 0; k < s->count; k++) place_probe(s->mesh, s->edges[k], &s->probes[k], boxes[k]);
  TRY(box_tree_create(arena, s->count, (const double(*)[4])boxes, &tree));
  for (s->current = 0; s->current < s->mesh->cell_count; s->current++) {
    double box[4];
    cell_map_init(&s->map, s->mesh, s->current);
    cell_map_box(&s->map, box);
    box_tree_search(tree, box, test_probe, s);
    if (s->overlapping >= 0) return overlap(s, s->current);
  }
  return M2D_OK;
}

// The distance from an edge of the point `offset` from its first vertex, if the nearest point lies
// between the ends.
static double distance_beside(const m2d_mesh *mesh, int32_t edge, const double offset[2]) {
  double s = 0.5, x[2] = {0, 0}, tangent[2];
  for (int32_t k = 0; k < (edge_degree(mesh, edge) > 1 ? NEWTON_STEPS : 2); k++) {
    edge_point(mesh, edge, s, x, tangent);
    s += ((offset[0] - x[0]) * tangent[0] + (offset[1] - x[1]) * tangent[1]) /
         (tangent[0] * tangent[0] + tangent[1] * tangent[1]);
    if (!(s > -0.5 && s < 1.5)) return HUGE_VAL;
  }
  return s > 0 && s < 1 ? hypot(offset[0] - x[0], offset[1] - x[1]) : HUGE_VAL;
}

// Two boundary edges, with `shift` from the first vertex of e to that of f.
struct edge_pair {
  int32_t e, f;
  double shift[2], thickness, tolerance;
};

// Newton's method for e(s) = f(t). They cross if each goes on beyond the tolerance on both sides.
static bool cross_near(const m2d_mesh *mesh, const struct edge_pair *p, double s, double t,
                       double x[2]) {
  for (int32_t k = 0; k < NEWTON_STEPS; k++) {
    double y[2], u[2], v[2];
    edge_point(mesh, p->e, s, x, u);
    edge_point(mesh, p->f, t, y, v);
    const double gap[2] = {p->shift[0] + y[0] - x[0], p->shift[1] + y[1] - x[1]};
    const double area = cross(u, v);
    if (fabs(area) <= DBL_MIN) return false;
    const double ds = cross(gap, v) / area, dt = cross(gap, u) / area;
    if (fabs(ds) + fabs(dt) < NEWTON_TOLERANCE)
      return fabs(area) * MIN_OF(s, 1 - s) > p->tolerance * hypot(v[0], v[1]) &&
             fabs(area) * MIN_OF(t, 1 - t) > p->tolerance * hypot(u[0], u[1]);
    s += ds;
    t += dt;
    if (!(fabs(s - 0.5) < 1 && fabs(t - 0.5) < 1)) return false;
  }
  return false;
}

// Inscribes a polygon in an edge, and returns the number of its pieces.
static int32_t trace_edge(const m2d_mesh *mesh, int32_t edge, double points[][2]) {
  const int32_t n = edge_degree(mesh, edge) > 1 ? CURVED_PIECES : 1;
  for (int32_t k = 0; k <= n; k++) edge_point(mesh, edge, (double)k / n, points[k], NULL);
  return n;
}

// Crossings of the inscribed polygons are only starting points, so close curves raise no alarm.
static bool edges_cross(const m2d_mesh *mesh, const struct edge_pair *p, double x[2]) {
  double a[CURVED_PIECES + 1][2], b[CURVED_PIECES + 1][2];
  const int32_t m = trace_edge(mesh, p->e, a), n = trace_edge(mesh, p->f, b);
  for (int32_t i = 0; i < m; i++)
    for (int32_t j = 0; j < n; j++) {
      const double u[2] = {a[i + 1][0] - a[i][0], a[i + 1][1] - a[i][1]};
      const double v[2] = {b[j + 1][0] - b[j][0], b[j + 1][1] - b[j][1]};
      const double gap[2] = {p->shift[0] + b[j][0] - a[i][0], p->shift[1] + b[j][1] - a[i][1]};
      const double area = cross(u, v), s = cross(gap, v) / area, t = cross(gap, u) / area;
      if (fabs(s - 0.5) <= PIECE_REACH && fabs(t - 0.5) <= PIECE_REACH &&
          cross_near(mesh, p, (i + s) / m, (j + t) / n, x))
        return true;
    }
  return false;
}

static void record_contact(const struct layout_check *s, const struct edge_pair *p,
                           const double x[2], struct contact *contact) {
  const m2d_mesh *mesh = s->mesh;
  const bool unjoined =
      s->component[mesh->edge_cells[p->e][0]] != s->component[mesh->edge_cells[p->f][0]];
  if (!contact->found || (unjoined && !contact->unjoined))
    *contact = (struct contact){.found = true, .unjoined = unjoined, .x = {x[0], x[1]}};
}

// Records whether one end of f lies on an end of e, or on e between its ends.
static void place_end(struct layout_check *s, const struct edge_pair *p, int32_t end) {
  const m2d_mesh *mesh = s->mesh;
  const int32_t *ends = mesh->edge_vertices[p->e], vertex = mesh->edge_vertices[p->f][end];
  if (vertex == ends[0] || vertex == ends[1]) return;
  double offsets[2][2];
  for (int32_t k = 0; k < 2; k++) {
    vertex_offset(mesh, ends[k], vertex, offsets[k]);
    if (hypot(offsets[k][0], offsets[k][1]) > p->tolerance) continue;
    record_contact(s, p, mesh->xy[vertex], &s->coincident);
    return;
  }
  const double distance = distance_beside(mesh, p->e, offsets[0]);
  if (distance <= p->tolerance) record_contact(s, p, mesh->xy[vertex], &s->staggered);
  if (distance > HANGING * p->thickness + p->tolerance) return;
  for (int32_t k = 0; k < 2; k++) {
    if (mesh->edge_vertices[p->f][1 - end] != ends[k]) continue;
    s->split_at[k] = true;
    for (int32_t d = 0; d < 2; d++) s->where[d] = mesh->xy[vertex][d];
  }
}

static bool test_pair(int32_t item, void *user) {
  struct layout_check *s = user;
  const m2d_mesh *mesh = s->mesh;
  struct edge_pair p = {.e = s->edges[s->current], .f = s->edges[item]};
  if (p.e == p.f) return true;
  const int32_t start = mesh->edge_vertices[p.e][0];
  vertex_offset(mesh, start, mesh->edge_vertices[p.f][0], p.shift);
  p.thickness = fmin(s->thickness[s->current], s->thickness[item]);
  p.tolerance = CONTACT * p.thickness + edge_noise(mesh, p.e);
  double x[2];
  if (p.e < p.f && edges_cross(mesh, &p, x)) {
    s->overlapping = mesh->edge_cells[p.f][0];
    for (int32_t d = 0; d < 2; d++) s->where[d] = mesh->xy[start][d] + x[d];
    return false;
  }
  for (int32_t end = 0; end < 2; end++) place_end(s, &p, end);
  return true;
}

static void edge_box(const m2d_mesh *mesh, int32_t edge, double box[4]) {
  const double *a = mesh->xy[mesh->edge_vertices[edge][0]];
  const double *b = mesh->xy[mesh->edge_vertices[edge][1]];
  for (int32_t d = 0; d < 2; d++) {
    double margin = HANGING * edge_length(mesh, edge) + edge_noise(mesh, edge);
    for (int32_t m = 2; m <= edge_degree(mesh, edge); m++)
      margin += fabs(mesh->bends[edge].modes[m - 2][d]) / (2 * m - 1);
    box[d] = MIN_OF(a[d], b[d]) - margin;
    box[d + 2] = MAX_OF(a[d], b[d]) + margin;
  }
}

static m2d_status hanging_node(const m2d_mesh *mesh, const double x[2]) {
  return FAIL(context_of(mesh), M2D_ERROR_MESH,
              "the mesh has a hanging node at (%g, %g), inside the edge of another cell; split "
              "that cell, or join the surfaces before meshing (BooleanFragments in Gmsh)",
              x[0], x[1]);
}

// Finds boundary edges that cross or touch.
static m2d_status check_contacts(struct layout_check *s, struct arena *arena, double (*boxes)[4]) {
  const m2d_mesh *mesh = s->mesh;
  struct box_tree *tree = NULL;
  NEW(arena, s->thickness, s->count);
  for (int32_t k = 0; k < s->count; k++) {
    edge_box(mesh, s->edges[k], boxes[k]);
    cell_map_init(&s->map, mesh, mesh->edge_cells[s->edges[k]][0]);
    s->thickness[k] =
        fmin(cell_map_area(&s->map) / cell_map_diameter(&s->map), edge_length(mesh, s->edges[k]));
  }
  TRY(box_tree_create(arena, s->count, (const double(*)[4])boxes, &tree));
  for (int32_t k = 0; k < s->count; k++) {
    s->current = k;
    s->split_at[0] = s->split_at[1] = false;
    box_tree_search(tree, boxes[k], test_pair, s);
    if (s->overlapping >= 0) return overlap(s, mesh->edge_cells[s->edges[k]][0]);
    if (s->split_at[0] && s->split_at[1]) return hanging_node(mesh, s->where);
  }
  return s->staggered.unjoined ? hanging_node(mesh, s->staggered.x) : M2D_OK;
}

static void report_slits(const struct layout_check *s) {
  m2d_context *context = context_of(s->mesh);
  if (s->coincident.found)
    warn(context,
         "the mesh has coincident nodes, as at (%g, %g), which %s; if that is not meant, join the "
         "surfaces (Coherence or BooleanFragments in Gmsh)",
         s->coincident.x[0], s->coincident.x[1],
         s->coincident.unjoined ? "divide it into separate parts" : "make a slit");
  if (s->staggered.found)
    warn(context,
         "boundary edges touch without sharing nodes, as at (%g, %g), and are taken as a slit; if "
         "these are hanging nodes, join the surfaces (BooleanFragments in Gmsh)",
         s->staggered.x[0], s->staggered.x[1]);
}

m2d_status mesh_check_layout(const m2d_mesh *mesh) {
  SCRATCH(scratch, context_of(mesh));
  struct layout_check s = {.mesh = mesh, .overlapping = -1};
  int32_t component_count = 0;
  double(*boxes)[4] = NULL; // room for one box per boundary edge
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!on_boundary(mesh, e)) continue;
    GROW(&scratch, s.edges, s.count);
    s.edges[s.count++] = e;
  }
  TRY(mesh_components(mesh, &scratch, &s.component, &component_count));
  NEW(&scratch, boxes, s.count);
  TRY(check_cover(&s, &scratch, boxes));
  TRY(check_contacts(&s, &scratch, boxes));
  report_slits(&s);
  return M2D_OK;
}
