// Meshes of polygons with holes.
#include "../support/mesh_files.h"
#include "core/polynomial.h"
#include "mesh/group.h"

#include <string.h>

// An L, clockwise, with a triangular hole.
static const int32_t loops[] = {6, 3};
static const double corners[9][2] = {{0, 0}, {0, -1},     {-1, -1},    {-1, 1},    {1, 1},
                                     {1, 0}, {-0.7, 0.3}, {-0.3, 0.3}, {-0.3, 0.6}};

static m2d_status simple_polygon(int32_t count, const double *xy, double size, m2d_mesh **mesh) {
  return m2d_mesh_create_polygon(ctx, 1, &count, xy, size, mesh);
}

static bool has_vertex(const m2d_mesh *mesh, const double x[2]) {
  for (int32_t v = 0; v < mesh->vertex_count; v++)
    if (mesh->xy[v][0] == x[0] && mesh->xy[v][1] == x[1]) return true;
  return false;
}

TEST(groups_and_sides_are_the_callers) {
  AUTO m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create_polygon(ctx, 2, loops, *corners, 0.1, &mesh));
  CLOSE(area_of(mesh), 3 - 0.06, 1e-14);
  assert_int_equal(group_size(mesh, 2, "domain"), mesh->cell_count);
  assert_int_equal(group_size(mesh, 1, "outer"), 80);
  assert_int_equal(group_size(mesh, 1, "hole1"), 4 + 3 + 5);
  const struct group *side = NULL;
  OK(mesh_find_group(mesh, 1, "side6", &side));
  assert_int_equal(side->count, 4);
  for (int32_t k = 0; k < 2 * side->count; k++)
    assert_true(mesh->xy[mesh->edge_vertices[side->members[k / 2]][k % 2]][1] == 0.3);
  WARNS(NULL);
}

TEST(similar_polygons_get_the_same_mesh) {
  static const double moves[][3] = {{1e-9, 0, 0}, {1e6, 0, 0}, {1, 0.7, 0}, {0.3, 2, 50}};
  for (int sized = 0; sized < 2; sized++) {
    AUTO m2d_mesh *first = NULL;
    OK(m2d_mesh_create_polygon(ctx, 2, loops, *corners, sized * 0.25, &first));
    for (int k = 0; k < COUNT_OF(moves); k++) {
      const double scale = moves[k][0], c = scale * cos(moves[k][1]), s = scale * sin(moves[k][1]);
      double xy[9][2];
      for (int v = 0; v < 9; v++) {
        xy[v][0] = moves[k][2] + c * corners[v][0] - s * corners[v][1];
        xy[v][1] = moves[k][2] + s * corners[v][0] + c * corners[v][1];
      }
      AUTO m2d_mesh *mesh = NULL;
      OK(m2d_mesh_create_polygon(ctx, 2, loops, *xy, sized * 0.25 * scale, &mesh));
      assert_int_equal(mesh->cell_count, first->cell_count);
      assert_memory_equal(mesh->cell_vertices, first->cell_vertices,
                          (size_t)mesh->cell_count * sizeof *mesh->cell_vertices);
      CLOSE(area_of(mesh), scale * scale * area_of(first), 1e-13);
      for (int v = 0; v < 9; v++) assert_true(has_vertex(mesh, xy[v]));
    }
  }
}

TEST(coarse_meshes_have_good_angles) {
  const double e = 1e-5;
  AUTO m2d_mesh *closed = NULL, *chamfer = NULL, *gap = NULL, *wedge = NULL, *strip = NULL;
  OK(simple_polygon(5, (double[]){0, 0, 1, 0, 1, 1, 0, 1, 0, 0}, 0, &closed));
  assert_true(closed->cell_count < 40 && least_angle(closed) > 30);
  OK(simple_polygon(5, (double[]){0, 0, 1, 0, 1, 1 - e, 1 - e, 1, 0, 1}, 0, &chamfer));
  assert_true(chamfer->cell_count < 400 && least_angle(chamfer) >= 20);
  OK(m2d_mesh_create_polygon(ctx, 2, (int32_t[]){4, 3},
                             (double[]){0, 0, 1, 0, 1, 1, 0, 1, 0.2, 0.005, 0.8, 0.005, 0.5, 0.5},
                             0, &gap));
  assert_true(gap->cell_count < 600 && least_angle(gap) >= 20);
  OK(simple_polygon(3, (double[]){0, 0, 1, 0, 1, 0.05}, 0, &wedge));
  assert_true(wedge->cell_count < 40);
  WARNS(NULL);
  OK(simple_polygon(4, (double[]){0, 0, 1, 0, 1, e, 0, e}, 0, &strip));
  CLOSE(area_of(strip), e, 1e-12);
  WARNS("narrow gaps");
}

TEST(random_stars_keep_their_area) {
  for (int trial = 0; trial < 20; trial++) {
    const int32_t n = 4 + random_below(20);
    double xy[24][2], area = 0;
    for (int32_t k = 0; k < n; k++) {
      const double angle = 2 * PI * (k + random_uniform(0, 0.9)) / n, r = random_uniform(0.05, 1);
      xy[k][0] = r * cos(angle);
      xy[k][1] = r * sin(angle);
    }
    for (int32_t k = 0; k < n; k++)
      area += (xy[k][0] * xy[(k + 1) % n][1] - xy[k][1] * xy[(k + 1) % n][0]) / 2;
    AUTO m2d_mesh *mesh = NULL;
    OK(simple_polygon(n, *xy, 0, &mesh));
    CLOSE(area_of(mesh), area, 1e-13);
    assert_true(mesh->cell_count < 50 * n);
    WARNS(NULL);
  }
}

TEST(large_meshes_have_the_size_asked_for) {
  AUTO m2d_mesh *mesh = NULL;
  OK(simple_polygon(4, (double[]){0, 0, 1, 0, 1, 1, 0, 1}, 1.0 / 150, &mesh));
  assert_int_equal(group_size(mesh, 1, "side0"), 150);
  CLOSE(mesh->cell_count, 150 * 150 * 4 / sqrt(3), 0.1);
}

TEST(bad_polygons_are_refused) {
  m2d_mesh *mesh = NULL;
  const double square[] = {0, 0, 1, 0, 1, 1, 0, 1};
  FAILS(simple_polygon(4, (double[]){0, 0, 1, 1, 1, 0, 0, 1}, 0, &mesh), M2D_ERROR_MESH,
        "0 and 2 cross");
  FAILS(simple_polygon(3, (double[]){0, 0, 1, 0, 2, 0}, 0, &mesh), M2D_ERROR_MESH, "cross");
  FAILS(simple_polygon(3, (double[]){0, 0, 1, 0, 1, 0}, 0, &mesh), M2D_ERROR_MESH, "degenerate");
  FAILS(simple_polygon(3, (double[]){0, 0, 1, 0, 1, NAN}, 0, &mesh), M2D_ERROR_ARGUMENT, "finite");
  FAILS(simple_polygon(2, square, 0, &mesh), M2D_ERROR_ARGUMENT, "3 at least");
  FAILS(simple_polygon(INT32_MAX, square, 0, &mesh), M2D_ERROR_LIMIT, "limit");
  FAILS(simple_polygon(4, square, -1, &mesh), M2D_ERROR_ARGUMENT, "size");
  FAILS(simple_polygon(4, square, 1e-300, &mesh), M2D_ERROR_LIMIT, "cells");
  static const struct {
    double xy[6];
    const char *words;
  } holes[] = {{{0.3, -0.3, 0.6, -0.3, 0.6, -0.6}, "hole 2 lies outside"},
               {{-0.4, 0.35, -0.35, 0.35, -0.35, 0.4}, "inside hole 1"},
               {{0, 0, 0.3, 0.3, 0, 0.3}, "cross"}};
  for (int k = 0; k < COUNT_OF(holes); k++) {
    double xy[24];
    memcpy(xy, corners, sizeof corners);
    memcpy(xy + 18, holes[k].xy, sizeof holes[k].xy);
    FAILS(m2d_mesh_create_polygon(ctx, 3, (int32_t[]){6, 3, 3}, xy, 0, &mesh), M2D_ERROR_MESH,
          holes[k].words);
  }
}

RUN_TESTS(GMSH_CASE(groups_and_sides_are_the_callers),
          GMSH_CASE(similar_polygons_get_the_same_mesh), GMSH_CASE(coarse_meshes_have_good_angles),
          GMSH_CASE(random_stars_keep_their_area), GMSH_CASE(large_meshes_have_the_size_asked_for),
          GMSH_CASE(bad_polygons_are_refused))
