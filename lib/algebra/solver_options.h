// What a solver is told about its matrix.
#pragma once

#include "algebra/multigrid.h"

// A quasi-definite matrix has a positive and a negative definite block, and needs no pivots either.
enum matrix_kind { MATRIX_DEFINITE, MATRIX_QUASI_DEFINITE, MATRIX_SYMMETRIC, MATRIX_GENERAL };

static inline bool needs_pivots(enum matrix_kind kind) { return kind >= MATRIX_SYMMETRIC; }

struct solver_options {
  enum matrix_kind kind;
  bool paired;                 // the matrix is a complex one, in the form of a paired linear_map
  bool ordered;                // the rows are in a good order for elimination already
  bool many_solves;            // so prefer the factor that solves fastest
  bool inertia;                // will be asked for
  double accuracy;             // a backward error that suffices; 0 for that of rounding
  struct multigrid *multigrid; // NULL to factor
  bool one_cycle;              // of that, in place of a solve
};

// Whether the solver for these options takes a matrix with only its upper triangle. Local.
bool solver_takes_upper(const struct solver_options *options);
