// A problem as methods see it: fields on a mesh whose walls all lie on the boundary.
#ifndef M2D_METHOD_SETTING_H
#define M2D_METHOD_SETTING_H

#include "method/problem.h"

// Released like any handle. No field is NULL; field_is_zero() tells absent data.
struct setting {
  struct object object;
  m2d_mesh *mesh;
  m2d_field *eps, *mu, *eps_axial, *inverse_eps, *inverse_mu;
  m2d_field *source, *divergence, *tangential;
  m2d_field *pec, *pmc;      // indicators
  bool *electric, *magnetic; // the same per edge
};

// Hands out a reference. Local.
m2d_status problem_setting(m2d_problem *problem, struct setting **setting);

// The materials, from their values at the cells' centres.
struct survey {
  double area, diameter, smallest_cell, largest_cell;
  double eps_min, eps_max, mu_min, mu_max; // real parts; eigenvalues of a tensor
  double eps_mean, mu_mean;
  bool lossy, anisotropic;
  double scale; // about the lowest eigenvalue, or somewhat below
};
m2d_status setting_survey(const struct setting *setting, struct survey *survey);

#endif
