// The walls: a kind for each edge, and their data.
#pragma once

#include "field/field.h"

// On an electric wall E.t is given; on a magnetic one H.t is zero. Beyond an open one the domain
// goes on, as problem/stretch.h provides. Inner edges have no wall.
enum wall_kind { NO_WALL, WALL_ELECTRIC, WALL_MAGNETIC, WALL_OPEN };

struct walls {
  enum wall_kind *kind;
  bool *unnamed;         // electric only because nothing was said of them
  m2d_field *tangential; // E on electric walls
  // Derived by walls_complete(): each kind as a mask of the edges, and as an indicator for forms.
  bool *electric, *magnetic;
  m2d_field *pec, *pmc;
  bool *open; // NULL if no edge is
};

// Derives the masks and indicators, once every transform has been applied. Local.
m2d_status walls_complete(struct walls *walls, m2d_mesh *mesh, struct arena *arena);
void walls_release(const struct walls *walls);
