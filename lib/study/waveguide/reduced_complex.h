// What reduced.h does, for a guide that is lossy or open.
#pragma once

#include "study/waveguide/accuracy.h"

// Released like any handle. All calls are collective.
struct reduced_complex;

// Starts from the modes of `level`, the search's last.
m2d_status reduced_complex_create(const struct guide_search *search, const struct level *level,
                                  struct reduced_complex **reduced);

// Their continuations at k, in descending order; NULL if a new factorisation is needed.
m2d_status reduced_complex_solve(struct reduced_complex *reduced, double k,
                                 struct mode_list **modes);
