// The calls that state conductors and lines.
#include "core/units.h"
#include "field/data.h"
#include "mesh/group.h"
#include "problem/problem.h"

#include <maxwell2d/conductor.h>
#include <maxwell2d/line.h>
#include <maxwell2d/units.h>
#include <string.h>

enum { MOST_PATH_POINTS = 10000 };

m2d_status m2d_problem_set_unit(m2d_problem *problem, const char *unit) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), unit);
  double speed = 0;
  char reason[256] = "";
  if (m2d_unit_get_light_speed(unit, &speed) != M2D_OK) {
    strncat(reason, m2d_context_message(NULL), sizeof reason - 1);
    return FAIL(context_of(problem), M2D_ERROR_NOT_FOUND, "%s", reason);
  }
  problem->metres = SPEED_OF_LIGHT / speed;
  release_slot(&problem->setting);
  return M2D_OK;
}

static m2d_status require_unit(const m2d_problem *problem) {
  REQUIRE(context_of(problem), problem->metres > 0,
          "a conductivity is in siemens per metre, so state the mesh's unit first (--unit)");
  return M2D_OK;
}

// A name that is neither is reported as a curve.
static bool names_region(m2d_problem *problem, const char *name) {
  return name && !mesh_has_group(problem->mesh, 1, name) && mesh_has_group(problem->mesh, 2, name);
}

static m2d_status set_surface(m2d_problem *problem, const char *name, struct surface surface) {
  struct assignment a = {
      .subject = WALLS, .group = name, .wall = M2D_PEC, .conductor = names_region(problem, name)};
  if (name) TRY(problem_assign(problem, a));
  a.subject = SURFACES;
  a.surface = surface;
  return problem_assign(problem, a);
}

m2d_status m2d_problem_set_wall_conductivity(m2d_problem *problem, const char *wall,
                                             double conductivity) {
  NOT_NULL(NULL, problem);
  TRY(require_unit(problem));
  REQUIRE(context_of(problem), conductivity > 0 && isfinite(conductivity),
          "the conductivity of a wall must be a positive number, not %g", conductivity);
  return set_surface(problem, wall, (struct surface){.conductivity = conductivity});
}

m2d_status m2d_problem_set_surface_impedance(m2d_problem *problem, const char *wall, double re,
                                             double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), re + im);
  REQUIRE(context_of(problem), re >= 0 && isnormal(hypot(re, im)),
          "a surface impedance must not have a negative real part, nor be 0 as on a perfect wall");
  return set_surface(problem, wall, (struct surface){.impedance = re + im * I});
}

static m2d_status set_loss(m2d_problem *problem, int32_t subject, const char *region,
                           double value) {
  AUTO m2d_field *field = NULL;
  REQUIRE(context_of(problem), value >= 0 && isfinite(value),
          "a %s must be a number from 0 up, not %g",
          subject == CONDUCTIVITY ? "conductivity" : "loss tangent", value);
  if (value > 0) TRY(field_constant(context_of(problem), 1, (double complex[]){value}, &field));
  return problem_assign(problem,
                        (struct assignment){.subject = subject, .group = region, .field = field});
}

m2d_status m2d_problem_set_conductivity(m2d_problem *problem, const char *region,
                                        double conductivity) {
  NOT_NULL(NULL, problem);
  TRY(require_unit(problem));
  return set_loss(problem, CONDUCTIVITY, region, conductivity);
}

m2d_status m2d_problem_set_loss_tangent(m2d_problem *problem, const char *region, double tangent) {
  NOT_NULL(NULL, problem);
  return set_loss(problem, LOSS_TANGENT, region, tangent);
}

static bool is_assigned(const m2d_problem *problem, int32_t subject, const struct group *region) {
  const struct group *other = NULL;
  for (const struct assignment *a = problem->assignments;
       a && a < problem->assignments + problem->count; a++)
    if (a->subject == subject && a->group && (a->field || a->dispersion) &&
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
  double(*points)[2] = NULL;
  IN_RANGE(context, count, 0, MOST_PATH_POINTS);
  REQUIRE(context, count != 1, "a path needs two points or more");
  if (count > 0) NOT_NULL(context, xy);
  for (int32_t k = 0; k < 2 * count; k++) FINITE(context, xy[k]);
  if (count > 0) NEW(arena_of(problem), points, count);
  if (count > 0) memcpy(points, xy, (size_t)count * sizeof *points);
  arena_free(arena_of(problem), problem->path.points);
  problem->path = (struct path){.count = count, .points = points};
  release_slot(&problem->setting);
  return M2D_OK;
}
