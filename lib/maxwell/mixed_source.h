// The source problem of a form whose multipliers hold the divergence.
#pragma once

#include "problem/job.h"

// `a` has the blocks of add_multipliers() and holds the load; `mass` is on the same spaces. Solves
//   a(u,v) - omega^2 (eps u, v) + (eps z, v) = (f, v),   (eps u, grad q) = -(g, q)
// for u and the curl-free z. At omega^2 = 0 the field is u, and a z that is not small is reported,
// since f then has a part that no curl can balance. Otherwise g is zero and the field is
// u - z / omega^2. The result names the potential of z "p". Collective.
m2d_status solve_with_multipliers(const struct job *job, m2d_form *a, const m2d_form *mass,
                                  m2d_result **result);

// omega^2 eps mu h^2: the size of the mass term beside the curl term, where that is least.
static inline double mass_share(const struct job *job) {
  const struct survey *s = &job->survey;
  return cabs(job->omega2) * s->eps_min * s->mu_min * pow(s->smallest_cell / job->order, 2);
}

// Warns if eps times `curl_free` is more than a trace of the source. Collective.
m2d_status check_balance(const struct job *job, m2d_field *curl_free);

// Solves for a load and the tangential data on block 0, with one field per block. Collective.
m2d_status solve_with_walls(const struct setting *setting, m2d_system *system, m2d_form *load,
                            struct field_list **solution);

// That for a - omega^2 mass and the load of `a`, with a check for resonance. Collective.
m2d_status solve_at_frequency(const struct job *job, m2d_form *a, const m2d_form *mass,
                              struct field_list **solution);
