// From a problem's assignments to what holds on each cell or edge. All calls are local.
#pragma once

#include "problem/setting.h"

// The cells or edges of an assignment to a group; NULL for a conductor that never had cells.
m2d_status find_members(m2d_mesh *mesh, const struct assignment *a, const struct group **group);

// The assignment that holds on each cell, or on each edge: 1 + its index, or 0 for the default.
m2d_status resolve(const m2d_problem *problem, int32_t subject, struct arena *arena,
                   int32_t **choice);

// The fields that the choices stand for; `fallback` where there is none.
m2d_status list_pieces(const m2d_problem *problem, int32_t subject, m2d_field *fallback,
                       struct field_list **pieces);

// Fills in the setting's mesh, its walls and its lines.
m2d_status resolve_walls(const m2d_problem *problem, struct setting *setting);
