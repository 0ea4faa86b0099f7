// Which package factors a matrix, and with which settings.
#pragma once

#include "algebra/petsc_call.h"
#include "algebra/solver_options.h"

// Whether options replace the choices made here. They never do for a count of the inertia, which
// only some factors give. Local.
bool user_chose_solver(const struct solver_options *options);

// From the fastest to the safest. A solver moves on when refinement cannot make up for the pivots.
enum pivoting { PIVOT_NEVER, PIVOT_RARELY, PIVOT_FULLY };

// For a finished matrix with so many rows on all ranks. Local.
enum pivoting first_pivoting(const struct matrix *matrix, const struct solver_options *options,
                             double rows);

struct factor_attempt {
  struct matrix *matrix;
  const struct solver_options *options;
  enum pivoting pivoting;
  const char *slack; // MUMPS guesses its workspace, and pivoting may need more: so many per cent
};

// Gives `ksp`, which has its matrix, a type and a preconditioner, and applies the user's options.
// Collective.
PetscErrorCode choose_solver(KSP ksp, const struct factor_attempt *attempt,
                             struct defaults *defaults);
