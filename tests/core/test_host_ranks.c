// The library in a host that has started MPI, and gives it all ranks but the first.
#include "../support/fixtures.h"

#include <maxwell2d/petsc.h>

static MPI_Comm workers;

TEST(a_sub_communicator_needs_no_other_rank) {
  OK(m2d_context_create_on(workers, &ctx));
  AUTO m2d_mesh *mesh = domain("square", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  double value = 0;
  m2d_context_destroy(&ctx);
  eigenvalues_of(problem, method, 1, &value);
  CLOSE(value, PI * PI, 1e-5);
}

TEST(a_context_that_fails_on_one_rank_fails_on_all) {
  int rank = 0;
  MPI_Comm_rank(workers, &rank);
  for (int k = 0; k < 2; k++) {
    allocation_fail_after(rank == 0 ? k : -1);
    FAILS(m2d_context_create_on(workers, &ctx), M2D_ERROR_MEMORY, "out of memory");
    assert_null(ctx);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_sub_communicator_needs_no_other_rank),
      cmocka_unit_test(a_context_that_fails_on_one_rank_fails_on_all)};
  int rank = 0;
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank > 0, rank, &workers);
  const int failed = rank > 0 ? cmocka_run_group_tests(tests, NULL, NULL) : 0;
  MPI_Comm_free(&workers);
  return MPI_Finalize() || failed;
}
