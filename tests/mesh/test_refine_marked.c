#include "../support/fixtures.h"
#include "mesh/corner.h"
#include "mesh/geometry.h"
#include "mesh/group.h"

static double smallest_angle(const m2d_mesh *mesh) {
  double least = PI;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) least = fmin(least, cell_angle(mesh, c, k));
  return least;
}

static double group_measure(const m2d_mesh *mesh, const struct group *group) {
  double sum = 0;
  for (int32_t k = 0; k < group->count; k++)
    sum += group->dimension == 2 ? cell_area(mesh, group->members[k])
                                 : edge_length(mesh, group->members[k]);
  return sum;
}

// A hanging vertex would leave edges with one cell inside the domain, and so lengthen the boundary.
static double boundary_length(const m2d_mesh *mesh) {
  double sum = 0;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    sum += on_boundary(mesh, e) ? edge_length(mesh, e) : 0;
  return sum;
}

static void check_same_domain(const m2d_mesh *mesh, const m2d_mesh *first) {
  double area = 0, first_area = 0;
  for (int32_t c = 0; c < mesh->cell_count; c++) assert_true(cell_area(mesh, c) > 0);
  OK(m2d_mesh_get_extent(mesh, &area, NULL));
  OK(m2d_mesh_get_extent(first, &first_area, NULL));
  CLOSE(area, first_area, 1e-12);
  CLOSE(boundary_length(mesh), boundary_length(first), 1e-12);
  assert_int_equal(mesh->vertex_count - mesh->edge_count + mesh->cell_count,
                   first->vertex_count - first->edge_count + first->cell_count);
  assert_int_equal(mesh->group_count, first->group_count);
  for (int32_t g = 0; g < mesh->group_count; g++) {
    assert_string_equal(mesh->groups[g].name, first->groups[g].name);
    CLOSE(group_measure(mesh, &mesh->groups[g]), group_measure(first, &first->groups[g]), 1e-12);
  }
}

// Marks a few cells anywhere, and often the smallest, which drives the refinement deep.
static void refine_at_random(m2d_mesh **mesh) {
  SCRATCH(scratch, ctx);
  AUTO m2d_mesh *coarse = *mesh;
  uint8_t *marked = arena_allocate(&scratch, coarse->cell_count, 1);
  int32_t *children = arena_allocate(&scratch, coarse->cell_count, sizeof *children), smallest = 0;
  for (int32_t k = random_below(8); k >= 0; k--) marked[random_below(coarse->cell_count)] = 1;
  for (int32_t c = 0; c < coarse->cell_count; c++)
    if (cell_area(coarse, c) < cell_area(coarse, smallest)) smallest = c;
  if (random_below(3) > 0) marked[smallest] = 1;
  OK(m2d_mesh_refine_marked(coarse, marked, mesh));
  for (int32_t c = 0; c < (*mesh)->cell_count; c++) children[(*mesh)->cell_parent[c]]++;
  for (int32_t c = 0; c < coarse->cell_count; c++) assert_true(!marked[c] || children[c] == 4);
}

TEST(random_markings_keep_the_mesh_sound) {
  const char *const names[] = {"lshape", "slit", "checkerboard", "frame"};
  const m2d_shape shapes[] = {M2D_TRIANGLE, M2D_QUADRILATERAL, MIXED};
  for (int32_t trial = 0; trial < 24; trial++) {
    const m2d_shape shape = shapes[trial % 3];
    AUTO m2d_mesh *grid = domain(names[trial % 4], 1 + trial / 12, shape);
    AUTO m2d_mesh *first = moved(grid, (struct motion){.scale = random_uniform(0.1, 9),
                                                       .angle = random_uniform(0, 6),
                                                       .scramble = true,
                                                       .warp = wobble});
    AUTO m2d_mesh *mesh = retain(first);
    // Triangles cut from a square have angles down to atan(1/3), a fifth of its own.
    const double bound = smallest_angle(first) / (shape == M2D_TRIANGLE ? 2 : 10);
    for (int32_t step = 0; step < 20; step++) {
      refine_at_random(&mesh);
      check_same_domain(mesh, first);
      assert_true(smallest_angle(mesh) >= bound * (1 - 1e-9));
    }
  }
}

TEST(right_isosceles_triangles_stay_so) {
  AUTO m2d_mesh *mesh = domain("lshape", 2, M2D_TRIANGLE);
  for (int32_t step = 0; step < 30; step++) refine_at_random(&mesh);
  CLOSE(smallest_angle(mesh), PI / 4, 1e-12);
}

TEST(refinement_goes_below_the_rounding_of_coordinates) {
  AUTO m2d_mesh *first = domain("square", 1, M2D_TRIANGLE), *mesh = retain(first);
  for (int32_t step = 0; step < 80; step++) {
    SCRATCH(scratch, ctx);
    AUTO m2d_mesh *coarse = mesh;
    uint8_t *marked = arena_allocate(&scratch, coarse->cell_count, 1);
    for (int32_t k = 0; k < 4 * coarse->cell_count; k++)
      marked[k / 4] |= coarse->cell_vertices[k / 4][k % 4] == first->vertex_count - 1;
    OK(m2d_mesh_refine_marked(coarse, marked, &mesh));
  }
  check_same_domain(mesh, first);
  CLOSE(smallest_angle(mesh), PI / 4, 1e-9);
}

static void cubic(double x, double y, double complex *v) { v[0] = x * x * y + I * fabs(x) * y; }

TEST(fields_move_to_the_refined_mesh_exactly) {
  AUTO m2d_mesh *mesh = domain("lshape", 2, M2D_TRIANGLE);
  AUTO m2d_field *given = field_of(1, cubic), *coarse = NULL, *fine = NULL;
  for (int32_t k = 0; k < 2; k++) {
    AUTO m2d_space *space = NULL;
    OK(m2d_space_create(mesh, M2D_LAGRANGE, 2, &space));
    OK(m2d_space_interpolate(space, k ? coarse : given, k ? &fine : &coarse));
    refine_at_random(&mesh);
  }
  NEAR(error_of(fine, coarse, M2D_NORM_H1), 0, 1e-12);
}

static void bulge(double x[2]) { x[1] += 0.2 * x[1] * x[0] * (1 - x[0]); }

TEST(curved_edges_stay_curved) {
  AUTO m2d_mesh *grid = domain("square", 2, MIXED);
  AUTO m2d_mesh *mesh = moved(grid, (struct motion){.warp = bulge, .degree = 2});
  double area = 0;
  for (int32_t step = 0; step < 8; step++) refine_at_random(&mesh);
  OK(m2d_mesh_get_extent(mesh, &area, NULL));
  CLOSE(area, 1 + 0.2 / 6, 1e-12);
}

RUN_TESTS(CASE(random_markings_keep_the_mesh_sound), CASE(right_isosceles_triangles_stay_so),
          CASE(refinement_goes_below_the_rounding_of_coordinates),
          CASE(fields_move_to_the_refined_mesh_exactly), CASE(curved_edges_stay_curved))
