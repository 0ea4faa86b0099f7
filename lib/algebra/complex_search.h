// The eigenvalues of largest magnitude of a complex operator, a few at a time, on the real SLEPc.
#pragma once

#include "algebra/eigensolver.h"

// Released like any handle. All calls are collective.
struct complex_search;

// The problem's vectors hold the real and the imaginary part of each entry in turn, and its size
// and rank count both. Its `inner` is a product in which eigenvectors are orthogonal without
// conjugation. Of its hints, the accuracy and the impatience count.
m2d_status complex_search_create(const struct eigenproblem *problem,
                                 struct complex_search **search);

struct complex_pair {
  double complex value;
  double residual; // relative
  // Its product with itself is positive. The copies of a value are as nearly real as they can be.
  double complex *vector;
};

// All that has been found, in descending magnitude. It lasts until the search finds more.
struct complex_pairs {
  int32_t count;
  struct complex_pair *items;
  bool all;            // the operator has no other values
  double complex next; // 0, or about the largest value that is left, or its conjugate
  double stalled_at;   // not 0 if an impatient first run gave up: about the first value
};
const struct complex_pairs *complex_search_pairs(const struct complex_search *search);

// Finds about `more` further values, but goes no further than needed to pass below the `frontier`.
// It finds at least one, unless it is `following` the problem's own start.
m2d_status complex_search_extend(struct complex_search *search, int32_t more, double frontier,
                                 bool following);

// The same, but it soon gives up, and may have found none.
m2d_status complex_search_glance(struct complex_search *search, int32_t more);

// Tells whether every value of at least this magnitude has been found. A `brief` probe says no if
// it cannot tell soon.
m2d_status complex_search_probe(struct complex_search *search, double magnitude, bool brief,
                                bool *complete);
