// The mesh-dependent form of Gauss's law: div (eps u) in the cells, [eps u.n] on the edges.
#include "field/data.h"
#include "field/gauss_law.h"
#include "form/material_term.h"
#include <maxwell2d/terms.h>

struct flux {
  m2d_form *form;
  int32_t block;
  double scale, delta;
  m2d_field *eps;
  m2d_field *data; // a charge, a flux or NULL
};

// h_K^(2 - 2 delta) (div eps u) (div eps v) on cells, h_F^(1 - 2 delta) [eps u.n] [eps v.n] on
// edges. `where` is an indicator, or NULL for everywhere.
static m2d_status add_terms(const struct flux *f, m2d_measure measure, m2d_field *where) {
  const bool cells = measure == M2D_CELLS;
  const m2d_operator op = cells ? M2D_DIV : M2D_NORMAL;
  AUTO m2d_field *weight = NULL, *given = NULL, *weighted = NULL;
  TRY(length_times(context_of(f->form), cells ? M2D_CELL_DIAMETER : M2D_EDGE_LENGTH,
                   (cells ? 2 : 1) - 2 * f->delta, where, &weight));
  const struct operand flux = {.block = f->block, .op = op, .factor = f->eps};
  const struct term term = {
      .measure = measure, .scale = f->scale, .weight = weight, .trial = flux, .test = flux};
  TRY(form_add_term(f->form, term));
  // The load is the same term with the data in place of eps u. A charge has none on edges.
  if (!f->data || field_is_zero(f->data) || (f->data->components == 1 && !cells)) return M2D_OK;
  TRY(m2d_field_derive(f->data, f->data->components == 1 ? M2D_VALUE : op, &given));
  TRY(m2d_field_multiply(weight, given, &weighted));
  // A load takes the mean of both traces, which is half the jump.
  const double scale = measure == M2D_INTERIOR_EDGES ? 2 * f->scale : f->scale;
  const struct term load = {
      .measure = measure, .scale = scale, .weight = weighted, .test = flux, .load = true};
  return form_add_term(f->form, load);
}

m2d_status m2d_form_add_gauss(m2d_form *form, int32_t block, double scale, m2d_field *eps,
                              m2d_field *magnetic, double delta, m2d_field *data) {
  NOT_NULL(NULL, form);
  m2d_context *context = context_of(form);
  NOT_NULL(context, eps);
  FINITE(context, scale);
  TRY(form_require_block(form, block));
  REQUIRE(context, space_components(form->spaces[block]) == 2,
          "Gauss's law needs a space of vectors, but block %d holds scalars", block);
  TRY(require_gauss_law(context, eps, magnetic, delta));
  TRY(require_datum(context, data, data && data->components == 2 ? 2 : 1, "the charge"));

  AUTO m2d_field *walls = NULL;
  if (magnetic) TRY(wall_indicator(form->mesh, magnetic, NULL, &walls));
  const struct flux flux = {
      .form = form, .block = block, .scale = scale, .delta = delta, .eps = eps, .data = data};
  TRY(add_terms(&flux, M2D_CELLS, NULL));
  TRY(add_terms(&flux, M2D_INTERIOR_EDGES, NULL));
  return walls ? add_terms(&flux, M2D_BOUNDARY_EDGES, walls) : M2D_OK;
}
