#include "mesh/subdivide.h"

#include "mesh/geometry.h"
#include "mesh/group.h"

#include <string.h>

struct subdivision {
  const m2d_mesh *parent;
  const double *cuts;
  pattern_rule rule;
  const void *user;
  m2d_mesh *mesh;
  int32_t *cut_vertex; // of each parent edge
  uint8_t *apart;
};

// The parent's side that holds both points, or -1.
static int32_t common_side(m2d_shape shape, int32_t a, int32_t b) {
  if (a == INNER_POINT || b == INNER_POINT) return -1;
  if (a >= SIDE_POINT) return b == next_side(shape, a - SIDE_POINT) ? a - SIDE_POINT : -1;
  return b == SIDE_POINT + a || b == next_side(shape, a) ? a : -1;
}

// Puts vertex v at `offset` from the parent's vertex `anchor`.
static void place(const struct subdivision *s, int32_t v, int32_t anchor, const double offset[2]) {
  for (int32_t d = 0; d < 2; d++) {
    const double base = s->parent->xy[anchor][d];
    const double rest = offset[d] + (s->parent->residue ? s->parent->residue[anchor][d] : 0);
    const double sum = base + rest, taken = sum - base; // Knuth's error-free sum
    s->mesh->xy[v][d] = sum;
    if (s->mesh->residue) s->mesh->residue[v][d] = (base - (sum - taken)) + (rest - taken);
  }
}

static int32_t place_edge_vertices(const struct subdivision *s) {
  const m2d_mesh *parent = s->parent;
  int32_t count = parent->vertex_count;
  for (int32_t v = 0; v < count; v++) {
    memcpy(s->mesh->xy[v], parent->xy[v], sizeof *parent->xy);
    if (parent->residue) memcpy(s->mesh->residue[v], parent->residue[v], sizeof *parent->xy);
  }
  for (int32_t e = 0; s->cuts && e < parent->edge_count; e++) {
    if (s->cuts[e] == 0) continue;
    double offset[2], chord[2];
    const int32_t *ends = parent->edge_vertices[e], nearer = s->cuts[e] > 0.5;
    edge_point(parent, e, s->cuts[e], offset, NULL);
    edge_chord(parent, e, chord);
    for (int32_t d = 0; nearer && d < 2; d++) offset[d] -= chord[d];
    place(s, count, ends[nearer], offset);
    s->cut_vertex[e] = count++;
  }
  return count;
}

static void place_inner_vertex(const struct subdivision *s, int32_t cell, int32_t v) {
  double xi[2];
  struct cell_map map;
  struct frame frame;
  cell_map_init(&map, s->parent, cell);
  reference_centre(map.shape, xi);
  cell_map_frame(&map, xi, &frame);
  place(s, v, s->parent->cell_vertices[cell][0], frame.offset);
}

static void add_child(const struct subdivision *s, int32_t cell, const int8_t points[4],
                      int32_t inner_vertex, int32_t child) {
  const m2d_mesh *parent = s->parent;
  const m2d_shape shape = points[3] < 0 ? M2D_TRIANGLE : M2D_QUADRILATERAL;
  s->mesh->cell_parent[child] = cell;
  s->mesh->cell_vertices[child][3] = -1;
  for (int32_t k = 0; k < shape; k++) {
    const int32_t point = (uint8_t)points[k];
    s->mesh->cell_vertices[child][k] =
        point == INNER_POINT  ? inner_vertex
        : point >= SIDE_POINT ? s->cut_vertex[parent->cell_edges[cell][point - SIDE_POINT]]
                              : parent->cell_vertices[cell][point];
    const int32_t side = common_side(cell_shape(parent, cell), point, points[next_side(shape, k)]);
    if (side >= 0 && on_boundary(parent, parent->cell_edges[cell][side]))
      s->apart[child] |= (uint8_t)(1U << k);
  }
}

static void add_children(const struct subdivision *s) {
  int32_t vertex_count = place_edge_vertices(s), child = 0;
  for (int32_t c = 0; c < s->parent->cell_count; c++) {
    const struct pattern pattern = s->rule(s->parent, c, s->user);
    if (pattern.has_inner_point) place_inner_vertex(s, c, vertex_count++);
    for (int32_t i = 0; i < pattern.count; i++)
      add_child(s, c, pattern.children[i], vertex_count - 1, child++);
  }
}

static void reference_point(const struct subdivision *s, int32_t cell, int32_t point,
                            double xi[2]) {
  const m2d_shape shape = cell_shape(s->parent, cell);
  if (point == INNER_POINT)
    reference_centre(shape, xi);
  else if (point < SIDE_POINT)
    reference_side_point(shape, point, 0, xi);
  else {
    const int32_t side = point - SIDE_POINT;
    const double cut = s->cuts[s->parent->cell_edges[cell][side]];
    reference_side_point(shape, side, side_reversed(s->parent, cell, side) ? 1 - cut : cut, xi);
  }
}

// Bends an edge to the image of the reference segment between its ends.
static m2d_status follow_parent(m2d_mesh *mesh, int32_t edge, const struct cell_map *map,
                                int32_t degree, double ends[2][2]) {
  double s[MAX_BEND_DEGREE], offsets[MAX_BEND_DEGREE][2], chord[2];
  struct frame first, last, frame;
  cell_map_frame(map, ends[0], &first);
  cell_map_frame(map, ends[1], &last);
  edge_chord(mesh, edge, chord);
  lobatto_points(degree, s);
  for (int32_t i = 0; i < degree - 1; i++) {
    const double xi[2] = {ends[0][0] + s[i] * (ends[1][0] - ends[0][0]),
                          ends[0][1] + s[i] * (ends[1][1] - ends[0][1])};
    cell_map_frame(map, xi, &frame);
    for (int32_t d = 0; d < 2; d++) // the sag from the parent, on the chord as it was rounded
      offsets[i][d] = frame.offset[d] - first.offset[d] +
                      s[i] * (chord[d] - (last.offset[d] - first.offset[d]));
  }
  const double noise = 2e-15 * cell_map_diameter(map); // the rounding of the offsets
  return mesh_bend_edge(mesh, edge, degree - 1, s, (const double(*)[2])offsets, noise);
}

// Records where the edges of a child come from, and bends those of a curved parent.
static m2d_status trace_edges(const struct subdivision *s, int32_t child, const int8_t points[4],
                              const struct cell_map *map, int32_t *origin) {
  const int32_t cell = s->mesh->cell_parent[child];
  const m2d_shape shape = cell_shape(s->mesh, child);
  for (int32_t k = 0; k < shape; k++) {
    const int32_t edge = s->mesh->cell_edges[child][k], next = next_side(shape, k);
    if (s->mesh->edge_cells[edge][0] != child) continue;
    const int32_t side = common_side(cell_shape(s->parent, cell), points[k], points[next]);
    origin[edge] = side < 0 ? -1 : s->parent->cell_edges[cell][side];
    const int32_t degree = side < 0 ? map->degree : edge_degree(s->parent, origin[edge]);
    if (degree <= 1) continue;
    double ends[2][2];
    const bool reversed = side_reversed(s->mesh, child, k);
    reference_point(s, cell, points[k], ends[reversed]);
    reference_point(s, cell, points[next], ends[!reversed]);
    TRY(follow_parent(s->mesh, edge, map, degree, ends));
  }
  return M2D_OK;
}

static m2d_status inherit(const struct subdivision *s, struct arena *scratch) {
  int32_t *origin = NULL;
  NEW(scratch, origin, s->mesh->edge_count);
  for (int32_t c = 0, child = 0; c < s->parent->cell_count; c++) {
    const struct pattern pattern = s->rule(s->parent, c, s->user);
    struct cell_map map = {.degree = 1};
    if (s->parent->bends) cell_map_init(&map, s->parent, c);
    for (int32_t i = 0; i < pattern.count; i++)
      TRY(trace_edges(s, child++, pattern.children[i], &map, origin));
  }
  return mesh_inherit_groups(s->mesh, s->parent, s->mesh->cell_parent, origin);
}

m2d_status mesh_subdivide(const m2d_mesh *mesh, const double *cuts, pattern_rule rule,
                          const void *user, bool deep, m2d_mesh **refined) {
  int64_t vertex_count = mesh->vertex_count, cell_count = 0;
  for (int32_t e = 0; cuts && e < mesh->edge_count; e++) vertex_count += cuts[e] != 0;
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    const struct pattern pattern = rule(mesh, c, user);
    cell_count += pattern.count;
    vertex_count += pattern.has_inner_point;
  }
  SCRATCH(scratch, context_of(mesh));
  AUTO m2d_mesh *fine = NULL;
  TRY(mesh_allocate(context_of(mesh), vertex_count, cell_count, &fine));
  fine->parent_id = mesh->cells_id;
  fine->stray = mesh->stray;
  NEW(arena_of(fine), fine->cell_parent, cell_count);
  if (deep || mesh->residue) NEW(arena_of(fine), fine->residue, vertex_count);
  struct subdivision s = {.parent = mesh, .cuts = cuts, .rule = rule, .user = user, .mesh = fine};
  NEW(&scratch, s.cut_vertex, mesh->edge_count);
  NEW(&scratch, s.apart, cell_count);
  add_children(&s);
  TRY(mesh_connect(fine, s.apart));
  TRY(inherit(&s, &scratch));
  *refined = retain(fine);
  return M2D_OK;
}
