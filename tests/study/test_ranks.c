#include "../support/fixtures.h"
#include "core/context.h"

static void modes(double *values) {
  for (int order = 1; order <= 3; order++, values += 6) {
    AUTO m2d_mesh *grid = domain("frame", 3, MIXED),
                  *mesh = moved(grid, (struct motion){.scramble = true, .warp = wobble});
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_method *method = method_of("nedelec", NULL, order);
    AUTO m2d_result *result = NULL;
    eigenvalues_of(problem, method, 4, values);
    OK(m2d_solve_eigen_near(problem, method, 1, 20, 0, &result));
    OK(m2d_result_get_eigenvalue(result, 0, values + 4));
    AUTO m2d_field *mode = NULL;
    OK(m2d_result_get_field(result, 0, &mode));
    values[5] = norm_of(mode, M2D_NORM_CURL);
  }
}

TEST(modes_do_not_depend_on_the_ranks) { same_on_one_rank(modes, 18, 1e-10); }

// Large enough for each rank to factor a copy of the matrix.
static void larger_modes(double *values) {
  AUTO m2d_mesh *mesh = domain("lshape", 25, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  eigenvalues_of(problem, method, 2, values);
}

TEST(nor_do_those_of_a_larger_mesh) { same_on_one_rank(larger_modes, 2, 1e-10); }

static void current(double x, double y, double complex *v) {
  v[0] = sin(y) + I;
  v[1] = x * x;
}

static void solutions(double *values) {
  const double complex frequencies[] = {-1, 0, 3, 3 + I};
  AUTO m2d_mesh *mesh = domain("frame", 2, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, current);
  OK(m2d_problem_set_source(problem, f));
  OK(m2d_problem_set_tangential(problem, "hole", f));
  for (int k = 0; k < 8; k++) {
    AUTO m2d_method *method = method_of("nedelec", NULL, k < 4 ? 1 : 3);
    AUTO m2d_field *solution = solution_of(problem, method, frequencies[k % 4]);
    values[k] = norm_of(solution, M2D_NORM_HCURL);
  }
}

TEST(solutions_do_not_depend_on_the_ranks) { same_on_one_rank(solutions, 8, 1e-10); }

static void iterated(double *values) {
  AUTO m2d_mesh *mesh = domain("lshape", 4, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *f = field_of(2, current);
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  OK(m2d_problem_set_source(problem, f));
  for (int order = 1; order <= 2; order++) {
    AUTO m2d_method *method = method_of("nedelec", NULL, order);
    AUTO m2d_field *solution = solution_of(problem, method, -1);
    values[order - 1] = norm_of(solution, M2D_NORM_HCURL);
  }
}

static void preconditioned_modes(double *values) {
  AUTO m2d_mesh *mesh = domain("lshape", 5, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  AUTO m2d_result *result = NULL;
  AUTO m2d_field *mode = NULL;
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  OK(m2d_solve_eigen(problem, method, 2, &result));
  OK(m2d_result_get_eigenvalue(result, 1, values));
  OK(m2d_result_get_field(result, 1, &mode));
  values[1] = norm_of(mode, M2D_NORM_HCURL);
}

TEST(multigrid_does_not_depend_on_the_ranks) {
  same_on_one_rank(iterated, 2, 1e-9);
  same_on_one_rank(preconditioned_modes, 2, 1e-7);
}

static void to_tolerance(double *values) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("auto", NULL, 0);
  OK(m2d_method_set_tolerance(method, 1e-4));
  eigenvalues_of(problem, method, 2, values);
}

TEST(a_tolerance_does_not_depend_on_the_ranks) { same_on_one_rank(to_tolerance, 2, 1e-10); }

static void one_cell(double *values) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_QUADRILATERAL);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 9);
  eigenvalues_of(problem, method, 2, values);
  OK(m2d_problem_set_wall(problem, "top", M2D_PMC));
  eigenvalues_of(problem, method, 2, values + 2);
}

TEST(ranks_may_outnumber_cells) { same_on_one_rank(one_cell, 4, 1e-10); }

static int calls_left;

static int32_t cancel_on_last_rank(const char *stage, double fraction, void *user) {
  (void)stage, (void)fraction, (void)user;
  return ctx->rank == ctx->size - 1 && calls_left-- == 0;
}

TEST(a_failure_on_one_rank_reaches_all) {
  AUTO m2d_mesh *mesh = domain("lshape", 3, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  m2d_result *result = NULL;
  OK(m2d_context_set_progress(ctx, cancel_on_last_rank, NULL));
  for (int calls = 0; calls < 24; calls += 1 + calls / 4) {
    calls_left = calls;
    FAILS(m2d_solve_eigen(problem, method, 3, &result), M2D_ERROR_CANCELLED, "cancelled while");
  }
  OK(m2d_context_set_progress(ctx, NULL, NULL));
  for (int k = 0;; k += 1 + k / 6) {
    if (ctx->rank == 1) allocation_fail_after(k);
    const m2d_status status = m2d_solve_eigen(problem, method, 3, &result);
    allocation_fail_after(-1);
    if (status == M2D_OK) break;
    FAILS(status, M2D_ERROR_MEMORY, "out of memory");
  }
  m2d_result_destroy(&result);
}

RUN_TESTS(CASE(modes_do_not_depend_on_the_ranks), CASE(nor_do_those_of_a_larger_mesh),
          CASE(solutions_do_not_depend_on_the_ranks), CASE(multigrid_does_not_depend_on_the_ranks),
          CASE(a_tolerance_does_not_depend_on_the_ranks), CASE(ranks_may_outnumber_cells),
          CASE(a_failure_on_one_rank_reaches_all))
