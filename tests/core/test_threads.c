// CI also runs this program under ThreadSanitizer.
#include "../support/fixtures.h"
#include "core/team.h"

#include <dirent.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

enum { THREADS = 3, MOST_VALUES = 12 };

static void lossy(double x, double y, double complex *v) {
  v[0] = 2 + sin(x + y) + 0.1 * I * (1 + x);
}

static void graded(double x, double y, double complex *v) { v[0] = 1 + exp(-x * x - 2 * y * y); }

static void current(double x, double y, double complex *v) {
  v[0] = cos(y) + I * x;
  v[1] = x * y;
}

static m2d_problem *problem_with(int32_t n, m2d_shape shape, formula eps) {
  AUTO m2d_mesh *mesh = domain("lshape", n, shape);
  AUTO m2d_field *material = eps ? field_of(1, eps) : NULL, *f = field_of(2, current);
  m2d_problem *problem = problem_on(mesh);
  if (material) OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, material));
  OK(m2d_problem_set_source(problem, f));
  return problem;
}

static void source_on_many_cells(double *values) {
  AUTO m2d_problem *problem = problem_with(48, M2D_TRIANGLE, lossy);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  AUTO m2d_field *field = solution_of(problem, method, 2);
  values[0] = norm_of(field, M2D_NORM_L2);
  values[1] = norm_of(field, M2D_NORM_CURL);
}

static void modes_of_every_kind(double *values) {
  AUTO m2d_problem *problem = problem_with(6, MIXED, NULL);
  const char *const names[] = {"nedelec", "gauss", "hodge", "nedelec"};
  for (int64_t k = 0; k < COUNT_OF(names); k++) {
    AUTO m2d_method *method = method_of(names[k], NULL, k == 1 ? 2 : 3);
    OK(m2d_context_set_solver(ctx, k == 3 ? M2D_SOLVER_ITERATIVE : M2D_SOLVER_DIRECT));
    eigenvalues_of(problem, method, 2, values + 2 * k);
  }
  OK(m2d_context_set_solver(ctx, M2D_SOLVER_DIRECT));
}

static void sweep_to_a_tolerance(double *values) {
  AUTO m2d_problem *problem = problem_with(3, M2D_TRIANGLE, graded);
  AUTO m2d_method *method = NULL;
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_method_create(ctx, "auto", &method));
  OK(m2d_method_set_tolerance(method, 1e-4));
  OK(m2d_sweep_create(problem, method, 2, &sweep));
  for (int64_t step = 0; step < 2; step++) {
    AUTO m2d_result *result = NULL;
    OK(m2d_sweep_step(sweep, 2 + 0.1 * (double)step, &result));
    OK(m2d_result_get_named_value(result, 1, "n_eff", values + 4 * step));
    OK(m2d_result_get_named_value(result, 1, "group_index", values + 4 * step + 2));
  }
}

static void estimates_and_coefficients(double *values) {
  AUTO m2d_problem *problem = problem_with(12, M2D_TRIANGLE, NULL);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  AUTO m2d_adapt *adapt = NULL;
  AUTO m2d_result *result = NULL;
  AUTO m2d_singularities *list = NULL;
  OK(m2d_adapt_create(ctx, &adapt));
  OK(m2d_adapt_set_stop(adapt, M2D_STOP_STEPS, 1));
  OK(m2d_adapt_solve_source(adapt, problem, method, -1, 0, &result));
  OK(m2d_estimate_error(problem, result, M2D_ETA_RESIDUAL, NULL, &values[0]));
  OK(m2d_singularities_extract(problem, result, &list));
  OK(m2d_singularities_get_coefficient(list, 0, 0, values + 1));
}

static void compare_counts(void (*compute)(double *values), double tolerance) {
  double one[MOST_VALUES] = {0}, several[MOST_VALUES] = {0};
  OK(m2d_context_set_threads(ctx, THREADS)); // first, so that they meet empty caches
  compute(several);
  OK(m2d_context_set_threads(ctx, 1));
  compute(one);
  assert_true(one[0] != 0);
  for (int k = 0; k < MOST_VALUES; k++) CLOSE(several[k], one[k], tolerance);
}

TEST(results_do_not_depend_on_the_count) {
  compare_counts(source_on_many_cells, 1e-11);
  compare_counts(modes_of_every_kind, 1e-11);
  compare_counts(sweep_to_a_tolerance, 1e-8);
  compare_counts(estimates_and_coefficients, 1e-10);
}

TEST(a_run_repeats_to_the_last_bit) {
  double values[2][MOST_VALUES] = {{0}};
  OK(m2d_context_set_threads(ctx, THREADS));
  for (int k = 0; k < 2; k++) source_on_many_cells(values[k]);
  NEAR(values[0][0], values[1][0], 0);
}

static uint64_t hash_of_file(int32_t threads, m2d_mesh *mesh, m2d_field *field) {
  uint64_t hash = 0;
  OK(m2d_context_set_threads(ctx, threads));
  OK(m2d_mesh_write_vtu(mesh, "threads.vtu", 1, (const char *[]){"E"}, &field));
  FILE *file = fopen("threads.vtu", "rb");
  assert_non_null(file);
  for (int byte = fgetc(file); byte != EOF; byte = fgetc(file)) hash = 31 * hash + (uint64_t)byte;
  assert_int_equal(fclose(file) + remove("threads.vtu"), 0);
  return hash;
}

// The field lives on another mesh, so that each thread locates and tabulates points.
TEST(a_file_does_not_depend_on_the_count) {
  AUTO m2d_mesh *mesh = domain("lshape", 20, MIXED);
  AUTO m2d_problem *problem = problem_with(3, M2D_TRIANGLE, lossy);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  AUTO m2d_field *field = solution_of(problem, method, 2);
  assert_true(hash_of_file(THREADS, mesh, field) == hash_of_file(1, mesh, field));
}

struct witness {
  pthread_t caller;
  _Atomic int32_t strangers, misnumbered;
  bool refuses; // on other threads than the caller's
};

static int32_t watch_threads(int32_t count, const double *xy, int32_t region, double *values,
                             void *user) {
  (void)xy, (void)region;
  struct witness *w = user;
  const bool stranger = !pthread_equal(pthread_self(), w->caller);
  w->strangers += stranger;
  w->misnumbered += stranger != (m2d_thread_number() > 0) || m2d_thread_number() >= THREADS;
  // Leaves work for the others, however late they start.
  while (!stranger && in_team() && w->strangers == 0) sched_yield();
  for (int64_t k = 0; k < count; k++) values[4 * k] = 1;
  return stranger && w->refuses ? 42 : 0;
}

static m2d_status solve_watched(struct witness *witness, int32_t n, int32_t order) {
  AUTO m2d_problem *problem = problem_with(n, M2D_TRIANGLE, NULL);
  AUTO m2d_method *method = method_of("nedelec", NULL, order);
  AUTO m2d_field *f = NULL;
  AUTO m2d_result *result = NULL;
  witness->caller = pthread_self();
  OK(m2d_field_create_callback(ctx, 2, watch_threads, witness, &f));
  OK(m2d_problem_set_source(problem, f));
  return m2d_solve_source(problem, method, -1, 0, &result);
}

static int count_threads(void) {
  int count = 0;
  DIR *folder = opendir("/proc/self/task");
  if (!folder) return 0;
  while (readdir(folder)) count++;
  closedir(folder);
  return count;
}

// The factor is large enough for CHOLMOD's loops in OpenMP, whose threads would stay.
TEST(no_thread_starts_unless_the_host_asks) {
  struct witness witness = {0};
  const int before = count_threads();
  OK(solve_watched(&witness, 32, 5));
  assert_int_equal(witness.strangers + witness.misnumbered, 0);
  assert_int_equal(count_threads(), before);
}

TEST(a_failure_on_another_thread_is_the_calls_own) {
  struct witness willing = {0}, refusing = {.refuses = true};
  OK(m2d_context_set_threads(ctx, THREADS));
  OK(solve_watched(&willing, 24, 1));
  assert_true(willing.strangers > 0 && willing.misnumbered == 0);
  FAILS(solve_watched(&refusing, 24, 1), M2D_ERROR_CALLBACK, "a callback returned 42");
}

static int32_t cancel_solve(const char *stage, double fraction, void *caller) {
  (void)fraction;
  return strcmp(stage, "solving") == 0 || !pthread_equal(pthread_self(), *(pthread_t *)caller) ? -1
                                                                                               : 0;
}

TEST(progress_is_told_on_the_calling_thread_alone) {
  struct witness witness = {0};
  pthread_t caller = pthread_self();
  OK(m2d_context_set_threads(ctx, THREADS));
  OK(m2d_context_set_progress(ctx, cancel_solve, &caller));
  FAILS(solve_watched(&witness, 24, 1), M2D_ERROR_CANCELLED, "cancelled while solving");
}

TEST(any_allocation_of_a_team_may_fail) {
  AUTO m2d_problem *problem = problem_with(10, M2D_TRIANGLE, NULL);
  AUTO m2d_method *method = method_of("nedelec", NULL, 2);
  OK(m2d_context_set_threads(ctx, THREADS));
  release(solution_of(problem, method, -1));
  const int64_t live = allocation_live_count();
  for (int64_t k = 0, left = -1; left < 0; k += 7) {
    m2d_result *result = NULL;
    allocation_fail_after(k);
    const m2d_status status = m2d_solve_source(problem, method, -1, 0, &result);
    left = allocation_fail_after(-1);
    m2d_result_destroy(&result);
    assert_int_equal(allocation_live_count(), live);
    if (left < 0) FAILS(status, M2D_ERROR_MEMORY, "out of memory");
  }
}

RUN_TESTS(CASE(no_thread_starts_unless_the_host_asks), CASE(results_do_not_depend_on_the_count),
          CASE(a_run_repeats_to_the_last_bit), CASE(a_file_does_not_depend_on_the_count),
          CASE(a_failure_on_another_thread_is_the_calls_own),
          CASE(progress_is_told_on_the_calling_thread_alone),
          CASE(any_allocation_of_a_team_may_fail))
