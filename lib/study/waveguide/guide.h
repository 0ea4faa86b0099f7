// A waveguide on one mesh at one order, and its modes at any wavenumber k.
#pragma once

#include "algebra/eigensolver.h"
#include "form/form_matrix.h"
#include "study/waveguide/materials.h"
#include "study/waveguide/modes.h"
#include "system/system.h"

// Released like any handle.
struct guide {
  struct object object;
  const struct setting *setting;
  struct guide_materials materials;
  int32_t tem_count;  // modes without a cut-off
  int32_t mode_count; // of the discrete problem
  m2d_form *mass;     // on the blocks of a mode
  int32_t u_block;    // after those of the vector; the constants in u may follow
  int32_t e_blocks;   // so many add up to E: with grad u, unless conductors are finite
  struct conductors *conductors;
  // Kept from one wavenumber to the next.
  struct form_matrix *mass_matrix;
  m2d_system *system;
  double k, shift;              // of the system
  double complex complex_shift; // in its place, of a complex guide
};

// Local.
m2d_status guide_create(const struct setting *setting, m2d_family family, int32_t order,
                        struct guide **guide);

// The same guide with its conductors at another wavenumber, and without matrices. Local.
m2d_status guide_at(const struct guide *guide, double k, struct guide **tuned);

// Whether its modes are those of study/waveguide/complex.h, rather than of guide_solve().
static inline bool guide_is_complex(const struct guide *guide) {
  return guide->materials.lossy || guide->materials.metal || guide->conductors->finite ||
         setting_layer(guide->setting);
}

// Fails if the cross-section is too few or too many wavelengths across. Local.
m2d_status guide_check_size(const struct guide *guide, double k);

// Frees the matrices, which the next solve makes again.
void guide_drop_matrices(struct guide *guide);

// The symmetric form that is factored for a shift of beta^2. Local.
m2d_status guide_shifted_form(const struct guide *guide, double k, double complex shift,
                              m2d_form **form);

// What that form loses per k^2 to a medium. Local.
m2d_status guide_slope_form(const struct guide *guide, const struct medium *medium,
                            double complex shift, m2d_form **form);

struct guide_request {
  double k;
  int32_t count;
  bool apart;    // no look is taken at the next mode, which may be a copy of the last
  double around; // 0 for the first modes; else they are those nearest this beta^2
  // What an earlier solve tells of the first modes, or 0: a beta^2 above them all, and how far they
  // spread below it.
  double above, spread;
  double frontier;                // NAN, or a beta^2 that exactly the requested modes lie above
  const struct mode_list *models; // NULL, or those modes from another mesh or wavenumber
  struct eigen_hints hints;
};

// At least `count` modes: a multiple one is not cut in two. Collective.
m2d_status guide_solve(struct guide *guide, struct guide_request request, struct mode_list **modes);
