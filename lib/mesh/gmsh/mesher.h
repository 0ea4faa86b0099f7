// Meshes the surfaces of Gmsh's model, again and finer until the cells are good.
#pragma once

#include "mesh/gmsh/model.h"

// What the script of a model does, as far as it bears on the mesh.
struct script_traits {
  bool sizes;      // it sets mesh sizes, or meshes
  bool structured; // it fixes numbers of cells, or asks for thin ones
  bool extruded;   // it copies nodes from curve to curve, so they must stay where they are
  bool periodic;
};

struct mesh_request {
  struct entities surfaces;
  double diameter; // of the domain, roughly
  double size;     // 0 for a coarse mesh, or for the model's own sizes
  bool stretched;  // long thin layers may keep thin cells
  bool premeshed;  // the model has a mesh, which is tried first
  struct script_traits traits;
};

// Opens the session with Gmsh's default options for meshing, whatever a host has made them.
m2d_status mesher_open(struct session *session);

// Sets the diameter of a request that has its surfaces, and whether they are meshed.
m2d_status mesher_measure(struct session *session, struct mesh_request *request);

// Fills the empty draft, and gives the import its cells. Gmsh is slow, so part of a large mesh's
// fineness is left to import->refinements.
m2d_status mesher_run(struct session *session, const struct mesh_request *request,
                      struct draft *draft, struct import *import);
