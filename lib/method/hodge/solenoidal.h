// The part Curl phi / eps of the field, from two scalar problems. With a = -omega^2, and p, xi and
// phi zero on magnetic walls:
//   (Curl xi / eps, Curl p) + a (mu xi, p) = (f / eps, Curl p) + a <E.t, p>,
//   (Curl phi / eps, Curl p) = (mu xi, p) - <E.t, p>.
#pragma once

#include "problem/job.h"

// The components without a magnetic wall, on which Curl has the constants as its kernel.
struct closed_parts {
  int32_t count;
  int32_t *of_cell;     // -1 in other components
  int32_t *ground;      // one vertex of each
  double complex *mass; // (mu, 1) on each; NULL until needed
};

// Released like any handle. It refers to the job, and factors each matrix on first use.
struct solenoidal {
  struct object object;
  const struct job *job;
  struct closed_parts closed;
  m2d_form *stiffness, *mass; // on the space of xi
  m2d_form *grounded;         // the stiffness on the space of phi
  m2d_system *magnetic, *potential;
};

// The right-hand side (flux, Curl p) + (mu density, p) + a <tangential.t, p>; each may be NULL.
// The density must have zero mean, by solenoidal_set_means().
struct drive {
  m2d_field *flux, *density, *tangential;
};

// Local; all other calls are collective.
m2d_status solenoidal_create(const struct job *job, struct solenoidal **solver);

m2d_status solenoidal_solve_xi(struct solenoidal *solver, struct drive drive, m2d_field **xi);
m2d_status solenoidal_solve_phi(struct solenoidal *solver, m2d_field *xi, m2d_field *tangential,
                                m2d_field **phi);

// Shifts a Lagrange function until (mu xi, 1) = <tangential.t, 1> on each closed part, which is
// Stokes' theorem. `tangential` may be NULL.
m2d_status solenoidal_set_means(struct solenoidal *solver, m2d_field *xi, m2d_field *tangential);

// The weight Q zeta - zeta of the dual-weighted estimator, at order 1. zeta solves the problem of
// xi for the density Q xi - xi, conjugated.
m2d_status solenoidal_dual_weight(struct solenoidal *solver, m2d_field *xi, m2d_field **weight);

// Curl p / eps. Local.
m2d_status curl_over_eps(const struct setting *setting, m2d_field *p, m2d_field **field);
