// The library in a host that has started nothing.
#include "../support/fixtures.h"
#include "../support/host.h"
#include "../support/mesh_files.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

static void on_signal(int number) { (void)number; }

static double lowest_mode(void) {
  AUTO m2d_mesh *mesh = domain("square", 4, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  double value = 0;
  eigenvalues_of(problem, method, 1, &value);
  return value;
}

TEST(starting_up_leaves_signals_and_environment_alone) {
  const int signals[] = {SIGINT, SIGSEGV, SIGFPE, SIGABRT, SIGBUS, SIGPIPE, SIGTERM};
  struct sigaction own = {.sa_handler = on_signal}, before[COUNT_OF(signals)], after;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // processes would race for one folder
  sigaction(SIGINT, &own, NULL);
  for (int k = 0; k < COUNT_OF(signals); k++) sigaction(signals[k], NULL, &before[k]);
  const uint64_t environment = environment_hash();
  OK(m2d_context_create(&ctx));
  CLOSE(lowest_mode(), PI * PI, 1e-5);
  m2d_context_destroy(&ctx);
  assert_true(environment_hash() == environment);
  for (int k = 0; k < COUNT_OF(signals); k++) {
    sigaction(signals[k], NULL, &after);
    assert_true(after.sa_handler == before[k].sa_handler);
  }
}

// PETSc takes some of the library's settings as text.
TEST(a_decimal_comma_locale_changes_no_solve) {
  AUTO m2d_mesh *mesh = domain("lshape", 6, M2D_TRIANGLE);
  double values[2][SOLVER_KINDS];
  use_every_solver(mesh, values[0]);
  comma_locale_begin();
  use_every_solver(mesh, values[1]);
  comma_locale_end();
  for (int k = 0; k < SOLVER_KINDS; k++) CLOSE(values[1][k], values[0][k], 1e-12);
}

static void *take_turns(void *value) {
  static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
  for (int round = 0; round < 3; round++) {
    pthread_mutex_lock(&turn);
    *(double *)value += lowest_mode() / 3;
    pthread_mutex_unlock(&turn);
  }
  return NULL;
}

TEST(any_thread_may_call_one_at_a_time) {
  pthread_t threads[3];
  double values[3] = {0, 0, 0};
  for (int k = 0; k < 3; k++)
    assert_int_equal(pthread_create(&threads[k], NULL, take_turns, &values[k]), 0);
  for (int k = 0; k < 3; k++) assert_int_equal(pthread_join(threads[k], NULL), 0);
  for (int k = 0; k < 3; k++) CLOSE(values[k], lowest_mode(), 1e-13);
}

TEST(handles_outlive_their_context) {
  AUTO m2d_mesh *mesh = domain("square", 1, M2D_TRIANGLE), *fine = NULL;
  m2d_context_destroy(&ctx);
  OK(m2d_mesh_refine(mesh, 1, &fine));
}

RUN_TESTS(cmocka_unit_test(starting_up_leaves_signals_and_environment_alone),
          FOLDER_CASE(a_decimal_comma_locale_changes_no_solve),
          CASE(any_thread_may_call_one_at_a_time), CASE(handles_outlive_their_context))
