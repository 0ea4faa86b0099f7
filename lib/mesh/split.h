// The pieces into which macro elements and graded rules cut a cell.
#pragma once

#include "mesh/mesh.h"

// In ascending order of fineness.
enum split_kind { SPLIT_NONE, SPLIT_CLOUGH_TOCHER, SPLIT_POWELL_SABIN };

// A centre, joined to the vertices and to one cut of each side; in reference coordinates.
struct split {
  double centre[2];
  double cuts[4]; // in the cell's direction
};

// The barycentre and the midpoints.
void split_evenly(m2d_shape shape, struct split *split);

// For Powell-Sabin, the incentre; an interior side is cut where the line between the incentres of
// its cells crosses it. Any other kind splits evenly.
void split_cell(enum split_kind kind, const m2d_mesh *mesh, int32_t cell, struct split *split);

// Pieces 2k and 2k + 1 are the halves of side k, with the cell's vertex first, then the cut, then
// the centre. Clough-Tocher piece k is side k with the centre.
void split_piece(const struct split *split, m2d_shape shape, int32_t piece, double corners[3][2]);
void clough_tocher_piece(int32_t piece, double corners[3][2]);
