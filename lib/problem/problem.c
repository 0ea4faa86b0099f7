#include "problem/problem.h"

#include "field/data.h"
#include "field/expression.h"
#include "mesh/carve.h"
#include "mesh/group.h"

#include <string.h>

static void finalize(void *self) {
  const m2d_problem *problem = self;
  for (int32_t k = 0; k < problem->count; k++) release(problem->assignments[k].field);
  release(problem->setting);
  release(problem->mesh);
}

m2d_status m2d_problem_create(m2d_mesh *mesh, m2d_problem **problem) {
  HAND_OUT(mesh, problem);
  NEW_OBJECT(context_of(mesh), *problem, finalize);
  (*problem)->mesh = retain(mesh);
  return M2D_OK;
}

void m2d_problem_destroy(m2d_problem **problem) { release_slot(problem); }

static bool replaces(const struct assignment *later, const struct assignment *earlier) {
  return later->subject == earlier->subject && later->conductor == earlier->conductor &&
         later->group && earlier->group && strcmp(later->group, earlier->group) == 0;
}

// Drops the assignments that the last one overrides, so that a sweep does not pile them up.
static void drop_replaced(m2d_problem *problem) {
  struct assignment *list = problem->assignments;
  const struct assignment last = list[problem->count - 1];
  int32_t kept = 0;
  for (int32_t k = 0; k < problem->count - 1; k++) {
    const bool covered =
        !last.group && list[k].subject == last.subject && (last.subject != WALLS || !list[k].group);
    if (covered || replaces(&last, &list[k])) {
      release(list[k].field);
      arena_free(arena_of(problem), (char *)list[k].group);
    } else
      list[kept++] = list[k];
  }
  list[kept] = last;
  problem->count = kept + 1;
}

static m2d_status remove_region(m2d_problem *problem, const struct group *region) {
  m2d_mesh *carved = NULL;
  TRY(mesh_carve(problem->mesh, region, &carved));
  release(problem->mesh);
  problem->mesh = carved;
  release_slot(&problem->setting);
  return M2D_OK;
}

static m2d_status assign(m2d_problem *problem, struct assignment assignment) {
  const struct group *group = NULL;
  const int32_t dimension = assignment.subject == WALLS && !assignment.conductor ? 1 : 2;
  REQUIRE(context_of(problem),
          !assignment.field || context_of(assignment.field) == context_of(problem),
          "the field and the problem belong to different contexts");
  if (assignment.group) TRY(mesh_find_group(problem->mesh, dimension, assignment.group, &group));
  if (group && assignment.conductor && group->count > 0) TRY(remove_region(problem, group));
  GROW(arena_of(problem), problem->assignments, problem->count);
  TRY(arena_copy_text(arena_of(problem), assignment.group, &assignment.group));
  retain(assignment.field);
  problem->assignments[problem->count++] = assignment;
  drop_replaced(problem);
  release_slot(&problem->setting);
  return M2D_OK;
}

m2d_status m2d_problem_copy(const m2d_problem *problem, m2d_mesh *mesh, m2d_problem **out) {
  HAND_OUT(problem, out);
  NOT_NULL(context_of(problem), mesh);
  AUTO m2d_problem *copy = NULL;
  TRY(m2d_problem_create(mesh, &copy));
  for (int32_t k = 0; k < problem->count; k++) TRY(assign(copy, problem->assignments[k]));
  copy->polarisation = problem->polarisation;
  copy->transform = problem->transform;
  *out = retain(copy);
  return M2D_OK;
}

static bool is_positive(int32_t components, const double complex *v) {
  return creal(v[0]) > 0 &&
         (components == 1 || creal(v[0]) * creal(v[2]) > creal(v[1]) * creal(v[1]));
}

static m2d_status check_positive(m2d_context *context, const double x[2], int32_t components,
                                 sample v) {
  if (is_positive(components, v)) return M2D_OK;
  return FAIL(context, M2D_ERROR_MATERIAL,
              "a material is not positive%s at (%g, %g), where its callback gives %g",
              components == 1 ? "" : " definite", x[0], x[1], creal(v[0]));
}

m2d_status m2d_problem_set_material_field(m2d_problem *problem, m2d_material material,
                                          const char *region, m2d_field *field) {
  NOT_NULL(NULL, problem);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, field);
  IN_RANGE(context, material, 0, MATERIAL_COUNT - 1);
  const char *name = material == M2D_MU ? "the permeability" : "the permittivity";
  if (material != M2D_EPS || field->components != 3) TRY(field_require(field, 1, name));
  const double complex *constant = field_constant_value(field);
  if (constant && !is_positive(field->components, constant))
    return FAIL(context, M2D_ERROR_MATERIAL, "%s%s%.100s%s must be positive%s", name,
                region ? " in '" : "", region ? region : "", region ? "'" : "",
                field->components == 1 ? "" : " definite");
  AUTO m2d_field *checked = NULL;
  TRY(field_map(field, check_positive, field->components, &checked));
  return assign(problem,
                (struct assignment){.subject = material, .group = region, .field = checked});
}

m2d_status m2d_problem_set_material(m2d_problem *problem, m2d_material material, const char *region,
                                    double re, double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), re + im);
  AUTO m2d_field *field = NULL;
  TRY(field_constant(context_of(problem), 1, (double complex[]){re + im * I}, &field));
  return m2d_problem_set_material_field(problem, material, region, field);
}

static m2d_status square_index(m2d_context *context, const double x[2], int32_t components,
                               sample n) {
  (void)x, (void)components;
  if (!(creal(n[0]) > 0))
    return FAIL(context, M2D_ERROR_MATERIAL, "a refractive index must be positive, not %g",
                creal(n[0]));
  n[0] *= n[0];
  return M2D_OK;
}

m2d_status m2d_problem_set_index_field(m2d_problem *problem, const char *region, m2d_field *field) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), field);
  TRY(field_require(field, 1, "the refractive index"));
  AUTO m2d_field *eps = NULL;
  TRY(field_map_nonlinear(field, square_index, 1, &eps));
  return m2d_problem_set_material_field(problem, M2D_EPS, region, eps);
}

m2d_status m2d_problem_set_index(m2d_problem *problem, const char *region, double re, double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), re * re + im * im);
  AUTO m2d_field *field = NULL;
  TRY(field_constant(context_of(problem), 1, (double complex[]){re + im * I}, &field));
  return m2d_problem_set_index_field(problem, region, field);
}

m2d_status m2d_problem_set_conductor(m2d_problem *problem, const char *region) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), region);
  return assign(
      problem,
      (struct assignment){.subject = WALLS, .group = region, .wall = M2D_PEC, .conductor = true});
}

m2d_status m2d_problem_set_wall(m2d_problem *problem, const char *curve, m2d_wall wall) {
  NOT_NULL(NULL, problem);
  IN_RANGE(context_of(problem), wall, M2D_PEC, M2D_PMC);
  return assign(problem, (struct assignment){.subject = WALLS, .group = curve, .wall = wall});
}

m2d_status m2d_problem_set_tangential(m2d_problem *problem, const char *curve, m2d_field *data) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), data);
  TRY(field_require(data, 2, "tangential data"));
  return assign(problem, (struct assignment){
                             .subject = WALLS, .group = curve, .wall = M2D_PEC, .field = data});
}

m2d_status m2d_problem_set_polarisation(m2d_problem *problem, m2d_polarisation polarisation) {
  NOT_NULL(NULL, problem);
  IN_RANGE(context_of(problem), polarisation, M2D_IN_PLANE, M2D_OUT_OF_PLANE);
  problem->polarisation = polarisation;
  return M2D_OK;
}

m2d_status m2d_problem_set_source_in(m2d_problem *problem, const char *region, m2d_field *f) {
  NOT_NULL(NULL, problem);
  if (f) TRY(field_require(f, 2, "the source"));
  return assign(problem,
                (struct assignment){.subject = CURRENT_DENSITY, .group = region, .field = f});
}

m2d_status m2d_problem_set_divergence_in(m2d_problem *problem, const char *region, m2d_field *g) {
  NOT_NULL(NULL, problem);
  if (g) TRY(field_require(g, 1, "the divergence"));
  return assign(problem,
                (struct assignment){.subject = CHARGE_DENSITY, .group = region, .field = g});
}

m2d_status m2d_problem_set_source(m2d_problem *problem, m2d_field *f) {
  return m2d_problem_set_source_in(problem, NULL, f);
}

m2d_status m2d_problem_set_divergence(m2d_problem *problem, m2d_field *g) {
  return m2d_problem_set_divergence_in(problem, NULL, g);
}
