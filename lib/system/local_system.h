// The matrices of a batch of patches, on their way through static condensation. All calls are
// local.
#pragma once

#include "form/loop.h"

// In the order skeleton, `border` rows that stay too, interior. Complex unknowns become pairs
// (re, im), and each entry the symmetric block [re -im; -im -re].
struct local_system {
  struct dense_batch matrices;
  int32_t shared, border;
  bool paired;
  // Private.
  int32_t count;
  bool turned; // until it is condensed, each matrix has been multiplied by its phase
  double complex phases[LANES];
  double *work;
};

// From matrices over the functions; `imaginary` is NULL for real unknowns. The border is left zero.
// It uses the assembler's work, but for `spare` doubles at its beginning.
m2d_status local_system_arrange(struct local_system *local, struct assembler *assembler,
                                double *real, const double *imaginary, int32_t border,
                                int64_t spare);

// Leaves the matrices as dense_condense_batch() does, and returns what that does.
bool local_system_condense(struct local_system *local);
