// The library in a host that has started SLEPc, goes on using it, and ends it.
#include "../support/fixtures.h"
#include <maxwell2d/petsc.h>
#include <stdlib.h>

TEST(slepc_outlives_the_context) {
  AUTO m2d_mesh *mesh = domain("lshape", 6, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  double value = 0;
  eigenvalues_of(problem, method, 1, &value);
  CLOSE(value, lshape_modes[0], 0.03);
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(slepc_outlives_the_context)};
  EPS own = NULL;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // processes would race for one folder
  if (SlepcInitializeNoArguments() || EPSCreate(PETSC_COMM_WORLD, &own)) return 1;
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  return EPSSetType(own, EPSPOWER) || EPSDestroy(&own) || SlepcFinalize() || failed;
}
