// The sizes of a setting, from which methods take their shifts, weights and thresholds.
#pragma once

#include "problem/setting.h"

// The materials, from their values at the cells' centres.
struct survey {
  double area, diameter, smallest_cell, largest_cell;
  double width;                            // the longer side of the box around the domain
  double eps_min, eps_max, mu_min, mu_max; // real parts; eigenvalues of a tensor
  double eps_mean, mu_mean;
  bool conductors; // is_metallic() holds for some cells, but not for all
  bool metal;   // a permittivity has no positive real part; such cells count in none of the above
  bool lossy;   // at the centre of a cell or near its sides; assembly sees all of a callback's loss
  double scale; // about the lowest eigenvalue, or somewhat below
};
m2d_status setting_survey(const struct setting *setting, struct survey *survey);

// Looks for loss at many more points, where a callback might have some in a small part of a cell.
m2d_status survey_loss_closely(const struct setting *setting, struct survey *survey);

// By Weyl's law a domain has about area eps mu lambda / (4 pi) modes below lambda.
static inline double weyl_eigenvalue(const struct survey *s, int32_t count) {
  return 4 * PI * count / (s->area * s->eps_mean * s->mu_mean);
}

bool has_shape(const m2d_mesh *mesh, m2d_shape shape);
