#include "mesh/gmsh/sizing.h"

#include "mesh/check.h"

static const double GROWTH = 0.5;                // of the size, per distance
static const double FINEST = 1e-8;               // size, relative to the domain
static const double LEAST_EVENNESS = 0.2;        // of a curved cell
static const double LEAST_ANGLE = 20 * PI / 180; // of a triangle that is not thin
static const double ARC_SHARE = 0.7; // of the allowed turn to aim at, so that the next mesh passes
static const double RELIEF = 0.4;    // the size beside a distorted cell, over its curved side
static const double SIZE_PER_HEIGHT = 1.5; // the size at a thin triangle, over its height

struct size_source {
  double x[2], size;
};

m2d_status sizing_add(struct sizing *sizing, const double origin[2], const double offset[2],
                      double size) {
  if (!(size >= FINEST * sizing->diameter)) return M2D_OK;
  GROW(sizing->arena, sizing->sources, sizing->count);
  sizing->sources[sizing->count++] =
      (struct size_source){.x = {origin[0] + offset[0], origin[1] + offset[1]}, .size = size};
  return M2D_OK;
}

m2d_status sizing_update(struct sizing *sizing) {
  SCRATCH(scratch, sizing->arena->context);
  double(*boxes)[4] = NULL;
  NEW(&scratch, boxes, sizing->count);
  sizing->smallest = sizing->largest;
  for (int32_t k = 0; k < sizing->count; k++) {
    for (int32_t d = 0; d < 4; d++) boxes[k][d] = sizing->sources[k].x[d % 2];
    sizing->smallest = fmin(sizing->smallest, sizing->sources[k].size);
  }
  return box_tree_create(sizing->arena, sizing->count, (const double(*)[4])boxes, &sizing->tree);
}

struct size_query {
  const struct size_source *sources;
  double x, y, size;
};

static bool consult(int32_t item, void *user) {
  struct size_query *q = user;
  const struct size_source *source = &q->sources[item];
  const double x = q->x - source->x[0], y = q->y - source->x[1];
  q->size = fmin(q->size, source->size + GROWTH * sqrt(x * x + y * y));
  return true;
}

// The radius of the search triples until no source beyond it could ask for less.
double sizing_at(const struct sizing *sizing, double x, double y) {
  struct size_query q = {.sources = sizing->sources, .x = x, .y = y, .size = sizing->largest};
  double r = 0;
  while (sizing->count > 0 && sizing->smallest + GROWTH * r < q.size && r < sizing->diameter) {
    r = r > 0 ? 3 * r : 2 * sizing->smallest;
    box_tree_search(sizing->tree, (const double[]){x - r, y - r, x + r, y + r}, consult, &q);
  }
  return q.size;
}

static double angle_between(const double a[2], const double b[2]) {
  return atan2(fabs(a[0] * b[1] - a[1] * b[0]), a[0] * b[0] + a[1] * b[1]);
}

static m2d_status shorten_arc(struct sizing *sizing, const m2d_mesh *mesh, int32_t edge,
                              double angle) {
  enum { PIECES = 12 }; // of the edge, each of which gets a size from its own curvature
  double x[PIECES + 1][2], tangents[PIECES + 1][2], turns[PIECES], total = 0;
  for (int32_t k = 0; k <= PIECES; k++)
    edge_point(mesh, edge, (double)k / PIECES, x[k], tangents[k]);
  for (int32_t k = 0; k < PIECES; k++)
    total += turns[k] = angle_between(tangents[k], tangents[k + 1]);
  for (int32_t k = 0; total > angle && k < PIECES; k++) {
    const double length = hypot(x[k + 1][0] - x[k][0], x[k + 1][1] - x[k][1]);
    const double middle[2] = {(x[k][0] + x[k + 1][0]) / 2, (x[k][1] + x[k + 1][1]) / 2};
    if (PIECES * turns[k] > ARC_SHARE * angle)
      TRY(sizing_add(sizing, mesh->xy[mesh->edge_vertices[edge][0]], middle,
                     ARC_SHARE * length * angle / turns[k]));
  }
  return M2D_OK;
}

m2d_status sizing_shorten_arcs(struct sizing *sizing, const m2d_mesh *mesh, double angle) {
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (edge_degree(mesh, e) > 1) TRY(shorten_arc(sizing, mesh, e, angle));
  return M2D_OK;
}

static double evenness(const struct cell_map *map) {
  const struct jacobian_range range = cell_jacobian_range(map);
  return range.greatest > 0 ? range.least / range.greatest : -1;
}

double cell_evenness(const m2d_mesh *mesh, int32_t cell) {
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  return evenness(&map);
}

// A tapered quadrilateral is uneven at any size, so only what the bends add counts.
static bool distorted(const m2d_mesh *mesh, int32_t cell) {
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  const double curved = evenness(&map);
  map.degree = 1;
  for (int32_t k = 0; k < 4; k++) map.bends[k] = NULL;
  return curved < LEAST_EVENNESS * fabs(evenness(&map));
}

m2d_status sizing_relieve_curved(struct sizing *sizing, const m2d_mesh *mesh) {
  for (int32_t e = 0; e < mesh->edge_count; e++)
    for (int32_t k = 0; k < 2 && edge_degree(mesh, e) > 1; k++) {
      const int32_t cell = mesh->edge_cells[e][k];
      if (cell < 0 || !distorted(mesh, cell)) continue;
      double middle[2];
      edge_point(mesh, e, 0.5, middle, NULL);
      TRY(sizing_add(sizing, mesh->xy[mesh->edge_vertices[e][0]], middle,
                     RELIEF * edge_length(mesh, e)));
    }
  return M2D_OK;
}

// The vertices of a triangle's least and greatest angle, and its height over the longest side.
struct triangle {
  bool thin;
  int32_t sharp, blunt;
  double height;
};

static struct triangle measure_triangle(const m2d_mesh *mesh, int32_t cell) {
  struct triangle triangle = {0};
  if (cell_shape(mesh, cell) != M2D_TRIANGLE) return triangle;
  const int32_t *v = mesh->cell_vertices[cell];
  double angles[3], a[2], b[2];
  for (int32_t k = 0; k < 3; k++) {
    vertex_offset(mesh, v[k], v[(k + 1) % 3], a);
    vertex_offset(mesh, v[k], v[(k + 2) % 3], b);
    angles[k] = angle_between(a, b);
    if (angles[k] < angles[triangle.sharp]) triangle.sharp = k;
    if (angles[k] > angles[triangle.blunt]) triangle.blunt = k;
  }
  triangle.thin = angles[triangle.sharp] < LEAST_ANGLE;
  triangle.height = fabs(a[0] * b[1] - a[1] * b[0]) /
                    edge_length(mesh, mesh->cell_edges[cell][(triangle.blunt + 1) % 3]);
  return triangle;
}

// No size cures a sharp corner. Excuses the row of thin triangles that begins at a cell's side.
static void excuse_wedge(const m2d_mesh *mesh, const bool *fixed, int32_t cell, int32_t side,
                         bool *excused) {
  while (!excused[cell]) {
    excused[cell] = true;
    const int32_t edge = mesh->cell_edges[cell][side], next = cell_neighbour(mesh, cell, side);
    if (fixed[edge] || next < 0 || !measure_triangle(mesh, next).thin) return;
    const int32_t entry = side_of_edge(mesh, next, edge);
    side = (entry + (fixed[mesh->cell_edges[next][(entry + 1) % 3]] ? 2 : 1)) % 3;
    cell = next;
  }
}

m2d_status sizing_widen_thin(struct sizing *sizing, const m2d_mesh *mesh, const bool *fixed) {
  SCRATCH(scratch, context_of(mesh));
  bool *excused = NULL;
  NEW(&scratch, excused, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    const struct triangle t = measure_triangle(mesh, c);
    const int32_t *edges = mesh->cell_edges[c];
    if (t.thin && fixed[edges[t.sharp]] && fixed[edges[(t.sharp + 2) % 3]])
      excuse_wedge(mesh, fixed, c, (t.sharp + 1) % 3, excused);
  }
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    const struct triangle t = measure_triangle(mesh, c);
    if (t.thin && !excused[c])
      TRY(sizing_add(sizing, mesh->xy[mesh->cell_vertices[c][t.blunt]], (const double[]){0, 0},
                     SIZE_PER_HEIGHT * t.height));
  }
  return M2D_OK;
}
