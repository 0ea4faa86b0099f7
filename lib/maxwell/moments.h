// Integrals of a mode against a medium. Against the change of a medium they give the change of the
// eigenvalue, to first order; against the layer's, they tell its own modes from the problem's.
#pragma once

#include "problem/stretch.h"
#include "space/function.h"
#include "system/disc.h"

enum material { OF_EPS, OF_EPS_Z, OF_MU, OF_MU_Z, MATERIALS };

// The field that each material acts on, or NULL.
struct mode_parts {
  const struct setting *setting;
  const m2d_space *space; // that they are made in
  m2d_field *fields[MATERIALS];
};

struct moments {
  double complex plain[MATERIALS];  // (material field, field), without conjugation
  double sizes[MATERIALS];          // the same with moduli
  double layer_square, layer_depth; // of |E|^2 in the absorbing layer, and of that times the depth
};

// Over the cells from `first` on. All calls are collective.
m2d_status mode_moments(const struct mode_parts *parts, const struct medium *medium, int32_t first,
                        struct moments *moments);

// For a mode whose z changes by the sum of factors[m] plain[m] with a medium: fills in its `pull`,
// and clears `kept` if it is one of the layer's.
m2d_status judge_by_layer(const struct mode_parts *parts, const double complex factors[MATERIALS],
                          struct complex_mode *mode);
