// The error of a level, from the level alone: cell by cell, the shells of its fields are continued
// beyond the cell's order.
#pragma once

#include "hp/data.h"

struct cell_error {
  double error, rate; // the next order multiplies the error by the rate
};

// Where the errors lie, summed over the modes, each in units of its goal.
struct error_map {
  struct triangle_error {
    struct cell_error outer, inner; // of its outermost cell, and of its other layers
    double energy;
  } * triangles;
  double *vertices; // what more layers would remove
  // NULL, or for each triangle the RING_SLOTS of the absorbing layer beyond it.
  struct ring_error {
    struct cell_error sum;
    int32_t order, cells;
    bool first; // it touches the window
  } * rings;
  double truncation; // what a deeper layer would remove
  double floor;      // the largest error of a wanted mode that nothing here removes
  double square;     // of a forced field: its squared L2 norm
};

// The error that a mode of the level may have: the tolerance, or more for a guard.
double mode_goal(const struct level *level, int32_t mode);

// Fills in the error of each mode of the level, and makes the map in `arena`. Collective.
m2d_status estimate_level(const struct hp_mesh *hp, const struct level *level, struct arena *arena,
                          struct error_map *map);

// The error that a cell's rough data cause, in units of the goal, given the cell's energy in those
// units and the field's squared norm.
double data_error(const struct hp_mesh *hp, const struct roughness *roughness, double energy,
                  double square, double detuning);
