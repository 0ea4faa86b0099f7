// Quadrature over a corner's sector, for integrands that are smooth between the edges of the mesh
// and a few circles, and behave like powers of r at the corner.
#pragma once

#include "singular/polar.h"

// Near the corner the rule works in rings whose radii are the sector's divided by powers of this.
#define RING_RATIO 3.0

// Radii are shares of the sector's.
struct sector_rule {
  double start, end; // the integrand has a kink at `start`, and vanishes beyond `end`
  double ringed;     // below this radius it may have a kink at every ring, and cancel itself out
  int32_t degree;    // of its polynomial factor
  enum split_kind split;
  double digits;     // wanted
  bool second_order; // an error of h^2 will do, so a small cell needs only its centre
};

typedef m2d_status (*sector_visitor)(const struct points *at, const struct polar *polar,
                                     const void *user, void *sums);

// Sums what `visit` makes of the sector's points, batch by batch, as sum_over() does. Collective.
m2d_status sector_sweep(m2d_mesh *mesh, const struct corner *corner, const struct sector_rule *rule,
                        sector_visitor visit, const void *user, size_t bytes, void *sums);
