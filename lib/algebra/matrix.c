#include "algebra/petsc_call.h"

static void finalize(void *self) {
  struct matrix_backend *backend = ((struct matrix *)self)->backend;
  if (!backend || !petsc_alive()) return;
  MatDestroy(&backend->mat);
  VecDestroy(&backend->domain);
  VecDestroy(&backend->range);
}

m2d_status matrix_create(m2d_context *context, int32_t rows, int32_t columns, int64_t entries,
                         struct matrix **out) {
  if (entries > INT32_MAX)
    return FAIL(context, M2D_ERROR_LIMIT,
                "a matrix with %.3g entries on one rank overflows PETSc's 32-bit indices; use more "
                "ranks or a smaller problem",
                (double)entries);
  AUTO struct matrix *matrix = NULL;
  NEW_OBJECT(context, matrix, finalize);
  matrix->rows = rows;
  matrix->columns = columns;
  NEW(arena_of(matrix), matrix->start, rows + 1);
  NEW_RAW(arena_of(matrix), matrix->column, entries);
  NEW(arena_of(matrix), matrix->value, entries);
  NEW(arena_of(matrix), matrix->backend, 1);
  *out = retain(matrix);
  return M2D_OK;
}

// On one rank PETSc works in the matrix's own arrays; on several it copies them.
static PetscErrorCode wrap(struct matrix *m) {
  const m2d_context *context = context_of(m);
  MPI_Comm comm = comm_of(context);
  Mat *mat = &m->backend->mat;
  if (context->size == 1 && m->upper)
    PetscCall(MatCreateSeqSBAIJWithArrays(comm, 1, m->rows, m->columns, m->start, m->column,
                                          m->value, mat));
  else if (context->size == 1)
    PetscCall(
        MatCreateSeqAIJWithArrays(comm, m->rows, m->columns, m->start, m->column, m->value, mat));
  else if (m->upper)
    PetscCall(MatCreateMPISBAIJWithArrays(comm, 1, m->rows, m->columns, PETSC_DETERMINE,
                                          PETSC_DETERMINE, m->start, m->column, m->value, mat));
  else
    PetscCall(MatCreateMPIAIJWithArrays(comm, m->rows, m->columns, PETSC_DETERMINE, PETSC_DETERMINE,
                                        m->start, m->column, m->value, mat));
  PetscCall(vec_create_shell(context, m->columns, &m->backend->domain));
  return vec_create_shell(context, m->rows, &m->backend->range);
}

m2d_status matrix_finish(struct matrix *matrix) {
  m2d_context *context = context_of(matrix);
  TRY(PETSC(context, wrap(matrix)));
  if (context->size > 1) {
    arena_free(arena_of(matrix), matrix->column);
    arena_free(arena_of(matrix), matrix->value);
    matrix->column = NULL;
    matrix->value = NULL;
  }
  return M2D_OK;
}

static PetscErrorCode multiply(const struct matrix_backend *b, bool transpose, const double *x,
                               double *y) {
  Vec in = transpose ? b->range : b->domain, out = transpose ? b->domain : b->range;
  PetscCall(VecPlaceArray(in, x));
  PetscCall(VecPlaceArray(out, y));
  PetscCall(transpose ? MatMultTransposeAdd(b->mat, in, out, out) : MatMult(b->mat, in, out));
  PetscCall(VecResetArray(in));
  return VecResetArray(out);
}

m2d_status matrix_multiply(struct matrix *matrix, const double *x, double *y) {
  return PETSC(context_of(matrix), multiply(matrix->backend, false, x, y));
}

m2d_status matrix_add_transposed_product(struct matrix *matrix, const double *x, double *y) {
  return PETSC(context_of(matrix), multiply(matrix->backend, true, x, y));
}
