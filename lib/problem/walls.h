// The walls: a kind for each edge, and their data.
#pragma once

#include "problem/problem.h"

// On an electric wall E.t is given; on a magnetic one H.t is zero. Beyond an open one the domain
// goes on, as problem/stretch.h provides. Inner edges have no wall.
enum wall_kind { NO_WALL, WALL_ELECTRIC, WALL_MAGNETIC, WALL_OPEN };

struct walls {
  enum wall_kind *kind;
  bool *unnamed;         // electric only because nothing was said of them
  m2d_field *tangential; // E on electric walls
  // NULL, or per edge NULL or the surface of a wall that is not perfect. That keeps its kind, which
  // decides the static fields and the corners, but its unknowns are free.
  const struct surface **surface;
  struct surface *surfaces;
  int32_t surface_count;
  // Derived by walls_complete(): each kind as a mask of the edges, and as an indicator for forms.
  bool *electric, *magnetic;
  m2d_field *pec, *pmc;
  bool *open; // NULL if no edge is
};

// Derives the masks and indicators, once every transform has been applied. Local.
m2d_status walls_complete(struct walls *walls, m2d_mesh *mesh, struct arena *arena);

// Of a mask, the walls that are perfect. Local.
m2d_status perfect_walls(const struct walls *walls, const m2d_mesh *mesh, const bool *mask,
                         struct arena *arena, bool **perfect);

void walls_release(const struct walls *walls);
