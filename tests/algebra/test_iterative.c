#include "../support/polygons.h"
#include "algebra/packages.h"

#include <string.h>

static void current(double x, double y, double complex *v) {
  v[0] = 1 + y;
  v[1] = x * x + y;
}

// Returns the iterations, after comparing the solution with the direct one.
static double iterations(const char *name, int n, int order) {
  AUTO m2d_mesh *mesh = domain("lshape", n, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of(name, NULL, order);
  AUTO m2d_field *f = field_of(2, current), *iterated = NULL;
  AUTO m2d_result *result = NULL;
  double count[2];
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_DIRECT));
  AUTO m2d_field *direct = solution_of(problem, method, -1);
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  OK(m2d_solve_source(problem, method, -1, 0, &result));
  OK(m2d_result_get_field(result, 0, &iterated));
  OK(m2d_result_get_named_value(result, 0, "iterations", count));
  NEAR(error_of(iterated, direct, M2D_NORM_HCURL), 0, 1e-8);
  assert_null(m2d_context_next_warning(ctx));
  return count[0];
}

TEST(iterations_do_not_grow_with_the_mesh) {
  CLOSE(iterations("hodge", 24, 2), iterations("hodge", 8, 2), 0.3);
  if (!has_package(PACKAGE_HYPRE)) return; // edge elements are then factored
  CLOSE(iterations("nedelec", 32, 1), iterations("nedelec", 8, 1), 0.3);
  CLOSE(iterations("nedelec", 16, 3), iterations("nedelec", 4, 3), 0.3);
}

TEST(the_lowest_modes_match_the_direct_ones) {
  AUTO m2d_mesh *mesh = domain("frame", 2, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  for (int hodge = 0; hodge < 2; hodge++) {
    AUTO m2d_method *method = method_of(hodge ? "hodge" : "nedelec", NULL, 2);
    double values[2][3];
    for (m2d_solver solver = M2D_SOLVER_DIRECT; solver <= M2D_SOLVER_ITERATIVE; solver++) {
      OK(m2d_context_set_solver(ctx, solver));
      eigenvalues_of(problem, method, 3, values[solver]);
    }
    for (int k = 0; k < 3; k++) CLOSE(values[1][k], values[0][k], 1e-9);
  }
}

static int32_t count_probes(const char *stage, double fraction, void *probes) {
  (void)fraction;
  *(int *)probes += strcmp(stage, "checking for multiple eigenvalues") == 0;
  return 0;
}

// Only Krylov's method, which solves in each step, has to check for copies.
static void compare_modes(m2d_problem *problem, const m2d_method *method, int32_t count,
                          bool simple) {
  AUTO m2d_result *direct = NULL, *iterated = NULL;
  int probes = 0;
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_DIRECT));
  OK(m2d_solve_eigen(problem, method, count, &direct));
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  OK(m2d_context_set_progress(ctx, count_probes, &probes));
  OK(m2d_solve_eigen(problem, method, count, &iterated));
  OK(m2d_context_set_progress(ctx, NULL, NULL));
  assert_int_equal(probes, 0);
  for (int32_t k = 0; k < count; k++) {
    AUTO m2d_field *a = NULL, *b = NULL;
    double values[2][2];
    OK(m2d_result_get_eigenvalue(direct, k, values[0]));
    OK(m2d_result_get_eigenvalue(iterated, k, values[1]));
    CLOSE(values[1][0], values[0][0], 1e-10);
    OK(m2d_result_get_field(direct, k, &a));
    OK(m2d_result_get_field(iterated, k, &b));
    if (simple) NEAR(error_of(a, b, M2D_NORM_L2), 0, 1e-5);
  }
}

TEST(preconditioned_modes_match_with_any_walls_materials_cells_and_unit) {
  const m2d_shape shapes[] = {M2D_TRIANGLE, MIXED, M2D_QUADRILATERAL};
  for (int32_t order = 1; order <= 3; order++) {
    AUTO m2d_mesh *grid = domain("checkerboard", 10 / order, shapes[order - 1]);
    const struct motion motion = {
        .scale = pow(1e3, order - 2), .scramble = true, .warp = wobble, .degree = 2};
    AUTO m2d_mesh *mesh = moved(grid, motion);
    AUTO m2d_problem *problem = problem_on(mesh);
    OK(m2d_problem_set_material(problem, M2D_EPS, "diagonal", 12, 0));
    OK(m2d_problem_set_material(problem, M2D_MU, "diagonal", 0.5, 0));
    if (order != 2) OK(m2d_problem_set_wall(problem, "left", M2D_PMC));
    for (int hodge = 0; hodge < 2; hodge++) {
      AUTO m2d_method *method = method_of(hodge ? "hodge" : "nedelec", NULL, order + hodge);
      compare_modes(problem, method, 3, order == 1);
    }
  }
}

// On a square grid the modes of a square come in exact pairs.
TEST(preconditioned_modes_lack_no_copy) {
  AUTO m2d_mesh *mesh = domain("square", 30, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  compare_modes(problem, method, 2, false);
  compare_modes(problem, method, 21, false);
}

// The mesh parts the frame's double eigenvalue by 3e-7.
TEST(preconditioned_modes_of_close_eigenvalues_are_not_mixed) {
  AUTO m2d_mesh *mesh = domain("frame", 6, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  compare_modes(problem, method, 3, false);
}

// Between equal parts that do not touch, not even the preconditioner brings in another copy.
TEST(preconditioned_modes_of_equal_islands_lack_no_copy) {
  AUTO m2d_mesh *mesh = tiles("#.#.#.#.#.#.#|", 3);
  AUTO m2d_problem *problem = problem_on(mesh);
  for (int hodge = 0; hodge < 2; hodge++) {
    AUTO m2d_method *method = method_of(hodge ? "hodge" : "nedelec", NULL, 2);
    for (int32_t count = 6; count <= 16; count += 5) compare_modes(problem, method, count, false);
  }
}

TEST(an_indefinite_system_is_factored_with_a_warning) {
  AUTO m2d_mesh *mesh = domain("lshape", 12, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  AUTO m2d_field *solution = solution_of(problem, method, 2);
  assert_non_null(strstr(m2d_context_next_warning(ctx), "factored instead"));
}

RUN_TESTS(CASE(iterations_do_not_grow_with_the_mesh), CASE(the_lowest_modes_match_the_direct_ones),
          CASE(preconditioned_modes_match_with_any_walls_materials_cells_and_unit),
          CASE(preconditioned_modes_lack_no_copy),
          CASE(preconditioned_modes_of_close_eigenvalues_are_not_mixed),
          CASE(preconditioned_modes_of_equal_islands_lack_no_copy),
          CASE(an_indefinite_system_is_factored_with_a_warning))
