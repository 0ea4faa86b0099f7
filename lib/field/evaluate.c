// What a caller can ask of any field.
#include "field/field.h"
#include "mesh/locate.h"

void m2d_field_destroy(m2d_field **field) { release_slot(field); }

m2d_status m2d_field_get_components(const m2d_field *field, m2d_operator op, int32_t *components) {
  NOT_NULL(NULL, field);
  NOT_NULL(context_of(field), components);
  *components = operator_components(op, field->components);
  REQUIRE(context_of(field), *components > 0,
          "operator %d does not apply to a field of %d components", op, field->components);
  return M2D_OK;
}

m2d_status m2d_field_get_mesh(const m2d_field *field, m2d_mesh **mesh) {
  HAND_OUT(field, mesh);
  *mesh = retain(field->mesh);
  return M2D_OK;
}

m2d_status m2d_field_evaluate_in_cell(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                                      int32_t cell, int32_t count, const double *reference,
                                      double *values) {
  int32_t components = 0;
  TRY(m2d_field_get_components(field, op, &components));
  m2d_context *context = context_of(field);
  NOT_NULL(context, mesh);
  NOT_NULL(context, reference);
  NOT_NULL(context, values);
  IN_RANGE(context, cell, 0, mesh->cell_count - 1);
  IN_RANGE(context, count, 0, INT32_MAX);
  struct cell_map map;
  struct points at;
  sample samples[BATCH];
  cell_map_init(&map, mesh, cell);
  for (int64_t done = 0; done < count; done += BATCH) {
    points_begin(&at, mesh, &map, cell);
    for (int64_t k = done; k < MIN_OF(count, done + BATCH); k++) {
      FINITE(context, reference[2 * k] + reference[2 * k + 1]);
      points_add(&at, reference + 2 * k, 0);
    }
    TRY(field_sample(field, op, &at, samples));
    for (int32_t q = 0; q < at.count; q++)
      for (int32_t c = 0; c < components; c++) {
        *values++ = creal(samples[q][c]);
        *values++ = cimag(samples[q][c]);
      }
  }
  return M2D_OK;
}

m2d_status m2d_field_evaluate(m2d_field *field, m2d_operator op, int32_t count, const double *xy,
                              double *values) {
  int32_t components = 0, cell = -1;
  TRY(m2d_field_get_components(field, op, &components));
  m2d_context *context = context_of(field);
  NOT_NULL(context, xy);
  NOT_NULL(context, values);
  IN_RANGE(context, count, 0, INT32_MAX);
  REQUIRE(context, field->mesh, "the field lives on no mesh; use m2d_field_evaluate_in_cell");
  for (int64_t k = 0; k < count; k++, xy += 2) {
    double xi[2];
    FINITE(context, xy[0] + xy[1]);
    TRY(mesh_locate(field->mesh, xy, cell, &cell, xi));
    if (cell < 0)
      return FAIL(context, M2D_ERROR_NOT_FOUND, "the point (%g, %g) lies outside the mesh", xy[0],
                  xy[1]);
    TRY(m2d_field_evaluate_in_cell(field, op, field->mesh, cell, 1, xi,
                                   values + 2 * k * components));
  }
  return M2D_OK;
}
