#include "singular/polar.h"

#include "field/data.h"
#include "mesh/corner.h"

#include <stdlib.h>
#include <string.h>

// A wall that turns by less is straight, or smooth, as it is for the constraints on nodal vectors.
static const double straight_turn = 1e-3, smooth_turn = 0.1;

// A material that changes within this share of the sector is taken to vary at the corner itself.
static const double thinnest_medium = 1e-4;

// Edges below this share of the largest cell are too short to show tangential data. A side that
// ends within a few such lengths of the corner is taken to carry data all the way.
static const double unresolved_share = 1e-6, few_lengths = 10;
static const double trace_noise = 1e-9; // a smaller tangential share of the data is rounding
enum { TRACE_DEGREE = 7 };              // of the rule whose points sample the data on an edge

static const char curved_side[] = "a side is curved",
                  driven_side[] = "a side carries tangential data",
                  varying_medium[] = "the material is anisotropic or not constant";

struct corner_search {
  const struct setting *setting;
  int32_t (*walls)[2]; // per vertex: the boundary edge that leaves it anticlockwise, and the other
  bool *driven;        // per edge: carries tangential data
  double unresolved;   // edges up to this length are too short to show such data
  int32_t *edge_mark, *cell_mark; // 1 + the vertex of the last corner that took it
  int32_t *queue;
  double *angles; // of the cells in the queue
};

static void link_walls(const m2d_mesh *mesh, int32_t (*walls)[2]) {
  memset(walls, -1, (size_t)mesh->vertex_count * sizeof *walls);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!on_boundary(mesh, e)) continue;
    const int32_t cell = mesh->edge_cells[e][0];
    const bool reversed = side_reversed(mesh, cell, side_of_edge(mesh, cell, e));
    walls[mesh->edge_vertices[e][reversed]][0] = walls[mesh->edge_vertices[e][!reversed]][1] = e;
  }
}

// The largest tangential component of the data on a wall; `size` grows to their largest value.
static m2d_status measure_trace(const struct plan *plan, m2d_field *data, int32_t edge,
                                double *trace, double *size) {
  const int32_t cell = plan->mesh->edge_cells[edge][0];
  struct sweep sweep;
  sample v[BATCH];
  TRY(sweep_side(&sweep, plan, cell, side_of_edge(plan->mesh, cell, edge)));
  while (sweep_next(&sweep)) {
    TRY(field_sample(data, M2D_VALUE, &sweep.at, v));
    for (int32_t q = 0; q < sweep.at.count; q++) {
      *trace =
          fmax(*trace, cabs(v[q][1] * sweep.at.normal[q][0] - v[q][0] * sweep.at.normal[q][1]));
      *size = fmax(*size, cabs(v[q][0]) + cabs(v[q][1]));
    }
  }
  return M2D_OK;
}

// Data may be given on a wall and yet be normal to it, like a singular field on its own sides.
// Edges that absolute coordinates hardly resolve cannot tell, and leave that to the next ones.
static m2d_status mark_driven(struct corner_search *search) {
  const struct setting *s = search->setting;
  if (field_is_zero(s->walls.tangential)) return M2D_OK;
  m2d_mesh *mesh = s->mesh;
  SCRATCH(scratch, context_of(s));
  struct plan plan;
  struct extent extent;
  double *traces = NULL, size = 0;
  mesh_extent(mesh, &extent);
  search->unresolved = unresolved_share * extent.largest_cell;
  NEW(&scratch, traces, mesh->edge_count);
  TRY(plan_init_fixed(&plan, mesh, TRACE_DEGREE, SPLIT_NONE));
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (s->walls.electric[e] && edge_length(mesh, e) > search->unresolved)
      TRY(measure_trace(&plan, s->walls.tangential, e, &traces[e], &size));
  for (int32_t e = 0; e < mesh->edge_count; e++) search->driven[e] = traces[e] > trace_noise * size;
  return M2D_OK;
}

static int32_t far_end(const m2d_mesh *mesh, int32_t edge, int32_t vertex) {
  return mesh->edge_vertices[edge][mesh->edge_vertices[edge][0] == vertex];
}

// Adds up the fan of cells from the wall that leaves the vertex.
static double fan_angle(const m2d_mesh *mesh, int32_t wall) {
  double angle = 0;
  for (int32_t edge = wall, cell = mesh->edge_cells[wall][0]; cell >= 0;) {
    const int32_t side = side_of_edge(mesh, cell, edge), shape = cell_shape(mesh, cell);
    angle += cell_angle(mesh, cell, side);
    edge = mesh->cell_edges[cell][(side + shape - 1) % shape];
    cell = cell_neighbour(mesh, cell, (side + shape - 1) % shape);
  }
  return angle;
}

// The exponents below 2, but for 1: the exponents 1 and 2 give polynomials, which are not singular.
static void list_exponents(bool unlike, double tolerance, struct corner *corner) {
  corner->term_count = 0;
  for (int32_t l = 1; l <= MAX_EXPONENTS; l++) {
    const double turn = (l - (unlike ? 0.5 : 0)) * PI;
    if (turn / 2 < corner->opening - tolerance && fabs(turn - corner->opening) >= tolerance)
      corner->exponents[corner->term_count++] = turn / corner->opening;
  }
}

// Marks side 0 or 1 as far as it stays straight and of one kind; `reach` receives its far end.
static void follow_side(const struct corner_search *search, int32_t vertex, int32_t side,
                        double reach[2]) {
  const m2d_mesh *mesh = search->setting->mesh;
  const enum wall_kind *kind = search->setting->walls.kind;
  const int32_t first = search->walls[vertex][side];
  double heading[2], step[2];
  vertex_offset(mesh, vertex, far_end(mesh, first, vertex), heading);
  int32_t at = vertex;
  for (int32_t e = first;; e = search->walls[at][side]) {
    vertex_offset(mesh, at, far_end(mesh, e, at), step);
    if (edge_degree(mesh, e) > 1 || search->driven[e] || kind[e] != kind[first] ||
        fabs(angle_between(heading, step)) >= straight_turn)
      break;
    search->edge_mark[e] = vertex + 1;
    at = far_end(mesh, e, at);
  }
  vertex_offset(mesh, vertex, at, reach);
}

// The far ends of the sides give the angles to more digits than the first edges do.
static void measure_sides(const struct corner_search *search, struct corner *corner) {
  double reach[2][2];
  for (int32_t side = 0; side < 2; side++) {
    follow_side(search, corner->vertex, side, reach[side]);
    corner->radius = fmin(corner->radius, hypot(reach[side][0], reach[side][1]));
  }
  if (corner->radius <= few_lengths * search->unresolved) {
    corner->obstacle = driven_side;
    return;
  }
  corner->direction = atan2(reach[0][1], reach[0][0]);
  corner->opening += remainder(angle_between(reach[0], reach[1]) - corner->opening, 2 * PI);
}

static m2d_status has_medium(const struct setting *s, const struct corner *corner, int32_t cell,
                             bool *same) {
  struct plain_medium medium = corner->medium;
  if (!medium_is_constant(&s->medium)) TRY(cell_medium(s, cell, &medium));
  *same = same_medium(&corner->medium, &medium);
  return M2D_OK;
}

// Spreads from the corner through the cells within the radius, which shrinks at every other wall,
// curved edge and change of material that is met. `*count` cells are left in the queue.
static m2d_status flood(const struct corner_search *search, struct corner *corner, int32_t *count) {
  const m2d_mesh *mesh = search->setting->mesh;
  const int32_t mark = corner->vertex + 1;
  const double thinnest = thinnest_medium * corner->radius;
  search->queue[0] = mesh->edge_cells[search->walls[corner->vertex][0]][0];
  search->angles[0] = angle_from_side(mesh, corner, search->queue[0]);
  search->cell_mark[search->queue[0]] = mark;
  TRY(cell_medium(search->setting, search->queue[0], &corner->medium));
  if (!corner->medium.plain) corner->obstacle = varying_medium;
  *count = 1;
  for (int32_t i = 0; i < *count && !corner->obstacle; i++)
    for (int32_t cell = search->queue[i], k = 0; k < cell_shape(mesh, cell); k++) {
      const int32_t edge = mesh->cell_edges[cell][k], next = cell_neighbour(mesh, cell, k);
      const bool curved = edge_degree(mesh, edge) > 1;
      if (!curved && (next < 0 ? search->edge_mark[edge] : search->cell_mark[next]) == mark)
        continue;
      const double distance = edge_distance(mesh, corner, edge);
      if (distance >= corner->radius) continue;
      bool open = next >= 0 && !curved;
      if (open) TRY(has_medium(search->setting, corner, next, &open));
      if (open) {
        search->cell_mark[next] = mark;
        search->queue[*count] = next;
        search->angles[(*count)++] = angle_across(mesh, corner, cell, k, search->angles[i]);
        continue;
      }
      corner->radius = distance;
      if (curved && distance <= 0) corner->obstacle = curved_side;
      if (!curved && next >= 0 && distance < thinnest) corner->obstacle = varying_medium;
    }
  return M2D_OK;
}

// The flood runs again within the final radius, since it may have strayed behind a wall.
static m2d_status find_sector(const struct corner_search *search, struct arena *arena,
                              struct corner *corner) {
  int32_t count = 0;
  for (double radius = 0; radius != corner->radius && !corner->obstacle;) {
    for (int32_t i = 0; i < count; i++) search->cell_mark[search->queue[i]] = 0;
    radius = corner->radius;
    TRY(flood(search, corner, &count));
  }
  if (corner->obstacle) return M2D_OK;
  NEW(arena, corner->cells, count);
  NEW(arena, corner->angles, count);
  memcpy(corner->cells, search->queue, (size_t)count * sizeof *corner->cells);
  memcpy(corner->angles, search->angles, (size_t)count * sizeof *corner->angles);
  corner->cell_count = count;
  return M2D_OK;
}

static m2d_status examine(const struct corner_search *search, int32_t vertex, double widest,
                          struct corners *corners) {
  const m2d_mesh *mesh = search->setting->mesh;
  const enum wall_kind *kind = search->setting->walls.kind;
  const int32_t *walls = search->walls[vertex];
  const bool curved = edge_degree(mesh, walls[0]) > 1 || edge_degree(mesh, walls[1]) > 1;
  const bool unlike = kind[walls[0]] != kind[walls[1]];
  struct corner corner = {.vertex = vertex,
                          .position = {mesh->xy[vertex][0], mesh->xy[vertex][1]},
                          .opening = fan_angle(mesh, walls[0]),
                          .radius = widest,
                          .phase = kind[walls[0]] == WALL_MAGNETIC ? PI / 2 : 0,
                          .obstacle = curved ? curved_side : NULL};
  list_exponents(unlike, curved ? smooth_turn : straight_turn, &corner);
  if (corner.term_count == 0) return M2D_OK;
  const double rough_opening = corner.opening;
  if (!corner.obstacle) measure_sides(search, &corner);
  for (int32_t l = 0; l < corner.term_count; l++)
    corner.exponents[l] *= rough_opening / corner.opening;
  TRY(find_sector(search, arena_of(corners), &corner));
  const int32_t index = corners->count + corners->skipped;
  GROW(arena_of(corners), corners->items, index);
  corners->items[index] = corner;
  ++*(corner.obstacle ? &corners->skipped : &corners->count);
  return M2D_OK;
}

static int compare(const void *first, const void *second) {
  const struct corner *a = first, *b = second;
  const double keys[] = {(a->obstacle != NULL) - (b->obstacle != NULL),
                         a->position[0] - b->position[0], a->position[1] - b->position[1],
                         a->direction - b->direction, a->vertex - b->vertex};
  for (int32_t k = 0; k < COUNT_OF(keys); k++)
    if (keys[k] != 0) return keys[k] < 0 ? -1 : 1;
  return 0;
}

static void number_terms(struct corners *corners) {
  qsort(corners->items, (size_t)corners->count + (size_t)corners->skipped, sizeof *corners->items,
        compare);
  for (int32_t k = 0; k < corners->count; k++) {
    corners->items[k].first_term = corners->term_count;
    corners->term_count += corners->items[k].term_count;
  }
}

static void finalize(void *self) { release(((struct corners *)self)->setting); }

m2d_status corners_find(const struct setting *setting, double widest, struct corners **out) {
  const m2d_mesh *mesh = setting->mesh;
  SCRATCH(scratch, context_of(setting));
  AUTO struct corners *corners = NULL;
  struct corner_search search = {.setting = setting};
  NEW_OBJECT(context_of(setting), corners, finalize);
  corners->setting = retain(setting);
  NEW(&scratch, search.walls, mesh->vertex_count);
  NEW(&scratch, search.driven, mesh->edge_count);
  NEW(&scratch, search.edge_mark, mesh->edge_count);
  NEW(&scratch, search.cell_mark, mesh->cell_count);
  NEW(&scratch, search.queue, mesh->cell_count);
  NEW(&scratch, search.angles, mesh->cell_count);
  link_walls(mesh, search.walls);
  TRY(mark_driven(&search));
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (search.walls[v][0] >= 0) TRY(examine(&search, v, widest, corners));
  if (corners->items) number_terms(corners);
  *out = retain(corners);
  return M2D_OK;
}

const struct corner *corner_of_term(const struct corners *corners, int32_t term) {
  const struct corner *corner = corners->items;
  while (term >= corner->first_term + corner->term_count) corner++;
  return corner;
}
