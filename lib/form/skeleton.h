// Static condensation: the system that is left on the skeleton, and the way back to the interior.
#ifndef M2D_FORM_SKELETON_H
#define M2D_FORM_SKELETON_H

#include "algebra/dense.h"
#include "algebra/solver.h"
#include "form/assemble.h"

// With the unknowns of a cell split as [A B; B^T D], the skeleton's matrix is the sum of the
// A - B D^-1 B^T. Without interior unknowns it is the whole matrix. Released like any handle.
struct skeleton {
  struct object object;
  struct layout *layout;
  int32_t width; // 2 for complex unknowns
  struct solver_options options;
  struct matrix *matrix, *extension; // the latter holds the rows D^-1 B^T of this rank's cells
  struct solver *solver;
  bool unstable; // a D was too near singular
  // While assembling.
  struct cliques cliques;
  int32_t added, extended; // patches, and rows of the extension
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

// Appends rows over the skeleton unknowns of the patch added last, from row *next on.
void skeleton_append_rows(const struct skeleton *skeleton, int32_t rows, const double *block,
                          int32_t stride, struct matrix *matrix, int32_t *next);

// Takes over the solver of `previous` (or NULL) if that has the same layout and kind. Collective.
m2d_status skeleton_factor(struct skeleton *skeleton, struct skeleton *previous);

#endif
