// Static condensation: the system that is left on the skeleton, and the way back to the interior.
#pragma once

#include "algebra/blocks.h"
#include "algebra/solver.h"
#include "form/assemble.h"
#include "system/local_system.h"

// With the unknowns of a cell split as [A B; B^T D], the skeleton's matrix is the sum of the
// A - B D^-1 B^T. Without interior unknowns it is the whole matrix. Released like any handle.
struct skeleton {
  struct object object;
  struct layout *layout;
  int32_t width; // 2 for complex unknowns
  struct solver_options options;
  struct matrix *matrix;
  struct block_rows *extension; // D^-1 B^T of this rank's cells; NULL without interior unknowns
  struct solver *solver;
  _Atomic bool unstable;  // a D was too near singular
  struct cliques cliques; // while assembling
};

// Collective.
m2d_status skeleton_create(struct layout *layout, int32_t width,
                           const struct solver_options *options, struct skeleton **skeleton);

// The size of D in patch k, or 0 unless this rank owns it.
int32_t skeleton_interior(const struct skeleton *skeleton, int32_t k);

// Adds one of the condensed matrices. Local.
void skeleton_add(const struct skeleton *skeleton, struct assembler *assembler,
                  const struct local_system *local, int32_t lane);

// An empty matrix over the skeleton unknowns, with rows(skeleton, k) rows for patch k.
m2d_status skeleton_create_rows(const struct skeleton *skeleton,
                                int32_t (*rows)(const struct skeleton *, int32_t),
                                struct block_rows **matrix);

// Takes over the solver of `previous` (or NULL) if that has the same layout and kind. Collective.
m2d_status skeleton_factor(struct skeleton *skeleton, struct skeleton *previous);
