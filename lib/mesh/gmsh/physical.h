// The physical groups of a script's model: their names, and the surfaces that they select.
#pragma once

#include "mesh/gmsh/model.h"

// Gives `names` an empty group, with its name, for each physical curve and surface. Then undoes any
// partitioning, since partitions would stand in for the surfaces.
m2d_status physical_take_names(struct session *session, struct draft *names, struct notes *notes);

// Names the groups of `draft`. The text stays that of `names`.
void physical_give_names(const struct draft *names, struct draft *draft);

// As in a file that Gmsh saves, surfaces in no physical group are left out if others are in one.
m2d_status physical_drop_ungrouped(struct session *session, struct entities *surfaces,
                                   struct notes *notes);
