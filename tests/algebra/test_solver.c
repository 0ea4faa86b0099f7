#include "../support/fixtures.h"
#include "algebra/dense.h"
#include "algebra/packages.h"
#include "algebra/random.h"
#include "algebra/solver.h"

#include <stdlib.h>
#include <string.h>

static int32_t count_factors(const char *stage, double fraction, void *user) {
  (void)fraction;
  *(int *)user += strcmp(stage, "factoring") == 0;
  return 0;
}

// Entry (i, j) of a symmetric band matrix whose diagonal is 4, -4, 4, ... after the two in `head`.
static double entry(const double head[2], int32_t i, int32_t j) {
  if (i != j) return abs(i - j) == 1 ? 1 : 0.3;
  return i < 2 ? head[i] : i % 2 ? -4 : 4;
}

static struct matrix *banded(int32_t n, const double head[2], bool upper) {
  struct matrix *m = NULL;
  OK(matrix_create(ctx, n, n, 5 * (int64_t)n, &m));
  m->upper = upper;
  for (int32_t i = 0, at = 0; i < n; m->start[++i] = at)
    for (int32_t j = upper ? i : MAX_OF(i - 2, 0); j < MIN_OF(i + 3, n); j++) {
      m->column[at] = j;
      m->value[at++] = entry(head, i, j);
    }
  return m;
}

// Solves for a known vector, and returns how many factorisations that took.
static int factors_to_solve(int32_t n, const double head[2]) {
  SCRATCH(scratch, ctx);
  const struct solver_options options = {.kind = MATRIX_SYMMETRIC, .ordered = true};
  AUTO struct matrix *m = banded(n, head, solver_takes_upper(&options));
  AUTO struct solver *solver = NULL;
  double *exact = arena_allocate(&scratch, 3 * (int64_t)n, sizeof *exact), *b = exact + n,
         *x = b + n;
  int factors = 0;
  fill_random(ctx, 1, n, exact);
  for (int32_t i = 0; i < n; i++)
    for (int32_t j = MAX_OF(i - 2, 0); j < MIN_OF(i + 3, n); j++)
      b[i] += entry(head, i, j) * exact[j];
  OK(m2d_context_set_progress(ctx, count_factors, &factors));
  OK(solver_create(m, &options, &solver));
  OK(solver_solve(solver, b, x));
  OK(m2d_context_set_progress(ctx, NULL, NULL));
  for (int32_t i = 0; i < n; i++) NEAR(x[i], exact[i], 1e-9);
  return factors;
}

TEST(an_indefinite_matrix_is_pivoted_only_when_it_must_be) {
  // Only with both packages is there a cheaper factor to try first.
  const int both = has_package(PACKAGE_SUITESPARSE) && has_package(PACKAGE_MUMPS);
  assert_int_equal(factors_to_solve(6000, (double[]){4, -4}), 1);
  assert_int_equal(factors_to_solve(6000, (double[]){1, 1}), 1 + both); // the second pivot is zero
  assert_int_equal(factors_to_solve(60000, (double[]){1, 1}), 1 + both);
  assert_int_equal(factors_to_solve(6000, (double[]){3e-19, 1}), 1 + both); // the first is noise
}

TEST(a_singular_matrix_that_was_promised_definite_is_reported) {
  const struct solver_options options = {.kind = MATRIX_DEFINITE};
  AUTO struct matrix *m = banded(2, (double[]){1, 1}, solver_takes_upper(&options));
  AUTO struct solver *solver = NULL;
  FAILS(solver_create(m, &options, &solver), M2D_ERROR_SINGULAR, "singular");
}

// If a x = b, then the condensed rows give the same b, and the eliminated ones the same x.
static void check_condensation(int32_t size, int32_t kept) {
  SCRATCH(scratch, ctx);
  const int64_t n = size;
  double *a = arena_allocate(&scratch, n * n + 2 * n + dense_workspace(size), sizeof *a);
  double *x = a + n * n, *b = x + n;
  fill_random(ctx, size, size * size + size, a);
  for (int64_t i = 0; i < n; i++) a[i * n + i] += a[i * n + i] < 0 ? -0.1 : 0.1;
  double *original = arena_allocate(&scratch, n * n, sizeof *a);
  memcpy(original, a, (size_t)(n * n) * sizeof *a);
  for (int64_t k = 0; k < n * n; k++) b[k / n] += a[k] * x[k % n];
  assert_true(dense_condense(a, size, kept, true, b + n));
  for (int64_t i = kept; i < n; i++) {
    double interior = 0;
    for (int64_t j = 0; j < n; j++) interior += a[i * n + j] * (j < kept ? -x[j] : b[j]);
    NEAR(interior, x[i], 1e-9);
  }
  for (int64_t i = 0; i < kept; i++) {
    double load = 0;
    for (int64_t j = 0; j < kept; j++) load += a[i * n + j] * x[j];
    for (int64_t j = kept; j < n; j++)
      for (int64_t k = kept; k < n; k++) load += original[i * n + j] * a[j * n + k] * b[k];
    NEAR(load, b[i], 1e-8);
  }
}

TEST(condensation_keeps_the_solution_at_every_size) {
  check_condensation(5, 4);
  check_condensation(15, 9);
  check_condensation(69, 39);
  check_condensation(130, 20);
  check_condensation(7, 0);
}

// [2 1 1; 1 2 -1; 1 -1 0], with rounding noise in place of the zero.
TEST(a_diagonal_entry_that_is_noise_scales_nothing) {
  AUTO struct matrix *m = banded(3, (double[]){2, 2}, true);
  double scale[3];
  memcpy(m->value, (double[]){2, 1, 1, 2, -1, 1e-30}, 6 * sizeof *m->value);
  OK(matrix_equilibrate(m, scale));
  for (int32_t k = 0; k < 5; k++) BETWEEN(fabs(m->value[k]), 0.5, 4);
}

RUN_TESTS(CASE(a_diagonal_entry_that_is_noise_scales_nothing),
          CASE(an_indefinite_matrix_is_pivoted_only_when_it_must_be),
          CASE(a_singular_matrix_that_was_promised_definite_is_reported),
          CASE(condensation_keeps_the_solution_at_every_size))
