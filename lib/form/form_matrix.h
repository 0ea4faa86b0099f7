// The matrix of a form over all unknowns, for products alone. At a low order it is assembled.
// At a high one the dense blocks of the cells are kept apart, which takes no search to build and
// suits vector instructions.
#pragma once

#include "algebra/complex_blocks.h"
#include "form/assemble.h"

// Released like any handle.
struct form_matrix {
  struct object object;
  int32_t rows;     // this rank's
  double *diagonal; // of those, if it is real
  // It has one of these three.
  struct matrix *assembled;
  struct block_rows *blocks;
  struct complex_blocks *complex_blocks;
  int32_t stacked, *row; // the rows of all blocks, and which row of the matrix each is
  double *stack;
};

// For a real form. All calls are collective.
m2d_status form_matrix_create(const struct layout *layout, const m2d_form *form,
                              struct form_matrix **matrix);
m2d_status form_matrix_multiply(struct form_matrix *matrix, const double *x, double *y);

// For any form.
m2d_status form_matrix_create_complex(const struct layout *layout, const m2d_form *form,
                                      struct form_matrix **matrix);
m2d_status form_matrix_multiply_complex(struct form_matrix *matrix, const double complex *x,
                                        double complex *y);
