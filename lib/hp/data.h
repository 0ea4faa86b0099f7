// Materials, sources and wall data that are given by callbacks. A solution shows nothing of a
// feature that falls between the quadrature points, so the data are examined on their own.
#pragma once

#include "field/jump.h"
#include "hp/hp_mesh.h"

// Cuts the triangles along a kink of a material. A straight one then costs nothing, where halving
// them would gain only a digit for three times the cells. Collective.
m2d_status follow_kinks(struct hp_mesh *hp);

// The width of the narrowest feature that must be found.
double resolution_of(const struct hp_mesh *hp);

// Samples the data on a lattice that no feature as wide as the job's resolution slips through, and
// refines until each triangle's data are a polynomial or the triangle is only a few such widths
// across. `jump` receives the strongest jump inside a cell, and `blind` whether the cells ran out
// first. Collective.
m2d_status survey_data(struct hp_mesh *hp, double most_cells, struct jump *jump, bool *blind);

// Assembly integrates a material exactly up to so many degrees above the cell's order, and a source
// up to so many.
enum { MATERIAL_DEGREES = 6, SOURCE_DEGREES = 3 };

// How far the data of a graded cell are from the polynomials that its quadrature integrates.
struct roughness {
  double material, material_square; // relative to the material: the mean, and the mean square
  double source;                    // the squared relative L2 norm, over the whole domain's
  double wall;                      // the squared L2 norm of the field that the rest would cause
};

// NULL if there are no such data. `setting` is on the graded mesh. Collective.
m2d_status measure_roughness(const struct hp_mesh *hp, const struct setting *setting,
                             struct arena *arena, struct roughness **cells);

bool has_rough_data(const struct hp_mesh *hp);
