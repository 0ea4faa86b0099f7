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
  m2d_field *source, *divergence, *axial_source;
  double bend_radius; // or 0
  uint8_t *taper;     // NULL, but on a level of a tolerance: that of space_create_tapered()
  // NULL, but from setting_stretch(): the setting that it was made from, and the new coordinates.
  const struct setting *plain;
  struct stretch *stretch;
};

// The setting with the user's own cells and materials.
static inline const struct setting *setting_plain(const struct setting *setting) {
  return setting->plain ? setting->plain : setting;
}

// One whose members are all empty. Local.
m2d_status setting_allocate(m2d_context *context, struct setting **setting);

// Hands out a reference. Local.
m2d_status problem_setting(m2d_problem *problem, struct setting **setting);

// That of the same problem on another mesh, which must not be cut open. Local.
m2d_status problem_setting_on(const m2d_problem *problem, m2d_mesh *mesh, struct setting **setting);

// Fails for an open or bent setting. Local.
m2d_status require_closed(const struct setting *setting);
