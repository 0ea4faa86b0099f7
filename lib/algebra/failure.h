// Why a factorisation has failed, by the error codes of the packages. All calls are local.
#pragma once

#include "algebra/petsc_call.h"

// Another attempt may get past the first three.
enum cause {
  CAUSE_NONE,
  CAUSE_ZERO_PIVOT,
  CAUSE_WORKSPACE, // MUMPS has guessed too little
  CAUSE_MEMORY,
  CAUSE_ALLOWANCE, // the user allows MUMPS too little memory
  CAUSE_INDICES,   // the factor has more entries than they can count
  CAUSE_OTHER,
};

struct failure {
  enum cause cause;
  int code; // the package's own
};

// By INFOG(1).
struct failure failure_of_mumps(int code);

// After a preconditioner has been set up without an error.
PetscErrorCode failure_of_factor(PC pc, struct failure *failure);

// By the text of an error. CAUSE_NONE if that tells nothing.
struct failure failure_in_text(const char *text);

// Fails with the cause and its remedy.
m2d_status failure_report(m2d_context *context, struct failure failure);
