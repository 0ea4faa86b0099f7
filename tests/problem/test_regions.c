// Walls that have no name, regions as conductors, and sources per region.
#include "../support/fixtures.h"
#include "mesh/grade.h"

// The grid on (0,2) x (0,1), without curves, with a region of the cells in each box.
static m2d_mesh *slab(int32_t count, const char *const *names, const double (*boxes)[4]) {
  enum { NX = 8, NY = 4 };
  double xy[(NX + 1) * (NY + 1)][2];
  int32_t sizes[NX * NY], nodes[NX * NY][4], cells[NX * NY];
  for (int32_t v = 0; v < COUNT_OF(xy); v++) {
    const int32_t row = v / (NX + 1);
    xy[v][0] = 0.25 * (v % (NX + 1));
    xy[v][1] = 0.25 * row;
  }
  for (int32_t c = 0; c < NX * NY; c++) {
    sizes[c] = 4;
    for (int32_t k = 0; k < 4; k++)
      nodes[c][k] = c + c / NX + (k == 1 || k == 2) + k / 2 * (NX + 1);
  }
  m2d_mesh *mesh = NULL;
  OK(m2d_mesh_create(ctx, COUNT_OF(xy), xy[0], NX * NY, sizes, nodes[0], &mesh));
  for (int32_t r = 0; r < count; r++) {
    int32_t inside = 0;
    for (int32_t c = 0; c < NX * NY; c++) {
      const double *x = xy[nodes[c][0]], *b = boxes[r];
      if (x[0] >= b[0] && x[1] >= b[1] && x[0] < b[2] && x[1] < b[3]) cells[inside++] = c;
    }
    OK(m2d_mesh_add_region(mesh, r + 1, names[r], inside, cells));
  }
  return mesh;
}

static double lowest(m2d_problem *problem) {
  AUTO m2d_method *method = NULL;
  double value = 0;
  OK(m2d_method_create(ctx, "auto", &method));
  OK(m2d_method_set_tolerance(method, 1e-9));
  eigenvalues_of(problem, method, 1, &value);
  return value;
}

static int32_t edges_of(m2d_mesh *mesh, const char *curve) {
  int32_t count = -1;
  OK(m2d_mesh_find_group(mesh, 1, curve, &count, NULL));
  return count;
}

TEST(the_exterior_has_names_of_its_own) {
  static const char *const sides[] = {"left", "right", "bottom", "top"};
  AUTO m2d_mesh *mesh = slab(0, NULL, NULL), *fine = NULL;
  for (int32_t k = 0; k < 4; k++) {
    AUTO m2d_problem *problem = problem_on(mesh);
    const int32_t *edges = NULL;
    int32_t ends[2];
    double x[2];
    OK(m2d_mesh_find_group(mesh, 1, sides[k], NULL, &edges));
    OK(m2d_mesh_get_edge(mesh, edges[0], ends, NULL));
    OK(m2d_mesh_get_vertex(mesh, ends[1], x));
    assert_true(x[k / 2] == (k == 1 ? 2 : k == 3));
    OK(m2d_problem_set_wall(problem, sides[k], M2D_PMC));
    CLOSE(lowest(problem), pow(PI / (k < 2 ? 4 : 2), 2), 1e-9);
  }
  assert_int_equal(edges_of(mesh, "unnamed"), 24);
  OK(m2d_mesh_add_curve(mesh, 1, "top", 1, (int32_t[]){0, 1}));
  assert_int_equal(edges_of(mesh, "top"), 1);
  OK(m2d_mesh_refine(mesh, 1, &fine));
  assert_int_equal(edges_of(fine, "unnamed"), 46);
  assert_int_equal(edges_of(fine, "boundary"), 48);
  OK(m2d_mesh_add_region(fine, 1, "left", 1, (int32_t[]){0}));
  FAILS(m2d_mesh_find_group(fine, 1, "left", NULL, NULL), M2D_ERROR_NOT_FOUND, "no curve 'left'");
  AUTO m2d_mesh *named = domain("square", 2, M2D_TRIANGLE);
  FAILS(m2d_mesh_find_group(named, 1, "unnamed", NULL, NULL), M2D_ERROR_NOT_FOUND,
        "every exterior");
}

TEST(a_conductor_is_as_if_cut_out) {
  AUTO m2d_mesh *mesh = slab(3, (const char *[]){"block", "rest", "all"},
                             (const double[][4]){{1.5, 0, 2, 1}, {0, 0, 1.5, 1}, {0, 0, 2, 1}});
  AUTO m2d_mesh *fine = NULL;
  AUTO m2d_problem *problem = problem_on(mesh), *copy = NULL;
  OK(m2d_problem_set_conductor(problem, "block"));
  OK(m2d_problem_set_material(problem, M2D_EPS, "all", 4, 0));
  CLOSE(lowest(problem), pow(PI / 1.5, 2) / 4, 1e-9);
  for (int32_t k = 0; k < 3; k++) { // its surface is no part of the exterior
    OK(m2d_problem_set_wall(problem, NULL, M2D_PEC));
    OK(m2d_problem_set_wall(problem, (const char *[]){NULL, "boundary", "unnamed"}[k], M2D_PMC));
    CLOSE(lowest(problem), (pow(PI / 3, 2) + PI * PI) / 4, 1e-9);
  }
  OK(m2d_mesh_refine(mesh, 1, &fine));
  OK(m2d_problem_copy(problem, fine, &copy));
  CLOSE(lowest(copy), (pow(PI / 3, 2) + PI * PI) / 4, 1e-9);
  FAILS(m2d_problem_set_conductor(problem, "rest"), M2D_ERROR_ARGUMENT, "no cells");
  FAILS(m2d_problem_set_conductor(problem, "gold"), M2D_ERROR_NOT_FOUND, "gold");
}

// Three quarters of a square of side 1 are the L-shape at half its size.
TEST(every_method_sees_the_corner_of_a_conductor) {
  static const char *const methods[] = {"nedelec", "gauss", "hodge", "mixed-h1", "lagrange"};
  AUTO m2d_mesh *quads = slab(2, (const char *[]){"half", "quarter"},
                              (const double[][4]){{1, 0, 2, 1}, {0.5, 0, 1, 0.5}});
  AUTO m2d_mesh *mesh = NULL;
  OK(mesh_triangulate(quads, &mesh));
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_conductor(problem, "half"));
  OK(m2d_problem_set_conductor(problem, "quarter"));
  CLOSE(lowest(problem), 4 * lshape_modes[0], 1e-9);
  for (int32_t k = 0; k < COUNT_OF(methods); k++) {
    AUTO m2d_method *method = method_of(methods[k], NULL, 2);
    AUTO m2d_mesh *whole = domain("lshape", 2, M2D_TRIANGLE);
    AUTO m2d_problem *drawn = problem_on(whole);
    double values[2][2];
    eigenvalues_of(problem, method, 2, values[0]);
    eigenvalues_of(drawn, method, 2, values[1]);
    for (int32_t i = 0; i < 2; i++) CLOSE(values[0][i], 4 * values[1][i], 1e-8);
  }
}

// With f = (0, 1) for x < 1, -E'' + E = f between conductors at x = 0 and 2.
TEST(a_source_in_a_region_has_its_closed_form) {
  AUTO m2d_mesh *mesh = slab(1, (const char *[]){"coil"}, (const double[][4]){{0, 0, 1, 1}});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = NULL;
  AUTO m2d_method *method = NULL;
  double e[4];
  OK(m2d_method_create(ctx, "auto", &method));
  OK(m2d_field_create_constant(ctx, 2, (double[]){0, 0, 1, 0}, &f));
  OK(m2d_problem_set_source_in(problem, "coil", f));
  AUTO m2d_field *field = solution_of(problem, method, -1);
  OK(m2d_field_evaluate(field, M2D_VALUE, 1, (double[]){1.6, 0.3}, e));
  CLOSE(e[2], (cosh(1) - 1) * sinh(0.4) / sinh(2), 1e-5);
}

// A uniform charge in 0 < x < 1, between magnetic walls at the top and the bottom.
TEST(a_charge_in_a_region_has_its_closed_form) {
  AUTO m2d_mesh *mesh = slab(1, (const char *[]){"cloud"}, (const double[][4]){{0, 0, 1, 1}});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *g = NULL;
  double e[4];
  OK(m2d_field_create_constant(ctx, 1, (double[]){3, 0}, &g));
  OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
  OK(m2d_problem_set_wall(problem, "right", M2D_PEC));
  OK(m2d_problem_set_divergence_in(problem, "cloud", g));
  for (int32_t order = 2; order <= 6; order++) { // on squares, much that is zero comes out as noise
    AUTO m2d_method *method = method_of("nedelec", NULL, order);
    AUTO m2d_field *field = solution_of(problem, method, 0);
    OK(m2d_field_evaluate(field, M2D_VALUE, 1, (double[]){1.6, 0.3}, e));
    CLOSE(e[0], 3.0, 1e-10);
  }
}

RUN_TESTS(CASE(the_exterior_has_names_of_its_own), CASE(a_conductor_is_as_if_cut_out),
          CASE(every_method_sees_the_corner_of_a_conductor),
          CASE(a_source_in_a_region_has_its_closed_form),
          CASE(a_charge_in_a_region_has_its_closed_form))
