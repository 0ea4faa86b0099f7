#include "algebra/packages.h"

#include "algebra/petsc_call.h"

bool has_package(enum package package) {
  static const struct {
    bool built;
    const char *refusal;
  } packages[] = {
      [PACKAGE_SUITESPARSE] = {PetscDefined(HAVE_SUITESPARSE), "-m2d_without_suitesparse"},
      [PACKAGE_MUMPS] = {PetscDefined(HAVE_MUMPS), "-m2d_without_mumps"},
      [PACKAGE_HYPRE] = {PetscDefined(HAVE_HYPRE), "-m2d_without_hypre"},
  };
  return packages[package].built && !has_option(packages[package].refusal);
}
