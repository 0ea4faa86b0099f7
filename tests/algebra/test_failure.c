// A factorisation that fails says why, and prints nothing. Runs on one rank and on two.
#include "../support/fixtures.h"
#include "../support/options.h"
#include "algebra/packages.h"
#include "algebra/solver.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

// Row 0 couples to all others, so the factor in this order is dense. Rank 0 has all rows.
static struct matrix *arrow(int32_t n, double corner, const struct solver_options *options) {
  struct matrix *m = NULL;
  const int32_t rows = ctx->rank == 0 ? n : 0;
  OK(matrix_create(ctx, rows, rows, 3 * (int64_t)n, &m));
  m->first_row = n - rows;
  m->upper = solver_takes_upper(options);
  for (int32_t i = 0, at = 0; i < rows; m->start[++i] = at)
    for (int32_t j = m->upper ? i : 0; j < (i == 0 ? n : i + 1); j += j < i ? i : 1) {
      m->column[at] = j;
      m->value[at++] = i == 0 && j == 0 ? corner : 1;
    }
  return m;
}

static m2d_status factor_arrow(int32_t n, double corner, enum matrix_kind kind) {
  const struct solver_options options = {.kind = kind, .ordered = true};
  AUTO struct matrix *m = arrow(n, corner, &options);
  AUTO struct solver *solver = NULL;
  return solver_create(m, &options, &solver);
}

static rlim_t mapped_bytes(void) {
  char line[128] = "";
  FILE *file = fopen("/proc/self/statm", "r");
  assert_true(file && fgets(line, sizeof line, file) && fclose(file) == 0);
  return strtoul(line, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE);
}

// Factors a definite arrow with little memory to spare, and checks that nothing is printed.
static m2d_status factor_cramped(int32_t n) {
  const rlim_t spare = 1 << 29;
  struct rlimit old;
  FILE *printed = tmpfile();
  const int saved[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
  getrlimit(RLIMIT_AS, &old);
  setrlimit(RLIMIT_AS, &(struct rlimit){mapped_bytes() + spare, old.rlim_max});
  (void)fflush(NULL);
  for (int k = 0; k < 2; k++) dup2(fileno(printed), STDOUT_FILENO + k);
  options_set("-m2d_without_mumps");
  const m2d_status status = factor_arrow(n, 2.0 * n, MATRIX_DEFINITE);
  options_clear("-m2d_without_mumps");
  (void)fflush(NULL);
  for (int k = 0; k < 2; k++) dup2(saved[k], STDOUT_FILENO + k), close(saved[k]);
  setrlimit(RLIMIT_AS, &old);
  char text[256] = "";
  rewind(printed);
  while (fgets(text, sizeof text, printed)) assert_non_null(strstr(text, "AddressSanitizer"));
  (void)fclose(printed);
  return status;
}

TEST(cholmod_runs_out_of_memory_and_of_indices) {
  if (!has_package(PACKAGE_SUITESPARSE)) skip();
  FAILS(factor_cramped(20000), M2D_ERROR_MEMORY, "does not fit in memory");
  FAILS(factor_cramped(70000), M2D_ERROR_LIMIT, "32-bit");
}

static m2d_status solve_under(const char *options) {
  AUTO m2d_mesh *mesh = domain("lshape", 12, M2D_TRIANGLE);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 4);
  AUTO m2d_result *result = NULL;
  options_set(options);
  const m2d_status status = m2d_solve_source(problem, method, 2.5, 0, &result);
  options_clear(options);
  return status;
}

TEST(mumps_out_of_memory_is_no_resonance) {
  if (!has_package(PACKAGE_MUMPS)) skip();
  FAILS(solve_under("-m2d_without_suitesparse -m2d_mat_mumps_icntl_23 1"), M2D_ERROR_MEMORY,
        "icntl_23 allows");
  FAILS(solve_under("-m2d_without_suitesparse -m2d_mat_mumps_icntl_14 -90"), M2D_ERROR_MEMORY,
        "workspace");
  OK(solve_under("-m2d_without_suitesparse"));
}

// The ranks' copies too must be factored at once, while the library's settings stand.
TEST(a_zero_pivot_shows_when_the_solver_is_created) {
  static const char *const settings[] = {"", "-m2d_without_mumps", "-m2d_without_suitesparse",
                                         "-m2d_without_mumps -m2d_without_suitesparse"};
  for (int k = 0; k < COUNT_OF(settings); k++) {
    options_set(settings[k]);
    FAILS(factor_arrow(2, 1, MATRIX_DEFINITE), M2D_ERROR_SINGULAR, "singular");
    options_clear(settings[k]);
  }
}

// CHOLMOD would choose supernodes for this dense factor, and stop at its negative pivots.
TEST(a_copy_of_the_matrix_is_factored_with_the_settings_of_the_library) {
  enum { N = 600 };
  const struct solver_options options = {.kind = MATRIX_QUASI_DEFINITE, .ordered = true};
  double b[N], x[N];
  options_set("-m2d_without_mumps");
  AUTO struct matrix *m = arrow(N, -1, &options);
  AUTO struct solver *solver = NULL;
  for (int i = 0; i < N; i++) b[i] = i == 0 ? N - 2 : 2;
  OK(solver_create(m, &options, &solver));
  OK(solver_solve(solver, b, x));
  options_clear("-m2d_without_mumps");
  for (int i = 0; i < m->rows; i++) NEAR(x[i], 1, 1e-10);
}

RUN_TESTS(CASE(cholmod_runs_out_of_memory_and_of_indices),
          CASE(mumps_out_of_memory_is_no_resonance),
          CASE(a_zero_pivot_shows_when_the_solver_is_created),
          CASE(a_copy_of_the_matrix_is_factored_with_the_settings_of_the_library))
