// A polygon with holes, checked and moved to a standard position and size.
#pragma once

#include "core/object.h"

// A side, with the caller's numbers of its loop and its two vertices.
struct outline_side {
  int32_t loop, ends[2];
  int32_t next; // the following side of the loop
};

// A caller's point is origin + axis (u + i v), as complex numbers, where (u, v) is its standard
// position. The first side lies on the u-axis, and the farthest vertex is 1 from the origin.
struct outline {
  int32_t loop_count, side_count;
  struct outline_side *sides; // loop after loop
  const double (*xy)[2];
  double (*uv)[2];
  double origin[2], axis[2];
};

// A vertex that equals the next one starts no side. Fails if loops cross, touch or nest wrongly.
m2d_status outline_create(struct arena *arena, int32_t loop_count, const int32_t *loop_sizes,
                          const double *xy, struct outline *outline);
