// The parts of the method hodge. forms.c has its equations and their notation.
#pragma once

#include "method/estimator.h"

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

// The data of the load (flux, Curl p) + (mu density, p) + scale <tangential.t, p>; each may be
// NULL. The density must have zero mean, by solenoidal_set_means().
struct drive {
  m2d_field *flux, *density, *tangential;
};

// forms.c

// Gives the solver its forms, on the spaces of xi and of phi. Local.
m2d_status hodge_create_forms(struct solenoidal *solver, m2d_space *space, m2d_space *grounded);

// Solves a system of xi or of phi for a drive. Collective.
m2d_status hodge_solve_scalar(const struct setting *setting, m2d_system *system, struct drive drive,
                              double complex scale, m2d_field **solution);

// Solves for z, in the blocks of curl_free_form(), and adds its unknowns to the result. Collective.
m2d_status hodge_solve_curl_free(const struct job *job, m2d_result *result, struct field_list **z);

// solenoidal.c

// Local; all other calls are collective.
m2d_status solenoidal_create(const struct job *job, struct solenoidal **solver);

m2d_status solenoidal_solve_xi(struct solenoidal *solver, struct drive drive, m2d_field **xi);
m2d_status solenoidal_solve_phi(struct solenoidal *solver, m2d_field *xi, m2d_field *tangential,
                                m2d_field **phi);

// phi = xi / omega^2, up to the constants that ground it. Local.
m2d_status solenoidal_scale_xi(const struct solenoidal *solver, m2d_field *xi, m2d_field **phi);

// Shifts a Lagrange function until (mu xi, 1) = <tangential.t, 1> on each closed part, which is
// Stokes' theorem. `tangential` may be NULL.
m2d_status solenoidal_set_means(struct solenoidal *solver, m2d_field *xi, m2d_field *tangential);

// The weight Q zeta - zeta of the dual-weighted estimator, at order 1. zeta solves the problem of
// xi for the density Q xi - xi, conjugated.
m2d_status solenoidal_dual_weight(struct solenoidal *solver, m2d_field *xi, m2d_field **weight);

// Curl p / eps. Local.
m2d_status curl_over_eps(const struct setting *setting, m2d_field *p, m2d_field **field);

// irrotational.c

// Gives the result the field "z", unless that is plainly zero, and the potentials "c1", "c2", ...
// of the inner conductors, and counts the unknowns. With `divergence_free`, z is only the static
// part, sum of c_j grad H_j, and the result gets the fields "harmonic1", "harmonic2", ... too.
// Collective.
m2d_status add_irrotational_part(const struct job *job, bool divergence_free, m2d_result *result);

// The field "harmonic<j>" of a result, or NULL.
m2d_field *find_harmonic(const m2d_result *result, int32_t j);

// estimators.c

extern const struct estimator hodge_estimators[];

// Fails unless the dual-weighted estimator exists at this order.
m2d_status require_dual_order(m2d_context *context, int32_t order);
