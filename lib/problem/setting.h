// A problem as methods see it: fields on a mesh whose walls all lie on the boundary.
#pragma once

#include "problem/medium.h"
#include "problem/problem.h"
#include "problem/walls.h"

// What the medium is made from, at any frequency.
struct conduction {
  struct medium bare; // without the conductors
  m2d_field *sigma;   // NULL, or the conductivity as in a setting's surface
  bool dual;          // eps and mu have changed places
  double complex omega;
};

struct lines {
  bool asked; // with a count of 0, every inner conductor is one
  int32_t count;
  const char **names;
  int32_t *of_vertex; // 1 + the line, or 0
  struct path path;   // of a mode's voltage
};

// Released like any handle. No field is NULL; field_is_zero() tells absent data.
struct setting {
  struct object object;
  m2d_mesh *mesh;
  struct medium medium;
  struct walls walls;
  m2d_field *source, *divergence, *axial_source;
  struct conduction conduction; // these two of a plain setting
  struct lines lines;
  double bend_radius, metres; // or 0
  uint8_t *taper;             // NULL, but on a level of a tolerance: that of space_create_tapered()
  // NULL, but from setting_stretch(): the setting that it was made from, and the new coordinates.
  const struct setting *plain;
  struct stretch *stretch;
  const struct setting *lender; // NULL, or the owner of all but `medium` and `plain`
};

// The setting with the user's own cells and materials.
static inline const struct setting *setting_plain(const struct setting *setting) {
  return setting->plain ? setting->plain : setting;
}

// One whose members are all empty. Local.
m2d_status setting_allocate(m2d_context *context, struct setting **setting);

// One that shares all with another, but has no medium and no plain setting yet. Local.
m2d_status setting_borrow(const struct setting *model, struct setting **setting);

// Hands out a reference. Local.
m2d_status problem_setting(m2d_problem *problem, struct setting **setting);

// That of the same problem on another mesh, which must not be cut open. Local.
m2d_status problem_setting_on(const m2d_problem *problem, m2d_mesh *mesh, struct setting **setting);

// Fails for an open or bent setting, and for walls that are not perfect. Local.
m2d_status require_closed(const struct setting *setting);
