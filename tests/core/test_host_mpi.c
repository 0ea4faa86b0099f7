// The library in a host that has started MPI, but not PETSc.
#include "../support/fixtures.h"

#include <mpi.h>

// NOLINTNEXTLINE(readability-non-const-parameter): MPI's signature
static void on_error(MPI_Comm *comm, int *code, ...) { (void)comm, (void)code; }

static void assert_handler(MPI_Comm comm, MPI_Errhandler expected) {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(comm, &handler);
  assert_true(handler == expected);
  MPI_Errhandler_free(&handler);
}

TEST(the_error_handlers_of_the_host_stay) {
  MPI_Errhandler own = MPI_ERRHANDLER_NULL;
  MPI_Comm_create_errhandler(on_error, &own);
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, own);
  OK(m2d_context_create(&ctx));
  assert_handler(MPI_COMM_WORLD, own);
  assert_handler(MPI_COMM_SELF, MPI_ERRORS_ARE_FATAL);
  m2d_context_destroy(&ctx);
  MPI_Errhandler_free(&own);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_error_handlers_of_the_host_stay)};
  MPI_Init(NULL, NULL);
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  return MPI_Finalize() || failed;
}
