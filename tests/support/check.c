#include "check.h"

#include <stdlib.h>
#include <string.h>

m2d_context *ctx;
static int64_t allocations_before;
static uint64_t random_state;

int test_setup(void **state) {
  (void)state;
  // A single process starts sooner without Open MPI's daemon and network probes.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // processes would race for one folder
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self,vader", 0);
  random_seed(1);
  allocations_before = allocation_live_count();
  return m2d_context_create(&ctx);
}

int test_teardown(void **state) {
  (void)state;
  m2d_context_destroy(&ctx);
  const int64_t leaked = allocation_live_count() - allocations_before;
  if (leaked) print_error("%lld allocations were not freed\n", (long long)leaked);
  return leaked != 0;
}

void check_failed(const char *file, int line) {
  _fail(file, line);
  abort();
}

void check_status(m2d_status status, m2d_status expected, const char *words, const char *file,
                  int line) {
  const char *message = status == M2D_OK ? "" : m2d_context_message(NULL);
  if (status == expected && strstr(message, words)) return;
  print_error("expected %s \"%s\", got %s \"%s\"\n", m2d_status_name(expected), words,
              m2d_status_name(status), message);
  check_failed(file, line);
}

void check_within(double value, double expected, double tolerance, const char *file, int line) {
  if (fabs(value - expected) <= tolerance) return;
  print_error("%.15g differs from %.15g by %.3g, more than %.3g\n", value, expected,
              value - expected, tolerance);
  check_failed(file, line);
}

void random_seed(uint64_t seed) { random_state = seed; }

// SplitMix64.
double random_uniform(double low, double high) {
  uint64_t z = random_state += 0x9e3779b97f4a7c15U;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
  z = (z ^ z >> 27) * 0x94d049bb133111ebU;
  return low + (high - low) * (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

int32_t random_below(int32_t end) { return (int32_t)random_uniform(0, end); }
