// References for separable problems: -(p u')' + q u = lambda w u on an interval, by spectral
// elements. Nothing here comes from the library.
#ifndef M2D_TESTS_STURM_H
#define M2D_TESTS_STURM_H

#include <stdbool.h>
#include <stdint.h>

enum { MOST_BREAKS = 96 };

struct sturm {
  // p, q and w at x. They are smooth between the breaks, which ascend from end to end.
  void (*coefficients)(const void *user, double x, double values[3]);
  const void *user;
  int32_t count;
  double breaks[MOST_BREAKS];
  bool fixed[2];   // u = 0 at that end; else p u' = 0
  double floor;    // lies below all eigenvalues, by about their size
  double exponent; // if positive, u behaves like x^exponent at the first break, which is 0
};

// Adds a break in its place, unless it lies outside the ends or on another.
void sturm_add_break(struct sturm *problem, double x);

// Appends the eigenvalues below `ceiling` to `values`, which has room for `room`. Returns how many.
// `phase` bounds the phase of their eigenfunctions over the interval.
int32_t sturm_solve(const struct sturm *problem, double phase, double ceiling, int32_t room,
                    double *values);

#endif
