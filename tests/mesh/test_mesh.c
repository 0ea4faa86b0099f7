#include "../support/check.h"
#include "mesh/corner.h"
#include "mesh/geometry.h"

static int64_t count(const m2d_mesh *mesh, m2d_mesh_count what) {
  int64_t n = 0;
  OK(m2d_mesh_get_count(mesh, what, &n));
  return n;
}

static double area(const m2d_mesh *mesh) {
  double value = 0;
  OK(m2d_mesh_get_extent(mesh, &value, NULL));
  return value;
}

TEST(domains_keep_their_topology_under_refinement) {
  const struct {
    const char *name;
    double area, perimeter;
    int holes;
  } domains[] = {{"square", 1, 4, 0},
                 {"lshape", 3, 8, 0},
                 {"slit", 4, 10, 0},
                 {"checkerboard", 4, 8, 0},
                 {"frame", 12, 24, 1}};
  for (int d = 0; d < COUNT_OF(domains); d++)
    for (m2d_shape shape = 3; shape <= 4; shape++) {
      AUTO m2d_mesh *coarse = NULL, *mesh = NULL;
      OK(m2d_mesh_create_domain(ctx, domains[d].name, 1, shape, &coarse));
      OK(m2d_mesh_refine(coarse, 2, &mesh));
      CLOSE(area(mesh), domains[d].area, 1e-14);
      assert_int_equal(count(mesh, M2D_COUNT_BOUNDARY_EDGES), 4 * domains[d].perimeter);
      assert_int_equal(count(mesh, M2D_COUNT_HOLES), domains[d].holes);
      assert_int_equal(mesh->vertex_count - mesh->edge_count + mesh->cell_count,
                       1 - domains[d].holes);
      for (int g = 0; g < mesh->group_count; g++)
        assert_int_equal(mesh->groups[g].count,
                         coarse->groups[g].count * (mesh->groups[g].dimension == 2 ? 16 : 4));
    }
}

// The unit square under the arc y = 1 + x (1 - x) (1 + x), as one clockwise cubic cell.
static m2d_mesh *cubic_cell(void) {
  const double t = 1.0 / 3, u = 2.0 / 3;
  const double xy[] = {
      0, 0, 0, 1, 1, 1, 1, 0, 0, t, 0, u, t, 1 + t * u * (1 + t), u, 1 + t * u * (1 + u),
      1, u, 1, t, u, 0, t, 0};
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, 12, xy, 1, (int32_t[]){12},
                     (int32_t[]){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, &mesh));
  return mesh;
}

TEST(refinement_keeps_curvature) {
  AUTO m2d_mesh *coarse = cubic_cell(), *mesh = NULL;
  CLOSE(area(coarse), 1.25, 1e-14);
  assert_int_equal(count(coarse, M2D_COUNT_CURVED_EDGES), 1);
  OK(m2d_mesh_refine(coarse, 3, &mesh));
  CLOSE(area(mesh), 1.25, 1e-13);
}

TEST(location_inverts_the_map) {
  AUTO m2d_mesh *coarse = cubic_cell(), *mesh = NULL;
  OK(m2d_mesh_refine(coarse, 2, &mesh));
  for (int trial = 0; trial < 500; trial++) {
    const double x[2] = {random_uniform(-0.1, 1.1), random_uniform(-0.1, 1.5)};
    const bool inside = x[0] > 0 && x[0] < 1 && x[1] > 0 && x[1] < 1 + x[0] * (1 - x[0] * x[0]);
    int32_t cell = 0;
    double xi[2], back[2];
    OK(m2d_mesh_locate(mesh, 1, x, &cell, xi));
    assert_int_equal(cell >= 0, inside);
    if (!inside) continue;
    OK(m2d_mesh_map(mesh, cell, 1, xi, back));
    NEAR(hypot(back[0] - x[0], back[1] - x[1]), 0, 1e-14);
  }
}

TEST(location_tells_the_lips_of_a_slit_apart) {
  AUTO m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create_domain(ctx, "slit", 2, M2D_QUADRILATERAL, &mesh));
  int32_t cells[2];
  OK(m2d_mesh_locate(mesh, 2, (double[]){0.7, 1e-13, 0.7, -1e-13}, cells, NULL));
  assert_true(mesh->xy[mesh->cell_vertices[cells[0]][0]][1] == 0);
  assert_true(mesh->xy[mesh->cell_vertices[cells[1]][0]][1] == -0.5);
}

TEST(a_cut_of_one_edge_is_a_hole) {
  AUTO m2d_mesh *mesh = NULL, *cut = NULL, *fine = NULL;
  OK(m2d_mesh_create_domain(ctx, "square", 3, M2D_TRIANGLE, &mesh));
  bool marked[64] = {false};
  marked[mesh_find_edge(mesh, 5, 6)] = true;
  OK(mesh_cut(mesh, marked, &cut));
  OK(m2d_mesh_refine(cut, 1, &fine));
  assert_int_equal(cut->vertex_count, mesh->vertex_count);
  assert_int_equal(count(cut, M2D_COUNT_HOLES), 1);
  assert_int_equal(count(fine, M2D_COUNT_BOUNDARY_EDGES), 28);
}

TEST(corners_are_found) {
  const struct {
    const char *name;
    int corners;
  } domains[] = {{"lshape", 6}, {"slit", 7}, {"checkerboard", 9}};
  for (int d = 0; d < COUNT_OF(domains); d++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(m2d_mesh_create_domain(ctx, domains[d].name, 3, M2D_TRIANGLE, &mesh));
    const uint8_t *flags = NULL;
    OK(mesh_corner_flags(mesh, &flags));
    int corners = 0;
    for (int v = 0; v < mesh->vertex_count; v++) corners += flags[v] != 0;
    assert_int_equal(corners, domains[d].corners);
  }
}

TEST(bad_cells_are_named) {
  const double xy[] = {0, 0, 1, 0, 0, 1, 0.2, 0.2, 2, 0, NAN, 0};
  const int32_t triangles[] = {3, 3};
  m2d_mesh *mesh = NULL;
  FAILS(m2d_mesh_create(ctx, 6, xy, 2, triangles, (int32_t[]){0, 1, 2, 1, 3, 2}, &mesh),
        M2D_ERROR_MESH, "inverted");
  FAILS(m2d_mesh_create(ctx, 6, xy, 1, (int32_t[]){4}, (int32_t[]){0, 1, 3, 2}, &mesh),
        M2D_ERROR_MESH, "convex");
  FAILS(m2d_mesh_create(ctx, 6, xy, 1, triangles, (int32_t[]){0, 1, 4}, &mesh), M2D_ERROR_MESH,
        "degenerate");
  FAILS(m2d_mesh_create(ctx, 6, xy, 1, triangles, (int32_t[]){0, 1, 5}, &mesh), M2D_ERROR_MESH,
        "finite");
  FAILS(m2d_mesh_create(ctx, 6, xy, 1, triangles, (int32_t[]){0, 1, 6}, &mesh), M2D_ERROR_ARGUMENT,
        "node 6");
  FAILS(m2d_mesh_create(ctx, 6, xy, 0, triangles, triangles, &mesh), M2D_ERROR_MESH, "no 2D cells");
  FAILS(m2d_mesh_create_domain(ctx, "square", 1 << 30, 3, &mesh), M2D_ERROR_LIMIT, "limit");
  FAILS(m2d_mesh_create_domain(ctx, "disk", 1, 3, &mesh), M2D_ERROR_NOT_FOUND, "lshape");
  assert_null(mesh);
}

RUN_TESTS(CASE(domains_keep_their_topology_under_refinement), CASE(refinement_keeps_curvature),
          CASE(location_inverts_the_map), CASE(location_tells_the_lips_of_a_slit_apart),
          CASE(a_cut_of_one_edge_is_a_hole), CASE(corners_are_found), CASE(bad_cells_are_named))
