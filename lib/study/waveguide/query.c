// Questions about the modes in a result.
#include "study/waveguide/modes.h"

#include "mesh/group.h"
#include <maxwell2d/waveguide.h>

m2d_status m2d_mode_get_kind(const m2d_result *result, int32_t index, m2d_mode_kind *kind) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), kind);
  double value[2];
  const m2d_status status = m2d_result_get_named_value(result, index, "kind", value);
  if (status == M2D_ERROR_NOT_FOUND)
    return FAIL(context_of(result), status,
                "this result holds no waveguide modes; take one from m2d_solve_modes");
  TRY(status);
  *kind = (m2d_mode_kind)value[0];
  return M2D_OK;
}

m2d_status m2d_mode_power_share(const m2d_result *result, int32_t index, const char *region,
                                double *share) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), region);
  NOT_NULL(context_of(result), share);
  m2d_mode_kind kind = 0;
  TRY(m2d_mode_get_kind(result, index, &kind));
  const struct group *group = NULL;
  TRY(mesh_find_group(result->mesh, 2, region, &group));
  *share = 0;
  for (int32_t k = 0; k < group->count; k++)
    *share += result->modes[index].powers[group->members[k]];
  return M2D_OK;
}

// Adds (1/4) integral of (E x H).z = -(1/4) integral of E . (z x H).
// Modes with one absorbing layer are continued through it.
static m2d_status add_crossing(m2d_mesh *mesh, const m2d_result *electric, int32_t i,
                               const m2d_result *magnetic, int32_t j, double complex *sum) {
  m2d_field *e = electric->modes[i].whole[0], *h = magnetic->modes[j].whole[1];
  AUTO m2d_field *turned = NULL;
  double complex product = 0;
  if (e->mesh == h->mesh)
    mesh = e->mesh;
  else {
    e = result_find_field(electric, i, "e_t");
    h = result_find_field(magnetic, j, "h_t");
  }
  TRY(vector_turn_left(h, &turned));
  TRY(vector_products(mesh, NULL, 1, &e, 1, &turned, &product));
  *sum -= product / 4;
  return M2D_OK;
}

static m2d_status overlap_of(const m2d_result *a, int32_t i, const m2d_result *b, int32_t j,
                             double overlap[2]) {
  double complex sum = 0;
  TRY(add_crossing(a->mesh, a, i, b, j, &sum));
  TRY(add_crossing(a->mesh, b, j, a, i, &sum));
  overlap[0] = creal(sum);
  overlap[1] = cimag(sum);
  return M2D_OK;
}

m2d_status m2d_mode_overlap(const m2d_result *a, int32_t i, const m2d_result *b, int32_t j,
                            double overlap[2]) {
  NOT_NULL(NULL, a);
  m2d_context *context = context_of(a);
  NOT_NULL(context, b);
  NOT_NULL(context, overlap);
  REQUIRE(context, context_of(b) == context, "the two results belong to different contexts");
  m2d_mode_kind kind = 0;
  TRY(m2d_mode_get_kind(a, i, &kind));
  TRY(m2d_mode_get_kind(b, j, &kind));
  return COLLECTIVE(context, overlap_of(a, i, b, j, overlap));
}
