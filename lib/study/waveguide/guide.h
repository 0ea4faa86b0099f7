// A waveguide on one mesh at one order, and its modes at any wavenumber k.
#pragma once

#include "study/waveguide/modes.h"
#include "system/system.h"

// Released like any handle.
struct guide {
  struct object object;
  const struct setting *setting;
  double diameter, largest_index; // the latter is the largest sqrt(eps mu)
  int32_t tem_count;              // modes without a cut-off
  int32_t mode_count;             // of the discrete problem
  m2d_form *mass;                 // on the blocks of a mode
  int32_t u_block;                // after those of F; the constants in u may follow
  // Kept from one wavenumber to the next.
  struct matrix *mass_matrix;
  m2d_system *system;
};

// Local.
m2d_status guide_create(const struct setting *setting, m2d_family family, int32_t order,
                        struct guide **guide);

// Frees the matrices, which the next solve makes again.
void guide_drop_matrices(struct guide *guide);

// The symmetric form that is factored for a shift of beta^2. Local.
m2d_status guide_shifted_form(const struct guide *guide, double k, double shift, m2d_form **form);

// At least the first `count` modes: a multiple one is never cut in two. That takes a look at the
// next mode, which `apart` leaves out. Collective.
m2d_status guide_solve(struct guide *guide, double k, int32_t count, bool apart,
                       struct mode_list **modes);
