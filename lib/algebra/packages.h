// The solvers that a PETSc may have been built without.
#pragma once

#include <stdbool.h>

enum package { PACKAGE_SUITESPARSE, PACKAGE_MUMPS, PACKAGE_HYPRE };

// False also under -m2d_without_suitesparse, -m2d_without_mumps or -m2d_without_hypre. Local.
bool has_package(enum package package);

// Whether some package exchanges rows as it factors. PETSc's own factors do not.
static inline bool can_exchange_rows(void) {
  return has_package(PACKAGE_MUMPS) || has_package(PACKAGE_SUITESPARSE);
}
