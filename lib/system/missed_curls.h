// The curls that no field of a space of edge elements has. By Stokes's theorem one is the constant
// on each component that conductors enclose.
#pragma once

#include "space/space.h"

// Whether an edge lies on the boundary, and is no conductor.
static inline bool edge_is_open(const m2d_space *space, int32_t edge) {
  return on_boundary(space->mesh, edge) && !(space->walls && space->walls[edge]);
}

// Those constants, over this rank's curls in an orthonormal basis.
struct curl_constants {
  struct arena *arena;
  int32_t components, closed, *cell_component;
  bool *open;             // per component: part of its boundary is no conductor
  double *squares, *sums; // per component; the former is the constant's squared norm
  const double *coefficients;
  int32_t filled, run_count;
  struct curl_range *runs;
};

// From the coefficients of the curl 1, which it borrows. Its memory is in `arena`. Local.
m2d_status constants_begin(const m2d_space *space, const double *coefficients, struct arena *arena,
                           struct curl_constants *constants);
// Tells which cell the next `count` curls lie in. Local.
m2d_status constants_append(struct curl_constants *constants, int32_t cell, int32_t count);
// Collective, as is the next.
m2d_status constants_end(struct curl_constants *constants);
// Subtracts from y the projection of x on the constants.
m2d_status constants_subtract(struct curl_constants *constants, const double *x, double *y);

// The second kind on quadrilaterals misses one more curl along each strip of cells that closes or
// runs from conductor to conductor. Local.
m2d_status count_strips(const m2d_space *space, int32_t *count);
