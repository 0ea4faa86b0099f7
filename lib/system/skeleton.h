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
  struct block_rows *extension; // D^-1 B^T of this rank's cells, if it has real interior unknowns
  struct solver *solver;
  _Atomic bool unstable;  // a D was too near singular
  struct cliques cliques; // while assembling
};

// Collective.
m2d_status skeleton_create(struct layout *layout, int32_t width,
                           const struct solver_options *options, struct skeleton **skeleton);

// For a scalar on the edges, numbered as edge elements are. It has no extension of its own, and its
// solver is one cycle of multigrid. Collective.
m2d_status skeleton_create_for_traces(struct layout *layout, m2d_space *hats,
                                      struct skeleton **skeleton);

// The curls of the edge functions in patch k, or 0 unless this rank owns it; and a square block of
// that size, for a skeleton.
int32_t skeleton_curls(const struct skeleton *skeleton, int32_t k);
struct block_shape shape_of_curls(const void *skeleton, int32_t k);

// The size of D in patch k, or 0 unless this rank owns it; and a square block of that size.
int32_t skeleton_interior(const struct skeleton *skeleton, int32_t k);
struct block_shape shape_of_inverse(const void *skeleton, int32_t k);

// Adds one of the condensed matrices to a real skeleton. Local.
void skeleton_add(const struct skeleton *skeleton, struct assembler *assembler,
                  const struct local_system *local, int32_t lane);

// An empty matrix over the skeleton unknowns, with rows(skeleton, k) rows for patch k.
m2d_status skeleton_create_rows(const struct skeleton *skeleton,
                                int32_t (*rows)(const struct skeleton *, int32_t),
                                struct block_rows **matrix);

// Takes over the solver of `previous` (or NULL) if that has the same layout and kind. Collective.
m2d_status skeleton_factor(struct skeleton *skeleton, struct skeleton *previous);

// Solves for the skeleton and the interior, given D^-1 B^T, D^-1 and room for the former.
// Collective.
m2d_status skeleton_solve_condensed(const struct skeleton *skeleton, struct block_rows *extension,
                                    const struct block_diagonal *inverses, double *work,
                                    const double *b, double *x);
