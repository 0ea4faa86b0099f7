// The corners of a problem, each with the sector in which its expansion holds.
#pragma once

#include "singular/plain_medium.h"

// A crack between unlike walls has the most: 1/4, 3/4, 5/4 and 7/4.
enum { MAX_EXPONENTS = 4 };

// The potentials of the singular fields are r^a sin(a theta + phase).
struct corner {
  int32_t vertex;
  double position[2], opening, direction, radius, phase;
  struct plain_medium medium;
  int32_t first_term, term_count;
  double exponents[MAX_EXPONENTS];
  int32_t cell_count, *cells; // that meet the sector
  double *angles;             // theta at the centre of each of them
  const char *obstacle;       // why the corner is skipped, or NULL
};

// Released like any handle. The skipped corners follow the others.
struct corners {
  struct object object;
  const struct setting *setting;
  int32_t count, skipped, term_count;
  struct corner *items;
};

// No sector is wider than `widest`. Local.
m2d_status corners_find(const struct setting *setting, double widest, struct corners **corners);

const struct corner *corner_of_term(const struct corners *corners, int32_t term);
