// A problem as the user states it: assignments to groups, in the order made.
#pragma once

#include "field/field.h"
#include "mesh/path.h"
#include <maxwell2d/dispersion.h>

// What can be assigned, after the materials.
enum {
  MATERIAL_COUNT = 3,
  CURRENT_DENSITY = MATERIAL_COUNT,
  CHARGE_DENSITY,
  AXIAL_CURRENT,
  CONDUCTIVITY,
  LOSS_TANGENT,
  WALLS, // from here on they lie on edges
  SURFACES,
  LINES
};

// Of an electric wall that is not perfect. It has one of the two: in an assignment in S/m or ohm,
// and in a setting as multiples of vacuum's, per unit of the mesh.
struct surface {
  double conductivity;
  double complex impedance;
};

struct assignment {
  int32_t subject;
  const char *group; // NULL for everywhere
  m2d_wall wall;
  m2d_field *field;           // the value, or a wall's tangential data; NULL for zero
  bool conductor;             // the group is a region, and the wall its surface
  bool inside;                // the group is a region that stays in the mesh, as a line
  m2d_dispersion *dispersion; // NULL, or what stands for the field of a material
  struct surface surface;
};

static inline int32_t group_dimension(const struct assignment *a) {
  return a->subject >= WALLS && !a->conductor && !a->inside ? 1 : 2;
}

struct line_current {
  double x[2];
  double complex strength;
};

struct plane_wave {
  double angle;
  double complex amplitude; // 0 if there is none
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
  double wavelength, bend_radius, metres; // 0 if there is none; the last is the unit of length
  double complex omega;                   // at which conductors are taken
  struct path path;                       // of a mode's voltage
  int32_t current_count;
  struct line_current *currents;
  struct plane_wave incident;
  setting_transform transform; // or NULL
  struct setting *setting;     // resolved on first use
};

// The problem keeps its own references and its own copy of the group's name. Local.
m2d_status problem_assign(m2d_problem *problem, struct assignment assignment);

// Whether a material depends on the wavelength.
bool problem_is_dispersive(const m2d_problem *problem);

bool problem_has(const m2d_problem *problem, int32_t subject);
static inline bool problem_conducts(const m2d_problem *problem) {
  return problem_has(problem, CONDUCTIVITY) || problem_has(problem, SURFACES);
}

// Whether this is the name of a region, and of no curve.
bool names_region(const m2d_problem *problem, const char *name);

// Copies the points of the voltage's path.
m2d_status problem_set_path(m2d_problem *problem, int32_t count, const double *xy);

// Sets the frequency for its conductors.
void problem_set_omega(m2d_problem *problem, double complex omega);
