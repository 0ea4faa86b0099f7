// A mesh with rings of quadrilaterals around its open boundary.
#pragma once

#include "mesh/rim.h"

struct ring_plan {
  struct rim rim;
  int32_t count;
  const double *depths; // where each ring ends
  // NAN, or a line x = barrier. The rings of a straight side that faces it close in on it instead.
  double barrier;
};

static inline bool faces_barrier(const struct rim *rim, const double direction[2]) {
  const double askew = 1e-6; // a larger angle is no rounding
  return !rim->round && fabs(direction[1]) < askew;
}

// How a cell of the rings lies along one direction of the reference cell.
struct ring_span {
  double near, far;    // the depths of its two sides; both 0 along the rim
  double direction[2]; // of growing depth, beyond a straight side
  bool barred;         // it closes in on the barrier
};

struct ring_cell {
  int32_t cell, side; // of the window, which it continues
  int32_t ring;
  bool corner; // it lies beyond the end of that side, and beyond the next one
  struct ring_span spans[2];
};

// The mesh begins with the vertices and cells of the window. Released like any handle.
struct extrusion {
  struct object object;
  m2d_mesh *window, *mesh;
  struct rim rim;
  int32_t rings;
  struct ring_cell *cells; // of those that follow
  int32_t *walls; // per edge: the window's boundary edge that it is or continues, or else -1
};

// Local.
m2d_status mesh_extrude(m2d_mesh *window, const bool *open, const struct ring_plan *plan,
                        struct extrusion **extrusion);

// NULL for a cell of the window, or if there is no extrusion.
static inline const struct ring_cell *ring_cell_of(const struct extrusion *extrusion,
                                                   int32_t cell) {
  if (!extrusion || cell < extrusion->window->cell_count) return NULL;
  return &extrusion->cells[cell - extrusion->window->cell_count];
}
