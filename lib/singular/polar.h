// Polar coordinates about a corner, from offsets that keep their precision in the smallest cells.
#pragma once

#include "singular/corners.h"

// The angle, from -pi to pi, that turns a into the direction of b.
static inline double angle_between(const double a[2], const double b[2]) {
  return atan2(cross_product(a, b), a[0] * b[0] + a[1] * b[1]);
}

// The vector from the corner to the mean of a cell's vertices.
void centre_offset(const m2d_mesh *mesh, const struct corner *corner, int32_t cell,
                   double offset[2]);

// The distance from the corner to an edge; somewhat less if the edge is curved.
double edge_distance(const m2d_mesh *mesh, const struct corner *corner, int32_t edge);

// Continues theta from the centre of a cell, where it is `angle`, to that of a neighbour.
double angle_across(const m2d_mesh *mesh, const struct corner *corner, int32_t cell, int32_t side,
                    double angle);

// A cell at the corner's side theta = 0 is reached from there: theta at its centre.
double angle_from_side(const m2d_mesh *mesh, const struct corner *corner, int32_t cell);

// A cell as the corner sees it.
struct corner_view {
  double vertices[4][2], centre[2]; // from the corner
  double angle;                     // theta at the centre
};
void view_init(struct corner_view *view, const m2d_mesh *mesh, const struct corner *corner,
               int32_t cell, double angle);

struct polar {
  double r, theta;
  double radial[2]; // the unit vector
};
void polar_at(const struct corner_view *view, const struct frame *frame, struct polar *point);

// The quintic that falls from 1 at `start` to 0 at `end`, and its first two derivatives.
void cutoff_at(double start, double end, double r, double eta[3]);
