// A question about a problem, with all that a method needs to answer it.
#pragma once

#include "problem/result.h"
#include "problem/survey.h"

// How accurate the answer must be, and what that may cost.
struct goal {
  double tolerance;                                             // 0 for a given order
  double max_unknowns, max_seconds, resolution, loss_tolerance; // 0 for the default
};

// The error of an imaginary part, relative to that part.
static inline double goal_for_loss(const struct goal *goal) {
  const double usual = 1e-2, finest = 1e-4, per_tolerance = 1e4;
  return goal->loss_tolerance > 0 ? goal->loss_tolerance
                                  : fmin(fmax(per_tolerance * goal->tolerance, finest), usual);
}

// A shift stands at this multiple of a target, which may be an eigenvalue itself.
#define BESIDE_TARGET 1.0000061803398875

struct job {
  m2d_context *context;
  enum study study;
  m2d_problem *problem;
  const struct setting *setting;
  struct survey survey;
  struct spectrum_request request; // the modes that are wanted
  double complex omega2;           // of a source problem
  double complex target;           // of complex modes, or 0 for the lowest
  double *detuning; // NULL, or where to note its relative distance from a resonance, if below 1
  // The method's choices.
  const char *method, *element; // their names, for messages
  m2d_family family;
  int32_t order;
  const double *parameters; // in the order of the method's table
  struct goal goal;
};

static inline double job_max_unknowns(const struct job *job) {
  const double usual = 1e6, per_cell = 30; // the latter leaves room for order 4 on the user's mesh
  const double given = job->goal.max_unknowns;
  return given > 0 ? given : fmax(usual, per_cell * job->problem->mesh->cell_count);
}

// The narrowest feature of the data that must be found, over the width of the domain.
static inline double job_resolution(const struct job *job) {
  return job->goal.resolution > 0 ? job->goal.resolution : 1.0 / 500;
}
