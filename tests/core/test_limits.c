// A request beyond a limit is refused before anything large is allocated.
#include "../support/fixtures.h"

#define REFUSED(call, words, bytes)                                                                \
  do {                                                                                             \
    allocation_take_largest();                                                                     \
    FAILS(call, M2D_ERROR_LIMIT, words);                                                           \
    assert_true(allocation_take_largest() < (bytes));                                              \
  } while (0)

TEST(cells_and_refinement) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_QUADRILATERAL);
  m2d_mesh *none = NULL;
  const int32_t sizes[] = {3}, nodes[] = {0, 1, 2};
  REFUSED(m2d_mesh_create(ctx, 3, (double[6]){0}, M2D_MAX_CELLS + 1, sizes, nodes, &none),
          "200000000", 1e4);
  REFUSED(m2d_mesh_create_domain(ctx, "square", 10001, M2D_TRIANGLE, &none), "200000000", 1e4);
  REFUSED(m2d_mesh_create_domain(ctx, "frame", INT32_MAX, M2D_TRIANGLE, &none), "200000000", 1e4);
  REFUSED(m2d_mesh_refine(mesh, 14, &none), "200000000", 1e4);
  REFUSED(m2d_mesh_refine(mesh, INT32_MAX, &none), "200000000", 1e4);
}

TEST(order_and_modes) {
  AUTO m2d_mesh *mesh = domain("square", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, M2D_MAX_ORDER);
  m2d_result *result = NULL;
  m2d_space *space = NULL;
  REFUSED(m2d_method_set_order(method, M2D_MAX_ORDER + 1), "limit of 20", 1e4);
  REFUSED(m2d_space_create(mesh, M2D_LAGRANGE, M2D_MAX_ORDER + 1, &space), "limit of 20", 1e4);
  REFUSED(m2d_solve_eigen(problem, method, M2D_MAX_MODES + 1, &result), "limit of 2000", 1e4);
  REFUSED(m2d_solve_modes(problem, method, M2D_MAX_MODES + 1, 1, &result), "limit of 2000", 1e4);
}

// A quadrilateral of order 20 brings some 800 unknowns, and 3,000 entries after condensation.
TEST(indices_beyond_those_of_petsc) {
  AUTO m2d_mesh *mesh = domain("square", 1160, M2D_QUADRILATERAL);
  m2d_space *space = NULL;
  REFUSED(m2d_space_create(mesh, M2D_NEDELEC1, 20, &space), "entries would overflow", 1e7);
  REFUSED(m2d_space_create(mesh, M2D_DG1, 20, &space), "unknowns overflow", 1e7);
}

RUN_TESTS(CASE(cells_and_refinement), CASE(order_and_modes), CASE(indices_beyond_those_of_petsc))
