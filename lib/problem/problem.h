// A problem as the user states it: assignments to groups, in the order made.
#ifndef M2D_METHOD_PROBLEM_H
#define M2D_METHOD_PROBLEM_H

#include "space/field.h"
#include <maxwell2d/problem.h>

// What can be assigned, after the materials.
enum { MATERIAL_COUNT = 3, CURRENT_DENSITY = MATERIAL_COUNT, CHARGE_DENSITY, WALLS };

struct assignment {
  int32_t subject;
  const char *group; // NULL for everywhere
  m2d_wall wall;
  m2d_field *field; // the value, or a wall's tangential data; NULL for zero
  bool conductor;   // the group is a region, and the wall its surface
};

struct m2d_problem {
  struct object object;
  m2d_mesh *mesh; // without the conductors
  int32_t count;
  struct assignment *assignments;
  m2d_polarisation polarisation;
  bool dual;               // its setting exchanges eps with mu, and the two kinds of wall
  struct setting *setting; // resolved on first use
};

#endif
