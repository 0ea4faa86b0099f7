// Runs a .geo script, after a look through its words for what Gmsh's API does not tell.
#pragma once

#include "mesh/gmsh/import.h"
#include "mesh/gmsh/session.h"

struct script_traits {
  bool sizes;      // it sets mesh sizes, or meshes
  bool structured; // it fixes numbers of cells, or asks for thin ones
  bool extruded;   // it copies nodes from curve to curve in layers
  bool periodic;
};

m2d_status script_run(struct session *session, const struct source *source,
                      struct script_traits *traits);
