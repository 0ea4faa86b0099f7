// Bends the edges that lie on the curves of Gmsh's model, so that they follow the true geometry.
#pragma once

#include "mesh/gmsh/model.h"

// How a curve of the model that is not straight was followed.
struct curve_fit {
  int32_t tag;
  int32_t edge_count;
  double error; // the farthest that an edge strays from the curve
  double gap;   // the farthest that the curve ends from its end point; it is bent to meet that
};

struct curve_fits {
  int32_t count;
  struct curve_fit *items; // in the draft's arena
};

// `mesh` has the draft's cells. Records how far they stray.
m2d_status curves_follow(struct session *session, const struct draft *draft, m2d_mesh *mesh,
                         struct curve_fits *fits);

// Tells of the curves that miss their end points, as arcs do whose points were typed.
void curves_note_gaps(const struct curve_fits *fits, double diameter, struct notes *notes);

// The distance from the true curve that counts as none, relative to the domain.
#define EXACT_GEOMETRY 1e-12
