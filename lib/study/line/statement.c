// The calls that state lines and the path of their voltage.
#include "mesh/group.h"
#include "problem/problem.h"

#include <maxwell2d/line.h>
#include <string.h>

enum { MOST_PATH_POINTS = 10000 };

static bool is_assigned(const m2d_problem *problem, int32_t subject, const struct group *region) {
  const struct group *other = NULL;
  for (const struct assignment *a = problem->assignments;
       a && a < problem->assignments + problem->count; a++)
    if (a->subject == subject && a->group &&
        (a->field || a->dispersion || subject == CONDUCTIVITY) &&
        mesh_find_group(problem->mesh, 2, a->group, &other) == M2D_OK && other == region)
      return true;
  return false;
}

m2d_status m2d_problem_add_line(m2d_problem *problem, const char *name) {
  NOT_NULL(NULL, problem);
  struct assignment line = {.subject = LINES, .group = name};
  for (int32_t k = 0; k < problem->count; k++) {
    const struct assignment *a = &problem->assignments[k];
    REQUIRE(context_of(problem),
            a->subject != LINES || (name && a->group && strcmp(name, a->group) != 0),
            "'%.100s' is among the lines already", name ? name : "an inner conductor");
  }
  if (names_region(problem, name)) {
    const struct group *region = NULL;
    TRY(mesh_find_group(problem->mesh, 2, name, &region));
    const bool meshed = region->count > 0 && (is_assigned(problem, CONDUCTIVITY, region) ||
                                              is_assigned(problem, M2D_EPS, region));
    line.inside = meshed;
    line.conductor = !meshed;
  }
  return problem_assign(problem, line);
}

m2d_status m2d_problem_set_voltage_path(m2d_problem *problem, int32_t count, const double *xy) {
  NOT_NULL(NULL, problem);
  m2d_context *context = context_of(problem);
  IN_RANGE(context, count, 0, MOST_PATH_POINTS);
  REQUIRE(context, count != 1, "a path needs two points or more");
  if (count > 0) NOT_NULL(context, xy);
  for (int32_t k = 0; k < 2 * count; k++) FINITE(context, xy[k]);
  return problem_set_path(problem, count, xy);
}
