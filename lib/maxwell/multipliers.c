#include "maxwell/multipliers.h"

#include "field/data.h"
#include "maxwell/statics.h"
#include <maxwell2d/terms.h>

m2d_status add_multipliers(m2d_form *form, const struct setting *s, int32_t order) {
  const int32_t first = form->block_count;
  TRY(add_curl_free_blocks(form, s, order));
  for (int32_t b = first; b < form->block_count; b++) {
    const m2d_operator op = vector_operator(form->spaces[b]);
    TRY(m2d_form_add(form, M2D_CELLS, 1, s->medium.eps, b, op, 0, M2D_VALUE));
    TRY(m2d_form_add(form, M2D_CELLS, 1, s->medium.eps, 0, M2D_VALUE, b, op));
  }
  return M2D_OK;
}

m2d_status add_charge(m2d_form *form, const struct setting *s) {
  if (field_is_zero(s->divergence)) return M2D_OK;
  TRY(require_neutral(s));
  return m2d_form_add_load(form, M2D_CELLS, -1, s->divergence, 1, M2D_VALUE);
}

m2d_status m2d_form_add_multipliers(m2d_form *form, m2d_form *companion, m2d_problem *problem,
                                    int32_t order, int32_t *blocks) {
  NOT_NULL(NULL, form);
  m2d_context *context = context_of(form);
  NOT_NULL(context, problem);
  REQUIRE(context, form->block_count == 1 && space_components(form->spaces[0]) == 2,
          "multipliers can be added to a form on one space of vectors only");
  REQUIRE(context, companion != form, "the companion must be another form, or NULL");
  if (companion) TRY(form_require_same_spaces(form, companion));
  AUTO struct setting *setting = NULL;
  TRY(problem_setting(problem, &setting));
  TRY(require_closed(setting));
  REQUIRE(context, setting->mesh == form->mesh,
          "the form is not on the problem's mesh; take that from m2d_problem_get_mesh");
  TRY(add_multipliers(form, setting, order));
  for (int32_t b = 1; companion && b < form->block_count; b++)
    TRY(form_add_block(companion, form->spaces[b]));
  if (blocks) *blocks = form->block_count;
  return M2D_OK;
}
