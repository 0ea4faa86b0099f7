// Overlaps, hanging nodes and slits in meshes from arrays.
#include "../support/mesh_files.h"
#include "mesh/check.h"

struct sketch {
  int32_t node_count, cell_count;
  double xy[24][2];
  int32_t sizes[8], nodes[32];
};

// Every verdict must be the same after a scaling, a rotation and a shift.
static void expect(const struct sketch *sketch, const char *error, const char *warning) {
  static const double moves[][3] = {{1, 0, 0}, {1e-9, 0.4, 0}, {1e6, 2, -3e6}, {1, 1, 1e5}};
  for (int k = 0; k < COUNT_OF(moves); k++) {
    const double c = moves[k][0] * cos(moves[k][1]), s = moves[k][0] * sin(moves[k][1]);
    double xy[24][2];
    for (int32_t n = 0; n < sketch->node_count; n++) {
      xy[n][0] = moves[k][2] + (c * sketch->xy[n][0] - s * sketch->xy[n][1]);
      xy[n][1] = moves[k][2] + (s * sketch->xy[n][0] + c * sketch->xy[n][1]);
    }
    AUTO m2d_mesh *mesh = NULL;
    FAILS(m2d_mesh_create(ctx, sketch->node_count, *xy, sketch->cell_count, sketch->sizes,
                          sketch->nodes, &mesh),
          error ? M2D_ERROR_MESH : M2D_OK, error ? error : "");
    WARNS(warning);
  }
}

// The unit square and another rectangle, with nodes of their own.
static void expect_pair(double x0, double y0, double x1, double y1, const char *error,
                        const char *warning) {
  expect(&(struct sketch){8,
                          2,
                          {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}},
                          {4, 4},
                          {0, 1, 2, 3, 4, 5, 6, 7}},
         error, warning);
}

TEST(overlaps_need_no_common_edge) {
  expect_pair(0, 0, 1, 1, "overlap", NULL);
  expect_pair(0.4, 0.4, 0.41, 0.41, "overlap", NULL);
  expect_pair(0.5, 0, 1.5, 1, "overlap", NULL);
  expect_pair(0.999, 0.999, 2, 2, "overlap", NULL);
  expect_pair(-5, 0.1, 3, 0.101, "overlap", NULL);
  expect_pair(1.001, 0, 2, 1, NULL, NULL);
  // A fan that goes on beyond a full turn.
  expect(&(struct sketch){6,
                          4,
                          {{0, 0}, {1, 0}, {-1, 1}, {-1, -1}, {2, -0.5}, {2, 0.5}},
                          {3, 3, 3, 3},
                          {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5}},
         "overlap", NULL);
}

TEST(unjoined_parts_are_reported) {
  expect_pair(1, 0, 2, 1, NULL, "separate parts");
  expect_pair(1, 0.3, 2, 0.6, "hanging node", NULL);
  expect_pair(1, 0, 2, 2, "hanging node", NULL);
}

// The square (-1,1)^2 as a fan about node 0, between a lip that ends at node 1 and one at node 6.
static struct sketch slit_fan(void) {
  return (struct sketch){7,
                         5,
                         {{0, 0}, {1, 0}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}, {1, 0}},
                         {3, 3, 3, 3, 3},
                         {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0, 5, 6}};
}

TEST(a_slit_differs_from_a_hanging_node_by_a_doubled_end) {
  struct sketch fan = slit_fan();
  expect(&fan, NULL, "make a slit");
  // Halve the lower lip alone.
  fan.xy[fan.node_count++][0] = 1.0 / 3;
  fan.sizes[fan.cell_count++] = 3;
  fan.nodes[14] = fan.nodes[15] = 7;
  fan.nodes[16] = 5;
  fan.nodes[17] = 6;
  expect(&fan, NULL, "taken as a slit");
  fan.nodes[17] = 1;
  expect(&fan, "hanging node", NULL);
  for (int side = -1; side <= 1; side += 2) { // as a file with six digits would have it
    fan.xy[7][1] = side * 1e-6;
    expect(&fan, "hanging node", NULL);
  }
  fan.xy[7][1] = -1e-2;
  expect(&fan, NULL, NULL); // a narrow hole
}

// Two cells, one above the other, whose facing sides are parabolas with these heights.
static void expect_arcs(double gap, double lower, double upper, const char *error,
                        const char *warning) {
  expect(&(struct sketch){12,
                          2,
                          {{0, 0},
                           {1, 0},
                           {0.5, -1},
                           {0.5, lower},
                           {0.75, -0.5},
                           {0.25, -0.5},
                           {0, gap},
                           {1, gap},
                           {0.5, 2},
                           {0.5, upper},
                           {0.75, 1 + gap / 2},
                           {0.25, 1 + gap / 2}},
                          {6, 6},
                          {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
         error, warning);
}

TEST(curved_sides_are_judged_by_their_true_shape) {
  expect_arcs(0, 0.2, 0.2, NULL, "coincident");
  expect_arcs(1e-4, 0.2, 0.2001, NULL, NULL);
  expect_arcs(0.1, 0.2, 0.21, NULL, NULL);
  expect_arcs(0.1, 0.2, 0.19, "overlap", NULL);
}

TEST(thin_cells_raise_no_alarm) {
  const double h = 1e-7;
  expect(&(struct sketch){6,
                          3,
                          {{0, 0}, {1, 0}, {2, 0}, {0, h}, {0.5, h}, {2, h}},
                          {3, 3, 4},
                          {0, 4, 3, 0, 1, 4, 1, 2, 5, 4}},
         NULL, NULL);
  expect(&(struct sketch){3, 1, {{0, 0}, {1, 0}, {0.5, h}}, {3}, {0, 1, 2}}, NULL, NULL);
}

TEST(built_in_domains_pass) {
  static const char *const names[] = {"square", "lshape", "checkerboard", "frame", "slit"};
  for (int k = 0; k < 2 * COUNT_OF(names); k++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(m2d_mesh_create_domain(ctx, names[k / 2], 7, 3 + k % 2, &mesh));
    OK(mesh_check_layout(mesh));
    WARNS(k / 2 == 4 ? "make a slit" : NULL);
  }
}

// Two triangles are apart exactly if the line of some side separates them.
static bool separated(double (*xy)[2]) {
  for (int k = 0; k < 6; k++) {
    const int first = k / 3 * 3;
    const double *a = xy[k], *b = xy[first + (k + 1) % 3], *own = xy[first + (k + 2) % 3];
    const double u[2] = {b[0] - a[0], b[1] - a[1]};
    const double inward = u[0] * (own[1] - a[1]) - u[1] * (own[0] - a[0]);
    int outside = 0;
    for (int i = 3 - first; i < 6 - first; i++)
      outside += inward * (u[0] * (xy[i][1] - a[1]) - u[1] * (xy[i][0] - a[0])) < 0;
    if (outside == 3) return true;
  }
  return false;
}

TEST(random_triangles_agree_with_the_separating_axis_test) {
  for (int trial = 0; trial < 2000; trial++) {
    double xy[6][2];
    for (int k = 0; k < 12; k++) xy[k / 2][k % 2] = random_uniform(0, 1);
    AUTO m2d_mesh *mesh = NULL;
    const m2d_status status =
        m2d_mesh_create(ctx, 6, *xy, 2, (int32_t[]){3, 3}, (int32_t[]){0, 1, 2, 3, 4, 5}, &mesh);
    assert_int_equal(status, separated(xy) ? M2D_OK : M2D_ERROR_MESH);
  }
}

RUN_TESTS(CASE(overlaps_need_no_common_edge), CASE(unjoined_parts_are_reported),
          CASE(a_slit_differs_from_a_hanging_node_by_a_doubled_end),
          CASE(curved_sides_are_judged_by_their_true_shape), CASE(thin_cells_raise_no_alarm),
          CASE(built_in_domains_pass), CASE(random_triangles_agree_with_the_separating_axis_test))
