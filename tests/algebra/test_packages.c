// The same answers whichever solvers PETSc has, or the user chooses. Runs on one rank and on two.
#include "../support/fixtures.h"
#include "../support/host.h"
#include "../support/options.h"
#include "algebra/packages.h"

#include <string.h>

static const char *const lacking[] = {
    "-m2d_without_suitesparse", "-m2d_without_mumps -m2d_without_hypre",
    "-m2d_without_suitesparse -m2d_without_mumps -m2d_without_hypre"};

static const char *const chosen[] = {
    "-m2d_pc_type lu",
    "-m2d_pc_type cholesky",
    "-m2d_pc_type lu -m2d_without_mumps",
    "-m2d_pc_factor_mat_solver_type petsc",
#if PetscDefined(HAVE_SUITESPARSE)
    "-m2d_pc_factor_mat_solver_type umfpack",
    "-m2d_pc_factor_mat_solver_type cholmod",
    "-m2d_pc_type lu -m2d_pc_factor_mat_solver_type klu",
#endif
#if PetscDefined(HAVE_SUPERLU)
    "-m2d_pc_factor_mat_solver_type superlu",
#endif
#if PetscDefined(HAVE_MUMPS)
    "-m2d_pc_factor_mat_solver_type mumps",
#endif
};

// The unit square's Dirichlet eigenvalues are 2, 5, 5, 8, 10, ... times pi^2.
static void check_counts(void) {
  AUTO m2d_mesh *mesh = domain("square", 4, M2D_TRIANGLE);
  AUTO m2d_space *space = NULL;
  AUTO m2d_form *a = NULL, *b = NULL;
  OK(m2d_space_create_constrained(mesh, M2D_LAGRANGE, 3, M2D_FIX_TRACE, NULL, &space));
  OK(m2d_form_create(1, &space, &a));
  OK(m2d_form_create(1, &space, &b));
  OK(m2d_form_add(a, M2D_CELLS, 1, NULL, 0, M2D_GRAD, 0, M2D_GRAD));
  OK(m2d_form_add(b, M2D_CELLS, 1, NULL, 0, M2D_VALUE, 0, M2D_VALUE));
  const int shifts[] = {1, 3, 6, 9}, below[] = {0, 1, 3, 4};
  for (int k = 0; k < COUNT_OF(shifts); k++) {
    int64_t count = -1;
    OK(m2d_form_count_below(a, b, shifts[k] * PI * PI, &count));
    assert_int_equal(count, below[k]);
  }
}

static void compare_under(const char *const *settings, int count) {
  AUTO m2d_mesh *mesh = domain("lshape", 8, M2D_TRIANGLE);
  double expected[SOLVER_KINDS], values[SOLVER_KINDS];
  use_every_solver(mesh, expected);
  for (int k = 0; k < count; k++) {
    options_set(settings[k]);
    use_every_solver(mesh, values);
    check_counts();
    for (int i = 0; i < SOLVER_KINDS; i++) CLOSE(values[i], expected[i], 1e-9);
    options_clear(settings[k]);
  }
}

TEST(any_package_may_be_missing) { compare_under(lacking, COUNT_OF(lacking)); }

TEST(any_factor_may_be_chosen) { compare_under(chosen, COUNT_OF(chosen)); }

// At omega = 0 the divergence is imposed by multipliers, whose diagonal is zero.
TEST(a_saddle_point_is_solved_without_exchanges_of_rows) {
  AUTO m2d_mesh *mesh = domain("lshape", 6, MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  AUTO m2d_field *current = NULL;
  OK(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 2, 0}, &current));
  OK(m2d_problem_set_source(problem, current));
  AUTO m2d_field *expected = solution_of(problem, method, 0);
  options_set(lacking[2]);
  AUTO m2d_field *solution = solution_of(problem, method, 0);
  options_clear(lacking[2]);
  NEAR(error_of(solution, expected, M2D_NORM_HCURL), 0, 1e-9);
}

TEST(without_hypre_edge_elements_are_factored_with_a_warning) {
  AUTO m2d_mesh *mesh = domain("lshape", 12, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  options_set("-m2d_without_hypre");
  AUTO m2d_field *solution = solution_of(problem, method, -1);
  options_clear("-m2d_without_hypre");
  assert_non_null(strstr(m2d_context_next_warning(ctx), "needs hypre"));
}

TEST(without_hypre_modes_are_still_iterated) {
  AUTO m2d_mesh *mesh = domain("lshape", 16, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  double direct[3], iterated[3];
  eigenvalues_of(problem, method, 3, direct);
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_ITERATIVE));
  options_set("-m2d_without_hypre");
  eigenvalues_of(problem, method, 3, iterated);
  options_clear("-m2d_without_hypre");
  assert_null(m2d_context_next_warning(ctx));
  for (int k = 0; k < 3; k++) CLOSE(iterated[k], direct[k], 1e-9);
}

RUN_TESTS(CASE(any_package_may_be_missing), CASE(any_factor_may_be_chosen),
          CASE(a_saddle_point_is_solved_without_exchanges_of_rows),
          CASE(without_hypre_edge_elements_are_factored_with_a_warning),
          CASE(without_hypre_modes_are_still_iterated))
