// A problem as the user states it: assignments to groups, in the order made.
#ifndef M2D_METHOD_PROBLEM_H
#define M2D_METHOD_PROBLEM_H

#include "space/field.h"
#include <maxwell2d/problem.h>

enum { MATERIAL_COUNT = 3, WALLS = MATERIAL_COUNT };

struct assignment {
  int32_t subject;   // a material, or WALLS
  const char *group; // NULL for everywhere
  m2d_wall wall;
  m2d_field *field; // the material, or tangential data, or NULL
};

struct m2d_problem {
  struct object object;
  m2d_mesh *mesh;
  int32_t count;
  struct assignment *assignments;
  m2d_field *source, *divergence; // or NULL
  m2d_polarisation polarisation;
  bool dual;               // its setting exchanges eps with mu, and the two kinds of wall
  struct setting *setting; // resolved on first use
};

#endif
