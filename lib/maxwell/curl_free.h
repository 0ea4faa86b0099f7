// The fields without curl whose tangential trace vanishes on the conductors. They span several
// blocks: a Lagrange potential that floats on the conductors, then one per circulating field.
#pragma once

#include "problem/setting.h"
#include "system/system.h"

// What turns the functions of a block into vectors: a scalar stands for its gradient.
static inline m2d_operator vector_operator(const m2d_space *space) {
  return space_components(space) == 1 ? M2D_GRAD : M2D_VALUE;
}

// Appends the blocks, with a potential of this order. Local.
m2d_status add_curl_free_blocks(m2d_form *form, const struct setting *setting, int32_t order);

// An empty form on these blocks alone. Local.
m2d_status curl_free_form(const struct setting *setting, int32_t order, m2d_form **form);

// Factors (eps z, w) on the blocks of a form. Collective.
m2d_status curl_free_system(const struct setting *setting, const m2d_form *blocks,
                            m2d_system **system);

// Solves that for the load scale (current, w). The list has one function per block. Collective.
m2d_status curl_free_solve(m2d_system *system, double complex scale, m2d_field *current,
                           struct field_list **solution);

// Both steps for the setting's source: the curl-free z with (eps z, w) = (f, w), and its potential.
// Collective.
m2d_status curl_free_part(const struct setting *setting, const m2d_form *blocks, m2d_field **z,
                          m2d_field **potential);

// The sum of `count` functions as vectors. Its curl is `curl`, or exactly zero if that is NULL.
// Local.
m2d_status sum_as_vectors(int32_t count, m2d_field *const *functions, m2d_field *curl,
                          m2d_field **sum);
