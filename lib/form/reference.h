// Integrals on the reference cells, from which the matrices of all their affine images follow.
// Beside the triangle and the square there is the trapezoid GRADING_RATIO < x < 1, 0 < y < x, of
// which every straight layer around a singular vertex is an image.
#pragma once

#include "element/element.h"

// Whether a cell is such an image. `frame` then receives the affine map, but for its position.
bool layer_frame(const struct cell_map *map, struct frame *frame);

// The integrals of one table entry of the test functions times one of the trial functions.
struct reference_product {
  struct element *test, *trial;
  int32_t test_entry, trial_entry; // on the trapezoid, of the first MODAL_ENTRIES
  bool layer;
  int32_t degree; // of the quadrature, or 0 for enough
};

// integrals[test][trial], which live as long as the context.
m2d_status reference_integrals(struct reference_product product, const double **integrals);
