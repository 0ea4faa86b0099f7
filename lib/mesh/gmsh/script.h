// Runs a .geo script, after a look through its words for what Gmsh's API does not tell.
#pragma once

#include "mesh/gmsh/mesher.h"

m2d_status script_run(struct session *session, const struct source *source,
                      struct script_traits *traits);
