// The multipliers of a problem, for those who compose a method of their own.
#include "method/statics.h"
#include <maxwell2d/terms.h>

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
  REQUIRE(context, setting->mesh == form->mesh,
          "the form is not on the problem's mesh; take that from m2d_problem_get_mesh");
  TRY(add_multipliers(form, setting, order));
  for (int32_t b = 1; companion && b < form->block_count; b++)
    TRY(form_add_block(companion, form->spaces[b]));
  if (blocks) *blocks = form->block_count;
  return M2D_OK;
}
