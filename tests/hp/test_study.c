// The tolerance on seeded problems with known answers, from 1e-2 to 1e-10. M2D_STUDY=FIRST:END
// chooses the seeds, and prints a line for each.
#include "study/trial.h"

#include <stdio.h>
#include <stdlib.h>

enum { QUICK_SEEDS = 36 };

// Eleven entries and nine tolerances, so that every entry meets every tolerance.
static void (*const families[])(struct trial *) = {
    try_rectangle, try_disk,   try_loaded_guide, try_source,  try_rectangle,   try_wedges,
    try_fibre,     try_source, try_rectangle,    try_duality, try_loaded_guide};

static struct trial try_seed(long seed, bool verbose) {
  random_seed((uint64_t)seed + 1);
  AUTO m2d_method *method = method_of("auto", NULL, 0);
  struct trial trial = {.tolerance = pow(10, -2.0 - (double)(seed % 9)), .method = method};
  OK(m2d_method_set_tolerance(method, trial.tolerance));
  families[seed % COUNT_OF(families)](&trial);
  const bool exceeds = !(trial.error <= trial.estimate);
  if (verbose || exceeds || trial.status != M2D_OK)
    printf("seed %ld: tolerance %.0e, error %.1e, estimate %.1e, ratio %.3f, %lld unknowns, %.2f "
           "s; %s%s %s\n",
           seed, trial.tolerance, trial.error, trial.estimate, trial.error / trial.estimate,
           (long long)trial.unknowns, trial.seconds, trial.description, exceeds ? "; EXCEEDS" : "",
           trial.status ? m2d_context_message(ctx) : "");
  (void)fflush(stdout);
  while (m2d_context_next_warning(ctx)) {
  }
  return trial;
}

TEST(no_estimate_is_exceeded_and_nearly_all_tolerances_are_reached) {
  char *range = getenv("M2D_STUDY");
  const long first = range ? strtol(range, &range, 10) : 0;
  const long end = range && *range ? strtol(range + 1, NULL, 10) : QUICK_SEEDS;
  long reached = 0, exceeded = 0;
  double worst = 0;
  for (long seed = first; seed < end; seed++) {
    const struct trial trial = try_seed(seed, range != NULL);
    if (trial.status != M2D_OK) continue;
    reached++;
    exceeded += !(trial.error <= trial.estimate && trial.estimate <= trial.tolerance);
    worst = fmax(worst, trial.error / trial.estimate);
  }
  printf("%ld of %ld reached their tolerance; the error was at most %.2f of the estimate\n",
         reached, end - first, worst);
  assert_int_equal(exceeded, 0);
  assert_true(100 * reached >= 97 * (end - first));
}

// A source problem beside a resonance, whose error is mostly rounding.
TEST(rounding_counts_over_the_distance_from_a_resonance) {
  const struct trial trial = try_seed(601, false);
  assert_int_equal(trial.status, M2D_OK);
  assert_true(trial.error <= trial.estimate);
}

RUN_TESTS(CASE(no_estimate_is_exceeded_and_nearly_all_tolerances_are_reached),
          CASE(rounding_counts_over_the_distance_from_a_resonance))
