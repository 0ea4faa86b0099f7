// Each round cuts the edges that lead from the surface into the skin, near the surface. A triangle
// then loses a strip along its side or a small triangle at its vertex, and a strip a thinner one.
#include "mesh/skin.h"

#include "mesh/bisect.h"
#include "mesh/geometry.h"
#include "mesh/grade.h"

// Where the depth changes by less than this factor, a field crosses without forming a new skin.
static const double least_step = 4;
// Layers of GRADING_RATIO reach 1e-12 of a cell in so many rounds.
enum { MOST_ROUNDS = 20 };

struct lining {
  const m2d_mesh *first, *mesh;
  const double *depths; // in the cells of the first
};

static double depth_in(const struct lining *l, int32_t cell) {
  return cell < 0 ? HUGE_VAL : l->depths[l->mesh == l->first ? cell : l->mesh->cell_parent[cell]];
}

// The thinner skin beside an edge.
static double depth_at(const struct lining *l, int32_t edge) {
  const int32_t *cells = l->mesh->edge_cells[edge];
  return fmin(depth_in(l, cells[0]), depth_in(l, cells[1]));
}

static bool is_surface(const struct lining *l, int32_t edge) {
  const int32_t *cells = l->mesh->edge_cells[edge];
  return fmax(depth_in(l, cells[0]), depth_in(l, cells[1])) > least_step * depth_at(l, edge);
}

// Where each edge that leads from the surface into a skin would be cut; 0 for the others.
static m2d_status list_crossings(const struct lining *l, double *places) {
  const m2d_mesh *mesh = l->mesh;
  SCRATCH(scratch, context_of(mesh));
  bool *on_surface = NULL;
  NEW(&scratch, on_surface, mesh->vertex_count);
  for (int32_t k = 0; k < 2 * mesh->edge_count; k++)
    on_surface[mesh->edge_vertices[k / 2][k % 2]] |= is_surface(l, k / 2);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *ends = mesh->edge_vertices[e];
    if (is_surface(l, e) || isinf(depth_at(l, e))) continue;
    if (on_surface[ends[0]])
      places[e] = on_surface[ends[1]] ? 0.5 : GRADING_RATIO;
    else if (on_surface[ends[1]])
      places[e] = 1 - GRADING_RATIO;
  }
  return M2D_OK;
}

// A strip that is cut at one end only would fall into slivers, so its other end is cut too.
static void spread_cuts(const m2d_mesh *mesh, const double *places, double *cuts) {
  for (bool spreading = true; spreading;) {
    spreading = false;
    for (int32_t c = 0; c < mesh->cell_count; c++)
      for (int32_t k = 0; cut_sides(mesh, c, cuts) != 0 && k < cell_shape(mesh, c); k++) {
        const int32_t e = mesh->cell_edges[c][k];
        spreading |= cuts[e] != places[e];
        cuts[e] = places[e];
      }
  }
}

// An edge with both ends on the surface is halved first, in a round of its own.
static m2d_status choose_cuts(const struct lining *l, double *cuts, int32_t *count, bool *halving) {
  const m2d_mesh *mesh = l->mesh;
  SCRATCH(scratch, context_of(mesh));
  double *places = NULL;
  NEW(&scratch, places, mesh->edge_count);
  TRY(list_crossings(l, places));
  for (int32_t e = 0; e < mesh->edge_count; e++)
    cuts[e] = edge_length(mesh, e) > depth_at(l, e) ? places[e] : 0;
  spread_cuts(mesh, places, cuts);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    *count += cuts[e] != 0;
    *halving |= cuts[e] == 0.5;
  }
  for (int32_t e = 0; *halving && e < mesh->edge_count; e++)
    if (cuts[e] != 0.5) cuts[e] = 0;
  return M2D_OK;
}

static struct pattern strip_off(const m2d_mesh *mesh, int32_t cell, const void *user) {
  static const struct pattern triangle = {.count = 2, .children = {{0, 4, 6, -1}, {4, 1, 2, 6}}};
  static const struct pattern quadrilateral = {.count = 2,
                                               .children = {{0, 4, 6, 3}, {4, 1, 2, 6}}};
  const m2d_shape shape = cell_shape(mesh, cell);
  const uint32_t sides = cut_sides(mesh, cell, user), first_and_third = 5;
  for (int32_t k = 0; k < shape; k++)
    if (sides_counted_from(sides, shape, k) == first_and_third)
      return pattern_turned(shape == M2D_TRIANGLE ? triangle : quadrilateral, shape, k);
  return join_cuts(mesh, cell, user);
}

m2d_status mesh_line_skins(m2d_mesh *mesh, const double *depths, m2d_mesh **lined) {
  AUTO m2d_mesh *current = retain(mesh);
  for (int32_t round = 0; round < MOST_ROUNDS; round++) {
    SCRATCH(scratch, context_of(mesh));
    const struct lining lining = {.first = mesh, .mesh = current, .depths = depths};
    double *cuts = NULL;
    int32_t count = 0;
    bool halving = false;
    NEW(&scratch, cuts, current->edge_count);
    TRY(choose_cuts(&lining, cuts, &count, &halving));
    if (count == 0) break;
    AUTO m2d_mesh *coarse = current;
    current = NULL;
    TRY(mesh_subdivide(coarse, cuts, halving ? join_cuts : strip_off, cuts, true, &current));
    mesh_skip_generation(current, coarse, mesh);
  }
  *lined = retain(current);
  return M2D_OK;
}
