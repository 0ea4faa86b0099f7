// The power that a field loses in the user's cells and on their walls.
#pragma once

#include "maxwell/moments.h"

// The integrals of weights[m] Im (material field, conj field), over the plain setting's mesh.
struct absorption {
  double *cells, *edges; // in the arena
  double total;
  double stored; // the same for the real parts and the cells, if asked for
};

// Collective.
m2d_status absorption_measure(const struct mode_parts *parts, const double weights[MATERIALS],
                              bool stored, struct arena *arena, struct absorption *absorption);

// Divides it by the whole loss, and hands out the shares as a mode keeps them; NULL without any.
double *absorption_shares(struct absorption *absorption, const m2d_mesh *window, double whole);
