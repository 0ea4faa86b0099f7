#include "field/gauss_law.h"

m2d_status require_datum(m2d_context *context, const m2d_field *field, int32_t components,
                         const char *role) {
  if (!field) return M2D_OK;
  REQUIRE(context, context_of(field) == context, "%s belongs to another context", role);
  return field_require(field, components, role);
}

m2d_status require_gauss_law(m2d_context *context, const m2d_field *eps, const m2d_field *magnetic,
                             double delta) {
  REQUIRE(context, delta >= 0 && delta < 1, "delta must be at least 0 and below 1, not %g", delta);
  TRY(require_datum(context, eps, eps->components == 3 ? 3 : 1, "the permittivity"));
  return require_datum(context, magnetic, 1, "the indicator of the walls");
}
