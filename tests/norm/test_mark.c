#include "../support/fixtures.h"
#include "norm/recovery.h"

#include <stdlib.h>

static int descending(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x < y) - (x > y);
}

// Whole numbers, so that sums are exact and ties are many.
TEST(marking_agrees_with_sorting) {
  for (int32_t trial = 0; trial < 500; trial++) {
    double indicators[200], sorted[200], total = 0, sum = 0, held = 0;
    uint8_t marked[200];
    const int32_t count = 1 + random_below(200), range = 1 << random_below(12);
    const double theta = (1 + random_below(16)) / 16.0;
    int32_t needed = 0, taken = 0;
    for (int32_t c = 0; c < count; c++)
      total += sorted[c] = indicators[c] = pow(random_below(range), 2);
    qsort(sorted, (size_t)count, sizeof *sorted, descending);
    while (sum < theta * total) sum += sorted[needed++];
    OK(m2d_mark_cells(ctx, count, indicators, theta, marked));
    for (int32_t c = 0; c < count; c++) {
      taken += marked[c];
      held += marked[c] * indicators[c];
    }
    assert_int_equal(taken, needed);
    NEAR(held, sum, 0);
  }
}

TEST(ties_go_to_the_first_and_bad_indicators_are_refused) {
  uint8_t marked[4];
  OK(m2d_mark_cells(ctx, 4, (double[]){1, 1, 2, 1}, 0.6, marked));
  assert_memory_equal(marked, ((uint8_t[]){1, 0, 1, 0}), 4);
  FAILS(m2d_mark_cells(ctx, 2, (double[]){1, -1}, 0.5, marked), M2D_ERROR_ARGUMENT, "indicator 1");
  FAILS(m2d_mark_cells(ctx, 2, (double[]){NAN, 1}, 0.5, marked), M2D_ERROR_ARGUMENT, "indicator 0");
  FAILS(m2d_mark_cells(ctx, 2, (double[]){1, 1}, 0, marked), M2D_ERROR_ARGUMENT, "theta");
}

static void quadratic(double x, double y, double complex *v) {
  v[0] = x * (y + 2 * x) + I * y * y - x;
}

TEST(recovery_restores_quadratics) {
  AUTO m2d_mesh *grid = domain("lshape", 3, M2D_TRIANGLE);
  AUTO m2d_mesh *mesh = moved(grid, (struct motion){.angle = 1, .scramble = true, .warp = wobble});
  AUTO m2d_field *exact = field_of(1, quadratic), *linear = NULL, *excess = NULL, *recovered = NULL;
  AUTO m2d_space *space = NULL;
  OK(m2d_space_create(mesh, M2D_LAGRANGE, 1, &space));
  OK(m2d_space_interpolate(space, exact, &linear));
  OK(recover_difference(function_of(linear), &excess));
  OK(m2d_field_combine(linear, 1, 0, excess, 1, 0, &recovered));
  assert_true(error_of(linear, exact, M2D_NORM_L2) > 1e-2);
  NEAR(error_of(recovered, exact, M2D_NORM_L2), 0, 1e-11);
}

RUN_TESTS(CASE(marking_agrees_with_sorting),
          CASE(ties_go_to_the_first_and_bad_indicators_are_refused),
          CASE(recovery_restores_quadratics))
