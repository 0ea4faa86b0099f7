// Reads the mesh and the physical groups out of Gmsh's current model.
#pragma once

#include "mesh/gmsh/draft.h"
#include "mesh/gmsh/session.h"

// Tags of model entities of one dimension.
struct entities {
  int32_t count, *tags;
};

m2d_status model_entities(struct session *session, struct arena *arena, int32_t dimension,
                          struct entities *entities);

// All surfaces. Fails for a solid, and with `remedy` if the model from `path` has none.
m2d_status model_surfaces(struct session *session, const char *path, const char *remedy,
                          struct entities *surfaces);

// The range of a curve's parameter, and its points at `count` values of that.
m2d_status model_curve_bounds(struct session *session, int32_t curve, double bounds[2]);
m2d_status model_curve_points(struct session *session, int32_t curve, int32_t count, double *t,
                              double (*xyz)[3]);

// Fills a draft with the cells of `surfaces`, on which x, y or z must be constant, with all lines,
// and with the members of their groups.
m2d_status model_read(struct session *session, const struct entities *surfaces,
                      struct draft *draft);
