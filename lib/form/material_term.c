#include "form/material_term.h"

#include "space/data.h"
#include "space/expression.h"

static m2d_status real_part(m2d_context *context, const double x[2], int32_t components, sample v) {
  (void)context, (void)x;
  for (int32_t c = 0; c < components; c++) v[c] = creal(v[c]);
  return M2D_OK;
}

static m2d_status imaginary_part(m2d_context *context, const double x[2], int32_t components,
                                 sample v) {
  (void)context, (void)x;
  for (int32_t c = 0; c < components; c++) v[c] = cimag(v[c]);
  return M2D_OK;
}

static m2d_status find_loss(m2d_field *material, const m2d_mesh *mesh, bool *lossy) {
  const int32_t cells = field_constant_value(material) ? 1 : mesh->cell_count;
  *lossy = false;
  for (int32_t cell = 0; cell < cells && !*lossy; cell++) {
    sample value;
    TRY(field_at_centre(material, mesh, cell, value));
    for (int32_t c = 0; c < material->components; c++) *lossy |= cimag(value[c]) != 0;
  }
  return M2D_OK;
}

m2d_status material_parts(m2d_field *material, const m2d_mesh *mesh, struct field_list **parts) {
  bool lossy = false;
  TRY(find_loss(material, mesh, &lossy));
  TRY(field_list_create(context_of(mesh), lossy ? 2 : 1, parts));
  m2d_field **items = (*parts)->items;
  if (!lossy) {
    items[0] = retain(material);
    return M2D_OK;
  }
  TRY(field_map(material, real_part, material->components, &items[0]));
  return field_map(material, imaginary_part, material->components, &items[1]);
}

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
