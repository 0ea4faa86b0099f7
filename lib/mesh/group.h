// Regions and curves: named sets of cells and of edges.
#pragma once

#include "mesh/mesh.h"

// Adds a group of cells (dimension 2) or edges (1); members may repeat and come in any order.
m2d_status mesh_add_group(m2d_mesh *mesh, int32_t dimension, int32_t number, const char *name,
                          int32_t count, const int32_t *members);

// Finds a group as m2d_mesh_find_group() does. The pointer lasts until the next look-up.
m2d_status mesh_find_group(m2d_mesh *mesh, int32_t dimension, const char *key,
                           const struct group **group);

// Whether the mesh lists such a group, or has it as a part of its exterior.
bool mesh_has_group(const m2d_mesh *mesh, int32_t dimension, const char *key);

// Gives `mesh` the groups of `source`, from each cell's and edge's origin there (-1 for none).
// A NULL `cell_origin` is the identity.
m2d_status mesh_inherit_groups(m2d_mesh *mesh, const m2d_mesh *source, const int32_t *cell_origin,
                               const int32_t *edge_origin);
