// Static condensation: the system that is left on the skeleton, and the way back to the interior.
#pragma once

#include "algebra/blocks.h"
#include "algebra/solver.h"
#include "form/assemble.h"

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
  bool unstable; // a D was too near singular
  // While assembling.
  struct cliques cliques;
  int32_t added; // patches
  double *work;
};

// `border` is the most extra rows that skeleton_add() will be given. Collective.
m2d_status skeleton_create(struct layout *layout, int32_t width, int32_t border,
                           const struct solver_options *options, struct skeleton **skeleton);

// The size of D in patch k, or 0 unless this rank owns it.
int32_t skeleton_interior(const struct skeleton *skeleton, int32_t k);

// Takes the matrix of the next patch, ordered as skeleton, `border` rows that stay too, interior.
// Condenses it in place, as dense_condense() does. Local.
void skeleton_add(struct skeleton *skeleton, const struct patch *patch, double *local,
                  int32_t border, bool invert);

// An empty matrix over the skeleton unknowns, with room for rows(skeleton, k) rows of patch k.
m2d_status skeleton_create_rows(const struct skeleton *skeleton,
                                int32_t (*rows)(const struct skeleton *, int32_t),
                                struct block_rows **matrix);

// Appends rows over the skeleton unknowns of the patch added last.
void skeleton_append_rows(const struct skeleton *skeleton, int32_t rows, const double *block,
                          int32_t stride, struct block_rows *matrix);

// Takes over the solver of `previous` (or NULL) if that has the same layout and kind. Collective.
m2d_status skeleton_factor(struct skeleton *skeleton, struct skeleton *previous);
