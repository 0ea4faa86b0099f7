// What all unit tests share: a context, assertions, and seeded random numbers.
#ifndef M2D_TESTS_CHECK_H
#define M2D_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/object.h"
#include <maxwell2d.h>

// Fresh for every test.
extern m2d_context *ctx;

int test_setup(void **state);
// Fails if the test left an allocation of the library behind.
int test_teardown(void **state);

#define TEST(name) static void name(void **state __attribute__((unused)))
#define CASE(name) cmocka_unit_test_setup_teardown(name, test_setup, test_teardown)
#define RUN_TESTS(...)                                                                             \
  int main(void) {                                                                                 \
    const struct CMUnitTest tests[] = {__VA_ARGS__};                                               \
    return cmocka_run_group_tests(tests, NULL, NULL);                                              \
  }

void check_status(m2d_status status, m2d_status expected, const char *words, const char *file,
                  int line);
void check_within(double value, double expected, double tolerance, const char *file, int line);
_Noreturn void check_failed(const char *file, int line);

#define OK(call)                                                                                   \
  do {                                                                                             \
    const m2d_status ok_status = (call);                                                           \
    check_status(ok_status, M2D_OK, "", __FILE__, __LINE__);                                       \
    if (ok_status != M2D_OK) check_failed(__FILE__, __LINE__);                                     \
  } while (0)
// The call fails with this status, and its message holds these words.
#define FAILS(call, status, words) check_status(call, status, words, __FILE__, __LINE__)
#define NEAR(value, expected, tolerance)                                                           \
  check_within(value, expected, tolerance, __FILE__, __LINE__)
// Within a relative tolerance.
#define CLOSE(value, expected, tolerance)                                                          \
  NEAR(value, expected, (tolerance)*fabs((double)(expected)))
#define BETWEEN(value, low, high) NEAR(value, ((low) + (high)) / 2.0, ((high) - (low)) / 2.0)

// Every test starts from the same seed.
void random_seed(uint64_t seed);
double random_uniform(double low, double high);
int32_t random_below(int32_t end);

#endif
