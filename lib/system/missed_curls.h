// The curls that no field of a space of edge elements has. By Stokes's theorem one is the constant
// on each component that conductors enclose.
#pragma once

#include "space/space.h"

// Those constants, over this rank's curls in an orthonormal basis.
struct curl_constants {
  struct arena *arena;
  int32_t components, closed, *cell_component;
  bool *open;             // per component: part of its boundary is no conductor
  double *squares, *sums; // per component; the former is the constant's squared norm
  double *coefficients;
  int32_t filled, run_count;
  struct curl_range *runs;
};

// For so many curls, in `arena`. Local.
m2d_status constants_begin(const m2d_space *space, int32_t curls, struct arena *arena,
                           struct curl_constants *constants);
// Takes the constant's `count` coefficients on the next cell, which lie `step` apart. Local.
m2d_status constants_append(struct curl_constants *constants, int32_t cell, int32_t count,
                            const double *coefficients, int64_t step);
// Collective, as is the next.
m2d_status constants_end(struct curl_constants *constants);
// Subtracts from y the projection of x on the constants.
m2d_status constants_subtract(struct curl_constants *constants, const double *x, double *y);

// The second kind on quadrilaterals misses one more curl along each strip of cells that closes or
// runs from conductor to conductor. Local.
m2d_status count_strips(const m2d_space *space, int32_t *count);
