// Calls into PETSc and SLEPc that fail with a status, and the PETSc side of a matrix.
#pragma once

#include "algebra/matrix.h"
#include "core/runtime.h"
#include <slepceps.h>

// Runs a collective PETSc call under an error handler that prints nothing.
#define PETSC(context, call)                                                                       \
  (checkpoint(context) != M2D_OK ? (context)->shared_failure                                       \
                                 : petsc_end(context, (petsc_begin(), (call))))

void petsc_begin(void);
m2d_status petsc_end(m2d_context *context, PetscErrorCode code);

// Whether PETSc objects can still be destroyed.
bool petsc_alive(void);

struct matrix_backend {
  Mat mat;
  Vec domain, range; // without storage of their own
};

static inline MPI_Comm comm_of(const m2d_context *context) { return context->communicator->comm; }

bool has_option(const char *name);

// PETSc takes some settings from its options database only. They stand there while a solver is set
// up, unless the user has set them.
struct defaults {
  int32_t count;
  char names[8][96];
};
PetscErrorCode set_default(struct defaults *defaults, const char *name, const char *value);
// The same under the prefix of a preconditioner.
PetscErrorCode set_default_for(struct defaults *defaults, PC pc, const char *name,
                               const char *value);
void clear_defaults(struct defaults *defaults);

struct multigrid;
PetscErrorCode choose_multigrid(KSP ksp, const struct matrix *matrix, const struct multigrid *hints,
                                bool one_cycle, struct defaults *defaults);

// A square matrix of `size` local rows that `multiply` applies.
PetscErrorCode mat_create_shell(const m2d_context *context, int32_t size, void *user,
                                PetscErrorCode (*multiply)(Mat, Vec, Vec), Mat *shell);

// Applies a map of ours inside a solver of SLEPc's. After a failure it copies x instead, until the
// solver's stopping test ends the run in good order.
PetscErrorCode vec_apply(m2d_context *context, m2d_status (*map)(void *, const double *, double *),
                         void *user, Vec x, Vec y);

// A vector of `size` local entries that borrows its storage through VecPlaceArray.
PetscErrorCode vec_create_shell(const m2d_context *context, int32_t size, Vec *vec);
