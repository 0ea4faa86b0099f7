// Stretched cells along the surface of a region in which fields decay within a thin skin.
#pragma once

#include "mesh/mesh.h"

// `depths` has the depth of the skin in each cell, or HUGE_VAL for none. Cuts layers along the
// boundary and wherever the depth jumps, until the first is no thicker than the depth. The parents
// are cells of `mesh`, which is handed out itself if there is nothing to cut.
m2d_status mesh_line_skins(m2d_mesh *mesh, const double *depths, m2d_mesh **lined);
