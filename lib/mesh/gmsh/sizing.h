// The mesh size as a function of position, made smaller wherever a trial mesh is found wanting.
#pragma once

#include "mesh/box_tree.h"
#include "mesh/mesh.h"

// The size is small at each source and grows steadily away from it, up to `largest`.
struct sizing {
  struct arena *arena;
  double diameter, largest;
  int32_t count;
  struct size_source *sources;
  struct box_tree *tree;
  double smallest;
};

// Adds a source at origin + offset, unless it is too fine for Gmsh.
m2d_status sizing_add(struct sizing *sizing, const double origin[2], const double offset[2],
                      double size);

// Makes new sources count in sizing_at().
m2d_status sizing_update(struct sizing *sizing);
double sizing_at(const struct sizing *sizing, double x, double y);

// Add sources: where an edge turns by more than `angle`; where curved sides distort a cell; and at
// thin triangles, unless they fill a sharp corner between the edges marked `fixed`.
m2d_status sizing_shorten_arcs(struct sizing *sizing, const m2d_mesh *mesh, double angle);
m2d_status sizing_relieve_curved(struct sizing *sizing, const m2d_mesh *mesh);
m2d_status sizing_widen_thin(struct sizing *sizing, const m2d_mesh *mesh, const bool *fixed);

// The least Jacobian determinant of a cell over its greatest.
double cell_evenness(const m2d_mesh *mesh, int32_t cell);
