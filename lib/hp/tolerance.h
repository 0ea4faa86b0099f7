// Solving to a tolerance: graded meshes and rising orders, around any solver of fixed order.
#pragma once

#include "problem/job.h"

struct tolerance_task {
  // Solves on one level. The job is the caller's, but for its problem, setting, survey and order.
  m2d_status (*solve)(const struct job *level, void *user, m2d_result **result);
  // For each mode of `fine`, its relative change from `coarse` and the least relative error that
  // rounding allows. The mesh of `fine` is that of `coarse` with more layers. Collective.
  m2d_status (*compare)(const struct job *level, void *user, const m2d_result *coarse,
                        const m2d_result *fine, double *changes, double *floors);
  void *user;
  bool quadratic; // the compared numbers converge like an energy, as eigenvalues do
  bool forced;    // sources drive the field, at the job's omega^2
  double resolve; // the highest eigenvalue, or omega^2, whose waves the mesh must hold; may be 0
  double depth;   // the smallest cell that the solver stands, over the domain's diameter
  double density; // unknowns per triangle, over the order squared: 0.5 for one scalar
  bool tapers;    // the solver heeds the setting's taper, so the order may fall from layer to layer
  bool confined;  // the fields may gather at the singular vertices, however wide the domain is
  double gain;    // how much more accurate than the energy the compared numbers tend to be; 0 for 1
};

// Works to the tolerance and budgets of the job, refining by the modes' fields. Fills each
// mode's `error`. If the tolerance is missed it still succeeds, with the best result and its
// `shortfall` set; the public call ends with tolerance_status(). Collective.
m2d_status tolerance_solve(const struct job *job, const struct tolerance_task *task,
                           m2d_result **result);

// After the collective call has ended with `status`: that, or M2D_ERROR_ACCURACY with the reason.
m2d_status tolerance_status(m2d_status status, m2d_result *const *result);
