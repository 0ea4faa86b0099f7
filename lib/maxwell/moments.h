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
  bool scalar; // the field that mu_z acts on is the unknown, and alone meets the walls
};

// NULL, or the sheet of a medium that belongs to a material, and what it acts on.
static inline m2d_field *sheet_of(const struct mode_parts *parts, const struct medium *medium,
                                  enum material m) {
  if (parts->scalar) return m == OF_MU_Z ? medium->wall_mu_z : NULL;
  return m == OF_EPS ? medium->wall_eps : m == OF_EPS_Z ? medium->wall_eps_z : NULL;
}
static inline m2d_operator trace_of(enum material m) {
  return m == OF_EPS ? M2D_TANGENTIAL : M2D_VALUE;
}

struct moments {
  double complex plain[MATERIALS];  // (material field, field), without conjugation
  double sizes[MATERIALS];          // the same with moduli
  double layer_square, layer_depth; // of |E|^2 in the absorbing layer, and of that times the depth
};

// Over the cells from `first` on, with their walls; or over all walls alone. A material that is
// plainly zero costs nothing. All calls are collective.
m2d_status mode_moments(const struct mode_parts *parts, const struct medium *medium, int32_t first,
                        struct moments *moments);
m2d_status wall_moments(const struct mode_parts *parts, const struct medium *medium,
                        struct moments *moments);

// For a mode whose z changes by the sum of factors[m] plain[m] with a medium: fills in its `pull`,
// and clears `kept` if it is one of the layer's.
m2d_status judge_by_layer(const struct mode_parts *parts, const double complex factors[MATERIALS],
                          struct complex_mode *mode);
