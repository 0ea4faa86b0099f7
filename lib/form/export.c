// A form's matrix and load for a host that uses PETSc itself.
#include "algebra/export.h"

#include "form/assemble.h"
#include <maxwell2d/petsc.h>

static m2d_status layout_of(const m2d_form *form, struct layout **layout) {
  return layout_create(form->block_count, form->spaces, form_couples_cells(form), false, layout);
}

static m2d_status get_mat(const m2d_form *form, Mat *copy) {
  AUTO struct layout *layout = NULL;
  AUTO struct matrix *matrix = NULL;
  TRY(layout_of(form, &layout));
  TRY(assemble_matrix(layout, form, false, &matrix));
  TRY(matrix_finish(matrix));
  return matrix_export(matrix, copy);
}

m2d_status m2d_form_assemble_mat(m2d_form *form, Mat *matrix) {
  HAND_OUT(form, matrix);
  return COLLECTIVE(context_of(form), get_mat(form, matrix));
}

static m2d_status get_vec(const m2d_form *form, Vec *copy) {
  SCRATCH(scratch, context_of(form));
  AUTO struct layout *layout = NULL;
  struct vector vector;
  TRY(layout_of(form, &layout));
  TRY(vector_init(&vector, &scratch, layout->count));
  TRY(assemble_load(layout, form, &vector));
  if (vector.imaginary)
    return FAIL(context_of(form), M2D_ERROR_UNSUPPORTED,
                "the load is complex, and PETSc's vectors are real");
  return values_export(context_of(form), vector.count, vector.real, copy);
}

m2d_status m2d_form_assemble_vec(m2d_form *form, Vec *load) {
  HAND_OUT(form, load);
  return COLLECTIVE(context_of(form), get_vec(form, load));
}

static m2d_status get_fields(const m2d_form *form, Vec unknowns, m2d_field **fields) {
  SCRATCH(scratch, context_of(form));
  AUTO struct layout *layout = NULL;
  double *values = NULL;
  TRY(layout_of(form, &layout));
  NEW(&scratch, values, layout->count);
  TRY(values_import(context_of(form), unknowns, layout->count, values));
  return layout_functions(layout, values, NULL, NULL, fields);
}

m2d_status m2d_form_create_fields(m2d_form *form, Vec unknowns, m2d_field **fields) {
  NOT_NULL(NULL, form);
  NOT_NULL(context_of(form), fields);
  for (int32_t b = 0; b < form->block_count; b++) fields[b] = NULL;
  NOT_NULL(context_of(form), unknowns);
  const m2d_status status = COLLECTIVE(context_of(form), get_fields(form, unknowns, fields));
  for (int32_t b = 0; status != M2D_OK && b < form->block_count; b++) release_slot(&fields[b]);
  return status;
}
