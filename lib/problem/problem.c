#include "problem/problem.h"

#include "mesh/carve.h"
#include "mesh/group.h"

#include <string.h>

static void release_values(const struct assignment *assignment) {
  release(assignment->field);
  release(assignment->dispersion);
}

static void finalize(void *self) {
  const m2d_problem *problem = self;
  for (int32_t k = 0; k < problem->count; k++) release_values(&problem->assignments[k]);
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
      release_values(&list[k]);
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

m2d_status problem_assign(m2d_problem *problem, struct assignment assignment) {
  const struct group *group = NULL;
  const int32_t dimension = group_dimension(&assignment);
  REQUIRE(context_of(problem),
          !assignment.field || context_of(assignment.field) == context_of(problem),
          "the field and the problem belong to different contexts");
  if (assignment.group) TRY(mesh_find_group(problem->mesh, dimension, assignment.group, &group));
  if (group && assignment.conductor && group->count > 0) TRY(remove_region(problem, group));
  GROW(arena_of(problem), problem->assignments, problem->count);
  TRY(arena_copy_text(arena_of(problem), assignment.group, &assignment.group));
  retain(assignment.field);
  retain(assignment.dispersion);
  problem->assignments[problem->count++] = assignment;
  drop_replaced(problem);
  release_slot(&problem->setting);
  return M2D_OK;
}

m2d_status problem_set_path(m2d_problem *problem, int32_t count, const double *xy) {
  double(*points)[2] = NULL;
  if (count > 0) NEW(arena_of(problem), points, count);
  if (count > 0) memcpy(points, xy, (size_t)count * sizeof *points);
  arena_free(arena_of(problem), problem->path.points);
  problem->path = (struct path){.count = count, .points = points};
  release_slot(&problem->setting);
  return M2D_OK;
}

m2d_status m2d_problem_copy(const m2d_problem *problem, m2d_mesh *mesh, m2d_problem **out) {
  HAND_OUT(problem, out);
  NOT_NULL(context_of(problem), mesh);
  AUTO m2d_problem *copy = NULL;
  TRY(m2d_problem_create(mesh, &copy));
  for (int32_t k = 0; k < problem->count; k++) TRY(problem_assign(copy, problem->assignments[k]));
  copy->polarisation = problem->polarisation;
  copy->wavelength = problem->wavelength;
  copy->bend_radius = problem->bend_radius;
  copy->metres = problem->metres;
  copy->omega = problem->omega;
  TRY(problem_set_path(copy, problem->path.count, (double *)problem->path.points));
  copy->incident = problem->incident;
  for (; copy->current_count < problem->current_count; copy->current_count++) {
    GROW(arena_of(copy), copy->currents, copy->current_count);
    copy->currents[copy->current_count] = problem->currents[copy->current_count];
  }
  copy->transform = problem->transform;
  *out = retain(copy);
  return M2D_OK;
}

m2d_status m2d_problem_set_conductor(m2d_problem *problem, const char *region) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), region);
  return problem_assign(
      problem,
      (struct assignment){.subject = WALLS, .group = region, .wall = M2D_PEC, .conductor = true});
}

m2d_status m2d_problem_set_wall(m2d_problem *problem, const char *curve, m2d_wall wall) {
  NOT_NULL(NULL, problem);
  IN_RANGE(context_of(problem), wall, M2D_PEC, M2D_OPEN);
  return problem_assign(problem,
                        (struct assignment){.subject = WALLS, .group = curve, .wall = wall});
}

m2d_status m2d_problem_set_tangential(m2d_problem *problem, const char *curve, m2d_field *data) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), data);
  TRY(field_require(data, 2, "tangential data"));
  return problem_assign(
      problem,
      (struct assignment){.subject = WALLS, .group = curve, .wall = M2D_PEC, .field = data});
}

m2d_status m2d_problem_set_polarisation(m2d_problem *problem, m2d_polarisation polarisation) {
  NOT_NULL(NULL, problem);
  IN_RANGE(context_of(problem), polarisation, M2D_IN_PLANE, M2D_OUT_OF_PLANE);
  problem->polarisation = polarisation;
  return M2D_OK;
}

m2d_status m2d_problem_set_bend(m2d_problem *problem, double radius) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), radius);
  problem->bend_radius = radius;
  release_slot(&problem->setting);
  return M2D_OK;
}

bool problem_has(const m2d_problem *problem, int32_t subject) {
  for (int32_t k = 0; k < problem->count; k++)
    if (problem->assignments[k].subject == subject &&
        (subject >= WALLS || problem->assignments[k].field))
      return true;
  return false;
}

void problem_set_omega(m2d_problem *problem, double complex omega) {
  if (omega != problem->omega && problem_conducts(problem)) release_slot(&problem->setting);
  problem->omega = omega;
}

bool problem_is_dispersive(const m2d_problem *problem) {
  for (int32_t k = 0; k < problem->count; k++)
    if (problem->assignments[k].dispersion) return true;
  return false;
}
