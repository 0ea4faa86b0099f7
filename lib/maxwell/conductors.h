// The conductors of a setting: connected sets of electric walls and of cells that conduct well.
#pragma once

#include "problem/stretch.h"
#include "space/space.h"

// Each part of the mesh has one conductor that the others' voltages refer to. Those others, the
// inner ones, are numbered first. Released like any handle.
struct conductors {
  struct object object;
  m2d_mesh *mesh;
  int32_t inner, count;
  int32_t *of_vertex; // or -1
  int32_t *reference; // per conductor
  int32_t *vertex;    // likewise: its lowest one
  bool *edges;        // its walls, and the sides of its cells
  bool *cells;        // NULL if none conducts
  bool finite;        // some are not perfect
};

// All calls are local.
m2d_status conductors_find(const struct setting *setting, struct conductors **conductors);

// Whether a cell is part of a conductor.
m2d_status cell_conducts(const struct setting *setting, int32_t cell, bool *conducts);

// The cells of one conductor, in the user's domain.
struct conductor_body {
  double area, conductance; // the latter is the integral of |eps|
  bool walled;              // it has electric walls too
  double backing;           // the length of its cells' sides that are such a wall only by default
  int32_t backed;           // a vertex of those
};
m2d_status conductors_measure(const struct conductors *conductors, const struct setting *setting,
                              struct arena *arena, struct conductor_body **bodies);

// Scalars that are constant on each conductor, and 0 on the references. A part of the mesh without
// any has one vertex fixed.
m2d_status conductors_create_potentials(const struct conductors *conductors, int32_t order,
                                        m2d_space **space);

// A material with 0 in the conductors' cells.
m2d_status conductors_mask(const struct conductors *conductors, m2d_field *material,
                           m2d_field **masked);
