#include "algebra/export.h"

#include "algebra/petsc_call.h"

#include <string.h>

m2d_status matrix_export(struct matrix *matrix, Mat *copy) {
  return PETSC(context_of(matrix), MatDuplicate(matrix->backend->mat, MAT_COPY_VALUES, copy));
}

static PetscErrorCode fill(const m2d_context *context, int32_t count, const double *values,
                           Vec *copy) {
  double *array = NULL;
  PetscCall(VecCreate(comm_of(context), copy));
  PetscCall(VecSetSizes(*copy, count, PETSC_DETERMINE));
  PetscCall(VecSetType(*copy, VECSTANDARD));
  PetscCall(VecGetArrayWrite(*copy, &array));
  if (count > 0) memcpy(array, values, (size_t)count * sizeof *values);
  return VecRestoreArrayWrite(*copy, &array);
}

m2d_status values_export(m2d_context *context, int32_t count, const double *values, Vec *copy) {
  return PETSC(context, fill(context, count, values, copy));
}

static PetscErrorCode read_values(Vec vector, int32_t count, double *values) {
  const double *array = NULL;
  PetscCall(VecGetArrayRead(vector, &array));
  if (count > 0) memcpy(values, array, (size_t)count * sizeof *values);
  return VecRestoreArrayRead(vector, &array);
}

m2d_status values_import(m2d_context *context, Vec vector, int32_t count, double *values) {
  PetscInt size = 0;
  TRY(PETSC(context, VecGetLocalSize(vector, &size)));
  REQUIRE(context, size == count, "the vector has %d entries on rank %d, but the form %d unknowns",
          (int)size, context->rank, count);
  return PETSC(context, read_values(vector, count, values));
}
