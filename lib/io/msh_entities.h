// MSH puts entities in groups, not elements. So the elements that are in the same groups form one.
#pragma once

#include "mesh/mesh.h"

struct msh_entity {
  int32_t group_count, *groups; // their numbers
  int32_t count, *members;      // ascending
};

// Sorts all cells (dimension 2), or the edges that are on some curve (1), into entities.
m2d_status msh_find_entities(const m2d_mesh *mesh, int32_t dimension, struct arena *arena,
                             int32_t *count, struct msh_entity **entities);
