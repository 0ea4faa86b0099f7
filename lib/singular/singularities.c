// The public list of singular terms and their coefficients.
#include "problem/materials.h"
#include "problem/polarisation.h"
#include "singular/extract.h"
#include "singular/singular_field.h"
#include <maxwell2d/singular.h>

#include <string.h>

struct m2d_singularities {
  struct object object;
  struct corners *corners;
  int32_t field_count;
  double complex *gamma; // [field * term_count + term]
};

static void finalize(void *self) { release(((m2d_singularities *)self)->corners); }

// On `mesh`, or on the problem's own if that is NULL.
static m2d_status create(m2d_problem *problem, m2d_mesh *mesh, int32_t field_count,
                         m2d_singularities **out) {
  AUTO struct setting *setting = NULL;
  AUTO m2d_singularities *list = NULL;
  const bool own = !mesh || mesh->cells_id == problem->mesh->cells_id;
  TRY(own ? problem_setting(problem, &setting) : problem_setting_on(problem, mesh, &setting));
  NEW_OBJECT(context_of(problem), list, finalize);
  TRY(corners_find(setting, HUGE_VAL, &list->corners));
  NEW(arena_of(list), list->gamma, (int64_t)field_count * list->corners->term_count);
  list->field_count = field_count;
  *out = retain(list);
  return M2D_OK;
}

static m2d_status extract(m2d_problem *problem, m2d_mesh *mesh, int32_t count,
                          const struct mode *modes, bool driven, m2d_singularities **out) {
  SCRATCH(scratch, context_of(problem));
  AUTO m2d_singularities *list = NULL;
  m2d_field **fields = NULL;
  double complex *omega2 = NULL;
  if (problem_has(problem, SURFACES) || (problem_conducts(problem) && !driven))
    return FAIL(scratch.context, M2D_ERROR_UNSUPPORTED,
                "singular coefficients need perfect walls, and for modes no conductivity");
  NEW(&scratch, fields, count);
  NEW(&scratch, omega2, count);
  for (int32_t m = 0; m < count; m++) {
    fields[m] = modes[m].field;
    omega2[m] = modes[m].omega2;
  }
  AUTO m2d_problem *tuned = NULL;
  TRY(problem_at_frequency(problem, driven ? omega2[0] : 0, &tuned));
  TRY(create(tuned, mesh, count, &list));
  const struct extraction extraction = {.corners = list->corners, .width = 1, .weight = 1};
  TRY(extract_fields(&extraction, count, fields, omega2, list->gamma));
  if (driven) TRY(extract_sources(&extraction, omega2[0], false, list->gamma));
  *out = retain(list);
  return M2D_OK;
}

m2d_status m2d_singularities_create(m2d_problem *problem, m2d_singularities **list) {
  HAND_OUT(problem, list);
  return create(problem, NULL, 0, list);
}

m2d_status m2d_singularities_extract(m2d_problem *problem, const m2d_result *result,
                                     m2d_singularities **list) {
  HAND_OUT(problem, list);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, result);
  REQUIRE(context, context_of(result) == context,
          "the result and the problem belong to different contexts");
  if ((result->study != STUDY_CAVITY && result->study != STUDY_SOURCE) || result_is_axial(result))
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "singular coefficients are extracted from lossless cavity modes with E in the "
                "plane, and from solutions of such source problems within walls only");
  return COLLECTIVE_NEW(context,
                        extract(problem, result->uncut, result->count, result->modes,
                                result->study == STUDY_SOURCE, list),
                        list);
}

m2d_status m2d_singularities_extract_field(m2d_problem *problem, m2d_field *field, double re,
                                           double im, m2d_singularities **list) {
  HAND_OUT(problem, list);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, field);
  FINITE(context, re + im);
  REQUIRE(context, context_of(field) == context,
          "the field and the problem belong to different contexts");
  TRY(field_require(field, 2, "the electric field"));
  const struct mode mode = {.omega2 = re + im * I, .field = field};
  return COLLECTIVE_NEW(context, extract(problem, field->mesh, 1, &mode, true, list), list);
}

void m2d_singularities_destroy(m2d_singularities **list) { release_slot(list); }

m2d_status m2d_singularities_get_count(const m2d_singularities *list, int32_t *terms,
                                       int32_t *skipped) {
  NOT_NULL(NULL, list);
  if (terms) *terms = list->corners->term_count;
  if (skipped) *skipped = list->corners->skipped;
  return M2D_OK;
}

m2d_status m2d_singularities_get_term(const m2d_singularities *list, int32_t term,
                                      double position[2], double *exponent) {
  NOT_NULL(NULL, list);
  IN_RANGE(context_of(list), term, 0, list->corners->term_count - 1);
  const struct corner *corner = corner_of_term(list->corners, term);
  if (position) memcpy(position, corner->position, sizeof corner->position);
  if (exponent) *exponent = corner->exponents[term - corner->first_term];
  return M2D_OK;
}

m2d_status m2d_singularities_get_sector(const m2d_singularities *list, int32_t term,
                                        double *opening, double *direction, double *radius) {
  NOT_NULL(NULL, list);
  IN_RANGE(context_of(list), term, 0, list->corners->term_count - 1);
  const struct corner *corner = corner_of_term(list->corners, term);
  if (opening) *opening = corner->opening;
  if (direction) *direction = corner->direction;
  if (radius) *radius = corner->radius;
  return M2D_OK;
}

m2d_status m2d_singularities_get_coefficient(const m2d_singularities *list, int32_t index,
                                             int32_t term, double value[2]) {
  NOT_NULL(NULL, list);
  NOT_NULL(context_of(list), value);
  REQUIRE(context_of(list), list->field_count > 0,
          "this list has no coefficients; make it with m2d_singularities_extract");
  IN_RANGE(context_of(list), index, 0, list->field_count - 1);
  IN_RANGE(context_of(list), term, 0, list->corners->term_count - 1);
  memcpy(value, &list->gamma[(int64_t)index * list->corners->term_count + term],
         sizeof *list->gamma);
  return M2D_OK;
}

m2d_status m2d_singularities_get_field(const m2d_singularities *list, int32_t term,
                                       m2d_field **field) {
  HAND_OUT(list, field);
  IN_RANGE(context_of(list), term, 0, list->corners->term_count - 1);
  const struct corner *corner = corner_of_term(list->corners, term);
  AUTO struct branch *branch = NULL;
  TRY(branch_create(list->corners, corner, &branch));
  return singular_term(branch, term - corner->first_term, field);
}

m2d_status m2d_singularities_get_skipped(const m2d_singularities *list, int32_t index,
                                         double position[2], const char **reason) {
  NOT_NULL(NULL, list);
  IN_RANGE(context_of(list), index, 0, list->corners->skipped - 1);
  const struct corner *corner = &list->corners->items[list->corners->count + index];
  if (position) memcpy(position, corner->position, sizeof corner->position);
  if (reason) *reason = corner->obstacle;
  return M2D_OK;
}
