// A path of straight lines, cut into the pieces that lie in one cell each.
#pragma once

#include "mesh/geometry.h"

struct path {
  int32_t count;
  double (*points)[2];
};

struct path_piece {
  int32_t cell;
  double from[2], to[2];
};

// In the order of the path, without what lies outside the mesh. Local.
m2d_status path_cut(m2d_mesh *mesh, struct path path, struct arena *arena,
                    struct path_piece **pieces, int32_t *count);
