#include "../support/check.h"
#include "algebra/dense.h"

#include <stdlib.h>

enum { TRIALS = 60, LARGEST = 45 };

// Exactly so long, so that the sanitizers see a kernel that reads or writes past the end.
static double *random_array(struct arena *arena, int64_t count) {
  double *array = arena_allocate(arena, count, sizeof *array);
  for (int64_t i = 0; i < count; i++) array[i] = random_uniform(-1, 1);
  return array;
}

static const struct simd_kernels *kernels_of(enum instructions set) {
  instructions_use(set);
  return simd(INT64_MAX);
}

// Runs one kernel on sizes and numbers from the seed, and hands out all that it may have changed.
typedef double *(*trial)(const struct simd_kernels *kernels, struct arena *arena, int64_t *count);

static void compare_with_plain(trial run) {
  for (enum instructions set = SSE2; set <= instructions_available(); set++)
    for (uint64_t seed = 1; seed <= TRIALS; seed++) {
      SCRATCH(scratch, ctx);
      int64_t count = 0;
      random_seed(seed);
      const double *plain = run(kernels_of(PLAIN_INSTRUCTIONS), &scratch, &count);
      random_seed(seed);
      const double *vector = run(kernels_of(set), &scratch, &count);
      for (int64_t i = 0; i < count; i++) NEAR(vector[i], plain[i], 1e-12 * (1 + fabs(plain[i])));
    }
}

static int64_t any_size(void) { return 1 + random_below(LARGEST); }

static double *try_product(const struct simd_kernels *kernels, struct arena *arena,
                           int64_t *count) {
  struct product p = {.scale = -0.7};
  p.rows = any_size(), p.columns = any_size(), p.depth = any_size();
  const bool transposed = random_below(2);
  p.a = random_array(arena, p.rows * p.depth);
  p.a_row = transposed ? 1 : p.depth;
  p.a_step = transposed ? p.rows : 1;
  p.b = random_array(arena, p.depth * p.columns);
  p.b_row = p.columns;
  p.c_row = p.columns + random_below(3);
  p.c = random_array(arena, *count = p.rows * p.c_row);
  const double first = p.c[0];
  double sum = 0;
  kernels->multiply_add(&p);
  for (int64_t k = 0; k < p.depth; k++) sum += p.a[k * p.a_step] * p.b[k * p.b_row];
  NEAR(p.c[0], first + p.scale * sum, 1e-13);
  return p.c;
}

static double *try_vectors(const struct simd_kernels *kernels, struct arena *arena,
                           int64_t *count) {
  const int64_t rows = any_size(), n = any_size();
  const double *a = random_array(arena, rows * n), *packed = random_array(arena, n * (n + 1) / 2);
  const double *x = random_array(arena, n);
  double *y = random_array(arena, *count = rows + n), expected[2] = {0, y[rows]};
  kernels->multiply_vector(rows, n, a, n, x, y);
  kernels->multiply_packed(n, packed, x, y + rows);
  for (int64_t j = 0; j < n; j++) {
    expected[0] += a[j] * x[j];
    expected[1] += packed[j * (j + 1) / 2] * x[j];
  }
  NEAR(y[0], expected[0], 1e-13);
  NEAR(y[rows], expected[1], 1e-13);
  return y;
}

static double *try_sums(const struct simd_kernels *kernels, struct arena *arena, int64_t *count) {
  const int64_t lanes = random_below(2) ? LANES : 1;
  const double *matrices[9];
  struct combination c = {.count = 1 + random_below(COUNT_OF(matrices)), .matrices = matrices};
  c.rows = any_size(), c.columns = any_size();
  c.stride = c.columns + random_below(2);
  for (int32_t k = 0; k < c.count; k++) matrices[k] = random_array(arena, c.rows * c.columns);
  c.factors = random_array(arena, c.count * lanes);
  c.target = random_array(arena, *count = c.rows * c.stride * lanes);
  struct row_sum sum = {
      .sign = -1, .width = c.columns, .stride = c.columns, .step = 2, .target = c.target};
  sum.count = any_size();
  sum.rows = random_array(arena, sum.count * sum.width * lanes);
  sum.factors = random_array(arena, 2 * sum.count * lanes);
  (lanes == 1 ? kernels->combine : kernels->combine_lanes)(&c);
  (lanes == 1 ? kernels->add_rows : kernels->add_rows_lanes)(&sum);
  return c.target;
}

// Symmetric and indefinite, with a diagonal that can carry the pivots.
static struct dense_batch random_batch(struct arena *arena, int32_t size, int32_t lanes) {
  const struct dense_batch a = {
      .size = size, .lanes = lanes, .values = random_array(arena, (int64_t)size * size * lanes)};
  for (int64_t i = 0; i < size; i++)
    for (int64_t l = 0; l < lanes; l++) {
      a.values[i * (size + 1) * lanes + l] += (i + l) % 3 ? size + 1 : -size - 1;
      for (int64_t j = 0; j < i; j++)
        a.values[(j * size + i) * lanes + l] = a.values[(i * size + j) * lanes + l];
    }
  return a;
}

// Only the lower triangle counts.
static double *try_elimination(const struct simd_kernels *kernels, struct arena *arena,
                               int64_t *count) {
  const int32_t lanes = random_below(2) ? LANES : 1;
  const struct dense_batch a = random_batch(arena, (int32_t)any_size(), lanes);
  const int64_t n = a.size, row = n * lanes;
  struct elimination e = {.a = a.values, .size = n, .kept = random_below(a.size)};
  e.pivots = arena_allocate(arena, *count = (n + 2) * row, sizeof(double));
  e.growth = e.pivots + row;
  e.work = random_array(arena, n * ELIMINATION_ROWS);
  (lanes == 1 ? kernels->eliminate : kernels->eliminate_lanes)(&e);
  for (int64_t i = 0; i < n; i++)
    memcpy(e.growth + (i + 1) * row, a.values + i * row,
           (size_t)((i + 1) * lanes) * sizeof(double));
  return e.pivots;
}

TEST(every_instruction_set_agrees_with_the_plain_kernels) {
  compare_with_plain(try_product);
  compare_with_plain(try_vectors);
  compare_with_plain(try_sums);
  compare_with_plain(try_elimination);
}

// Beside LU with row exchanges, lane by lane.
static void check_batch(struct arena *arena, struct dense_batch a, int32_t kept) {
  const int64_t n = a.size;
  double *condensed = random_array(arena, n * n * a.lanes), *single = random_array(arena, n * n);
  double *work = random_array(arena, dense_batch_workspace(a.size, a.lanes));
  assert_true(dense_condense_batch(a, a.lanes, kept, condensed, work));
  for (int64_t l = 0; l < a.lanes; l++) {
    for (int64_t k = 0; k < n * n; k++) single[k] = a.values[k * a.lanes + l];
    assert_true(dense_condense(single, a.size, kept, true, work));
    for (int64_t i = 0; i < n; i++)
      for (int64_t j = 0; j < MAX_OF(i + 1, kept); j++)
        NEAR(condensed[(i * n + j) * a.lanes + l], single[i * n + j],
             1e-11 * (1 + fabs(single[i * n + j])));
  }
}

TEST(a_batch_is_condensed_as_each_of_its_matrices_is) {
  for (enum instructions set = PLAIN_INSTRUCTIONS; set <= instructions_available(); set++)
    for (int32_t k = 0; k < TRIALS; k++) {
      SCRATCH(scratch, ctx);
      const struct dense_batch a =
          random_batch(&scratch, 2 + (int32_t)any_size(), k % 2 ? LANES : 1);
      const int32_t kept = random_below(a.size - 1);
      instructions_use(set);
      // A first pivot that is zero or noise needs an exchange of rows, in one lane alone.
      if (k % 3) a.values[(int64_t)kept * (a.size + 1) * a.lanes] = k % 3 == 1 ? 0 : 1e-17;
      check_batch(&scratch, a, kept);
    }
}

TEST(a_singular_matrix_in_a_batch_is_reported) {
  SCRATCH(scratch, ctx);
  const struct dense_batch a = random_batch(&scratch, 3, LANES);
  double *condensed = random_array(&scratch, 9 * (int64_t)LANES),
         *work = random_array(&scratch, dense_batch_workspace(3, LANES));
  for (int64_t k = 0; k < 9; k++) a.values[k * LANES + 5] = 1;
  assert_true(dense_condense_batch(a, 5, 1, condensed, work));
  assert_false(dense_condense_batch(a, 6, 1, condensed, work));
}

RUN_TESTS(CASE(every_instruction_set_agrees_with_the_plain_kernels),
          CASE(a_batch_is_condensed_as_each_of_its_matrices_is),
          CASE(a_singular_matrix_in_a_batch_is_reported))
