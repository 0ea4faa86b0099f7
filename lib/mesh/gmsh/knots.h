// The knots of splines. No polynomial edge follows a curve across one, so nodes are put on them.
#pragma once

#include "mesh/gmsh/model.h"
#include "mesh/gmsh/sizing.h"

// The parameters of a curve's two ends and of the knots between them, ascending.
struct knots {
  int32_t curve, count;
  double *t;
};

// Finds where a curve ceases to be one smooth piece. A curve with too many gets only its ends.
m2d_status knots_find(struct session *session, struct arena *arena, int32_t curve, double diameter,
                      struct knots *knots);

// Asks for edges that are short enough for every knot to have a node of its own.
m2d_status knots_size(const struct knots *knots, struct session *session, const struct draft *draft,
                      struct sizing *sizing);

// Slides the nodes of the meshed curve along it, so that the nearest one lies on each knot.
m2d_status knots_take_nodes(const struct knots *knots, struct session *session);
