#include "form/material_term.h"

#include "field/data.h"

m2d_status length_times(m2d_context *context, m2d_length length, double power, m2d_field *field,
                        m2d_field **product) {
  AUTO m2d_field *h = NULL;
  TRY(m2d_field_create_length(context, length, power, &h));
  if (field) return m2d_field_multiply(h, field, product);
  *product = retain(h);
  return M2D_OK;
}

m2d_status wall_indicator(m2d_mesh *mesh, m2d_field *walls, const bool *except,
                          m2d_field **indicator) {
  SCRATCH(scratch, context_of(mesh));
  bool *marked = NULL, any = false;
  TRY(field_support(walls, mesh, &scratch, &marked));
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    marked[e] = marked[e] && on_boundary(mesh, e) && !(except && except[e]);
    any |= marked[e];
  }
  *indicator = NULL;
  return any ? field_indicator(mesh, marked, indicator) : M2D_OK;
}
