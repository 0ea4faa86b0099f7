// Copies between the library's matrices and vectors and a host's PETSc objects. Collective.
#pragma once

#include "algebra/matrix.h"
#include <petscmat.h>

// The caller destroys the copies. The matrix must be finished.
m2d_status matrix_export(struct matrix *matrix, Mat *copy);
m2d_status values_export(m2d_context *context, int32_t count, const double *values, Vec *copy);
// Fails unless this rank holds `count` entries of the vector.
m2d_status values_import(m2d_context *context, Vec vector, int32_t count, double *values);
