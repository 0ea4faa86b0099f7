#include "mesh/implied.h"

#include "mesh/geometry.h"

#include <string.h>

// How far an edge may stray from a side of the box, relative to the domain, and turn away from it.
static const double SIDE_DISTANCE = 1e-7, SIDE_SLOPE = 1e-4;

int32_t implied_number(const char *name) {
  static const char *const names[] = {"boundary", "unnamed", "left", "bottom", "right", "top"};
  for (int32_t k = 0; k < COUNT_OF(names); k++)
    if (!strcmp(name, names[k])) return CURVE_BOUNDARY - k;
  return 0;
}

const struct group *mesh_implied_curve(const m2d_mesh *mesh, int32_t number) {
  for (int32_t k = 0; k < mesh->implied_count; k++)
    if (mesh->implied[k].number == number) return &mesh->implied[k];
  return NULL;
}

static void forget_corners(m2d_mesh *mesh) {
  arena_free(arena_of(mesh), mesh->corner_flags);
  mesh->corner_flags = NULL;
}

m2d_status mesh_add_implied_curve(m2d_mesh *mesh, int32_t number, int32_t count,
                                  const int32_t *edges) {
  struct group curve = {.dimension = 1, .number = number, .name = "", .count = count};
  NEW(arena_of(mesh), curve.members, count);
  memcpy(curve.members, edges, (size_t)count * sizeof *edges);
  GROW(arena_of(mesh), mesh->implied, mesh->implied_count);
  mesh->implied[mesh->implied_count++] = curve;
  forget_corners(mesh);
  return M2D_OK;
}

// The members stay, since a caller may still hold them.
void mesh_forget_derived(m2d_mesh *mesh) {
  const struct group *unnamed = mesh_implied_curve(mesh, CURVE_UNNAMED);
  if (unnamed) mesh->implied[unnamed - mesh->implied] = mesh->implied[--mesh->implied_count];
  forget_corners(mesh);
}

static void unmark(const struct group *curve, bool *marked) {
  for (int32_t k = 0; k < curve->count; k++) marked[curve->members[k]] = false;
}

m2d_status mesh_mark_exterior(const m2d_mesh *mesh, struct arena *arena, bool **exterior) {
  NEW(arena, *exterior, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) (*exterior)[e] = on_boundary(mesh, e);
  for (int32_t k = 0; k < mesh->implied_count; k++)
    if (mesh->implied[k].number > 0) unmark(&mesh->implied[k], *exterior);
  return M2D_OK;
}

// `side` is an index of the box (xmin, ymin, xmax, ymax).
static bool lies_along(const m2d_mesh *mesh, int32_t edge, const struct extent *extent,
                       int32_t side) {
  const double start = mesh->xy[mesh->edge_vertices[edge][0]][side % 2];
  for (int32_t k = 0; k <= 2; k++) {
    double offset[2], tangent[2];
    edge_point(mesh, edge, k / 2.0, offset, tangent);
    if (fabs(start + offset[side % 2] - extent->box[side]) > SIDE_DISTANCE * extent->diameter ||
        fabs(tangent[side % 2]) > SIDE_SLOPE * fabs(tangent[1 - side % 2]))
      return false;
  }
  return true;
}

static void keep_side(const m2d_mesh *mesh, int32_t side, bool *marked) {
  struct extent extent;
  mesh_extent(mesh, &extent);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    marked[e] = marked[e] && lies_along(mesh, e, &extent, side);
}

m2d_status mesh_exterior_part(m2d_mesh *mesh, int32_t number, const struct group **curve) {
  *curve = mesh_implied_curve(mesh, number);
  if (*curve) return M2D_OK;
  SCRATCH(scratch, context_of(mesh));
  bool *marked = NULL;
  int32_t *edges = NULL, count = 0;
  TRY(mesh_mark_exterior(mesh, &scratch, &marked));
  for (int32_t g = 0; number == CURVE_UNNAMED && g < mesh->group_count; g++)
    if (mesh->groups[g].dimension == 1) unmark(&mesh->groups[g], marked);
  if (number <= CURVE_LEFT) keep_side(mesh, CURVE_LEFT - number, marked);
  NEW(&scratch, edges, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (marked[e]) edges[count++] = e;
  if (count > 0) TRY(mesh_add_implied_curve(mesh, number, count, edges));
  *curve = mesh_implied_curve(mesh, number);
  return M2D_OK;
}
