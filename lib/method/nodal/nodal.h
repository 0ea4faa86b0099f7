// What the methods on continuous vectors share; lagrange.c and mixed_h1.c each hold a whole form.
// Both weight the divergence with a power of h / L, for a reference length L. Both have a cluster
// of spurious modes, which a smaller L lifts.
#pragma once

#include "field/data.h"
#include "form/material_term.h"
#include "maxwell/multipliers.h"
#include "method/method.h"

// The parameters that open the table of each method.
enum { NODAL_LENGTH, NODAL_CORNERS, NODAL_QUADRATURE, NODAL_PARAMETER_COUNT };
// clang-format off
#define NODAL_PARAMETERS                                                                           \
  {"length", NAN, 1e-100, 1e100, false}, {"corners", 0, 0, 2, true}, {"quadrature", 0, 0, 100, true}
// clang-format on

// With the reference length L the cluster starts near height / (L^power eps mu). By default L is
// `fraction` of the root of the area.
struct cluster {
  double height, power, fraction;
};

// A method's forms while it composes them. Declare with NODAL.
struct nodal {
  const struct job *job;
  struct cluster cluster;
  double length;
  m2d_field *material; // m = 1 / (mu det eps), which gives the divergence the unit of the curl
  m2d_form *a, *mass;
  bool unstable; // no result can be trusted
};

static inline bool is_eigenproblem(const struct job *job) { return job->study == STUDY_CAVITY; }

static inline bool has_charge(const struct job *job) {
  return !is_eigenproblem(job) && job->omega2 == 0 && !field_is_zero(job->setting->divergence);
}

void nodal_release(struct nodal *nodal);
#define NODAL __attribute__((cleanup(nodal_release))) struct nodal

// Refuses a jump of eps, chooses the length, and creates `a` on the space of vectors, without
// terms. With `constrained` the space holds the tangential trace on the conductors.
m2d_status nodal_begin(struct nodal *nodal, const struct job *job, struct cluster cluster,
                       bool constrained);

// Adds scale (weight (div eps u - g), div eps v).
m2d_status nodal_add_divergence(struct nodal *nodal, double scale, m2d_field *weight);

// Adds the like for eps u.n on magnetic walls, which the papers do not have. There the multiplier
// alone would leave that trace free to oscillate.
m2d_status nodal_add_normal_trace(struct nodal *nodal, double scale, m2d_field *weight);

// Flags a solution whose omega^2 a given length leaves in the cluster.
void nodal_check_frequency(const struct nodal *nodal, m2d_result *result);

// Solves the job's eigenproblem and flags the spurious modes, or solves its source problem.
// Collective.
m2d_status nodal_solve(struct nodal *nodal, m2d_result **result);
