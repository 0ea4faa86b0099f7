// The auxiliary spaces that multigrid needs for a layout.
#pragma once

#include "algebra/multigrid.h"
#include "space/layout.h"

// Hands out NULL unless the layout has one block of Lagrange scalars or edge elements, and some
// unknowns of the lowest order. Collective.
m2d_status multigrid_create(const struct layout *layout, struct multigrid **multigrid);

// For a layout of edge elements whose shared unknowns stand for the Legendre moments of a scalar on
// the edges. `hats` are that scalar's vertex functions. Collective.
m2d_status multigrid_create_for_traces(const struct layout *layout, m2d_space *hats,
                                       struct multigrid **multigrid);
