// Operators on a cell as linear maps of an element's table entries.
#pragma once

#include "element/element.h"

// (op u)_i is the sum of matrix[i][e] * entry e, for e from `first` to `end` - 1.
struct pullback {
  int32_t rows, first, end;
  double matrix[4][VECTOR_ENTRIES];
};

// The components of op applied to a function of so many; 0 if it does not apply.
int32_t operator_components(m2d_operator op, int32_t components);

// `normal` is read for the traces only.
void pullback_init(struct pullback *p, enum mapping mapping, m2d_operator op,
                   const struct frame *frame, const double normal[2]);

// The value, divergence or normal trace of the flux c u of a vector, for a symmetric tensor c
// (xx, xy, yy) with the divergence `slope`.
void pullback_init_flux(struct pullback *p, enum mapping mapping, m2d_operator op,
                        const struct frame *frame, const double normal[2], const double c[3],
                        const double slope[2]);
