// Resolving the modes that no solve has shown. An estimate only sees the modes that were found, and
// one that the space cannot hold is simply absent. So the space must hold, to within the distance
// that would let such a mode count, every wave that fits the cells and every corner's singularity.
#pragma once

#include "hp/hp_mesh.h"

// Raises orders, refines and adds layers until unseen modes err by at most `allowed`, or the
// triangles reach `most_cells`. Local.
m2d_status resolve_unseen(struct hp_mesh *hp, double allowed, double most_cells);

// Whether they do so already. Local.
m2d_status unseen_are_resolved(const struct hp_mesh *hp, double allowed, bool *resolved);

// Refines triangles that are distorted or pass close by a singular vertex, where no order would
// converge fast. Local.
m2d_status mend_shapes(struct hp_mesh *hp, double most_cells);

// Adds layers until a typical mode leaves at most this error at each vertex. Local.
m2d_status lay_first_layers(struct hp_mesh *hp, double error);
