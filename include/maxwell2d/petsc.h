/** @file
 * Opt-in access to MPI and PETSc. The only header that needs them.
 */
#ifndef MAXWELL2D_PETSC_H
#define MAXWELL2D_PETSC_H

#include "form.h"
#include <slepceps.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Creates a context on the ranks of `comm`, which it duplicates; the caller owns the context. A
 * host that uses PETSc itself initialises PETSc before this call. Collective on `comm`.
 * @return #M2D_ERROR_EXTERNAL if MPI is not running or PETSc cannot start. */
M2D_API m2d_status m2d_context_create_on(MPI_Comm comm, m2d_context **context);

/** Assembles the real bilinear terms of a form into an AIJ matrix over the unknowns, which the
 * caller destroys. Forms on the same spaces, with cell terms only, share one numbering. Collective.
 * @return #M2D_ERROR_UNSUPPORTED for a complex form; #M2D_ERROR_CALLBACK, #M2D_ERROR_LIMIT. */
M2D_API m2d_status m2d_form_assemble_mat(m2d_form *form, Mat *matrix);

/** Assembles the real load terms of a form, numbered as by m2d_form_assemble_mat(). The caller
 * destroys the vector. Collective.
 * @return The errors of m2d_form_assemble_mat(). */
M2D_API m2d_status m2d_form_assemble_vec(m2d_form *form, Vec *load);

/** Turns a vector of unknowns, numbered as by m2d_form_assemble_mat(), into one field per block.
 * The caller owns the fields and keeps the vector. Collective.
 * @return #M2D_ERROR_EXTERNAL. */
M2D_API m2d_status m2d_form_create_fields(m2d_form *form, Vec unknowns, m2d_field **fields);

#ifdef __cplusplus
}
#endif

#endif
