// The modes at wavelengths near a solved one, without a new factorisation.
#pragma once

#include "study/waveguide/accuracy.h"

// The projection may cause this share of the tolerance.
#define PROJECTION_SHARE 0.05
// With more modes, the projected problem costs more than it saves.
enum { MOST_PROJECTED_MODES = 8 };

// Released like any handle. All calls are collective.
struct reduced_guide;

// Starts from the wanted modes of `level`, the search's last, whose guide still has its factor.
// With `first`, they are the first modes, and must be shown to stay so.
m2d_status reduced_guide_create(const struct guide_search *search, const struct level *level,
                                bool first, struct reduced_guide **reduced);

// Their continuations at k, in descending order; NULL if a new factorisation is needed.
m2d_status reduced_guide_solve(struct reduced_guide *reduced, double k, struct mode_list **modes);
