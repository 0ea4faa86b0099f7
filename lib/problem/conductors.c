// The calls that state conductors.
#include "core/units.h"
#include "field/data.h"
#include "mesh/group.h"
#include "problem/problem.h"

#include <maxwell2d/conductor.h>
#include <maxwell2d/units.h>
#include <stdio.h>

// Beyond these, in S/m and ohm, rounding takes over. Niobium at 2 K has 1e-8 ohm, or 1e19 S/m.
static const double best_material = 1e14, best_wall = 1e25, least_impedance = 1e-12;

static m2d_status require_imperfect(const m2d_problem *problem, bool imperfect) {
  REQUIRE(context_of(problem), imperfect,
          "so good a conductor cannot be told from a perfect one; make it that (--pec). A material "
          "may have up to %g S/m, and a wall up to %g S/m or down to %g ohm",
          best_material, best_wall, least_impedance);
  return M2D_OK;
}

m2d_status m2d_problem_set_unit(m2d_problem *problem, const char *unit) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), unit);
  double speed = 0;
  char reason[256] = "";
  if (m2d_unit_get_light_speed(unit, &speed) != M2D_OK) {
    snprintf(reason, sizeof reason, "%s", m2d_context_message(NULL));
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

bool names_region(const m2d_problem *problem, const char *name) {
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
  TRY(require_imperfect(problem, conductivity <= best_wall));
  return set_surface(problem, wall, (struct surface){.conductivity = conductivity});
}

m2d_status m2d_problem_set_surface_impedance(m2d_problem *problem, const char *wall, double re,
                                             double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), re + im);
  REQUIRE(context_of(problem), re >= 0 && isnormal(hypot(re, im)),
          "a surface impedance must not have a negative real part, nor be 0 as on a perfect wall");
  TRY(require_imperfect(problem, hypot(re, im) >= least_impedance));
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
  TRY(require_imperfect(problem, !(conductivity > best_material)));
  return set_loss(problem, CONDUCTIVITY, region, conductivity);
}

m2d_status m2d_problem_set_loss_tangent(m2d_problem *problem, const char *region, double tangent) {
  NOT_NULL(NULL, problem);
  return set_loss(problem, LOSS_TANGENT, region, tangent);
}
