// A problem as methods see it: fields on a mesh whose walls all lie on the boundary.
#pragma once

#include "problem/medium.h"
#include "problem/problem.h"
#include "problem/walls.h"

// Released like any handle. No field is NULL; field_is_zero() tells absent data.
struct setting {
  struct object object;
  m2d_mesh *mesh;
  struct medium medium;
  struct walls walls;
  m2d_field *source, *divergence;
  uint8_t *taper; // NULL, but on a level of a tolerance: that of space_create_tapered()
};

// Hands out a reference. Local.
m2d_status problem_setting(m2d_problem *problem, struct setting **setting);

// That of the same problem on another mesh, which must not be cut open. Local.
m2d_status problem_setting_on(const m2d_problem *problem, m2d_mesh *mesh, struct setting **setting);
