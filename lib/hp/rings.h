// The orders of the cells in a level's absorbing layer. `setting` is the level's.
#pragma once

#include "hp/hp_mesh.h"

// RING_SLOTS times the triangle that the cell continues, plus its slot.
int32_t ring_place(const struct hp_mesh *hp, const struct setting *setting, int32_t cell);

// What plans have given its place, or what a wave of this wave number needs there if that is more.
// The wave number is 0 if it is unknown.
int32_t ring_order(const struct hp_mesh *hp, const struct setting *setting, int32_t cell,
                   double slowest);
