// A problem as the user states it: assignments to groups, in the order made.
#pragma once

#include "field/field.h"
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

// Changes the medium and the walls of a setting, before anything is derived from them.
struct setting;
typedef m2d_status (*setting_transform)(struct setting *setting);

struct m2d_problem {
  struct object object;
  m2d_mesh *mesh; // without the conductors
  int32_t count;
  struct assignment *assignments;
  m2d_polarisation polarisation;
  setting_transform transform; // or NULL
  struct setting *setting;     // resolved on first use
};
