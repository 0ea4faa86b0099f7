// What drives a problem.
#include "problem/problem.h"

m2d_status m2d_problem_set_source_in(m2d_problem *problem, const char *region, m2d_field *f) {
  NOT_NULL(NULL, problem);
  if (f) TRY(field_require(f, 2, "the source"));
  return problem_assign(
      problem, (struct assignment){.subject = CURRENT_DENSITY, .group = region, .field = f});
}

m2d_status m2d_problem_set_divergence_in(m2d_problem *problem, const char *region, m2d_field *g) {
  NOT_NULL(NULL, problem);
  if (g) TRY(field_require(g, 1, "the divergence"));
  return problem_assign(
      problem, (struct assignment){.subject = CHARGE_DENSITY, .group = region, .field = g});
}

m2d_status m2d_problem_set_source(m2d_problem *problem, m2d_field *f) {
  return m2d_problem_set_source_in(problem, NULL, f);
}

m2d_status m2d_problem_set_divergence(m2d_problem *problem, m2d_field *g) {
  return m2d_problem_set_divergence_in(problem, NULL, g);
}

m2d_status m2d_problem_set_axial_source(m2d_problem *problem, const char *region, m2d_field *f) {
  NOT_NULL(NULL, problem);
  if (f) TRY(field_require(f, 1, "the axial source"));
  return problem_assign(problem,
                        (struct assignment){.subject = AXIAL_CURRENT, .group = region, .field = f});
}

m2d_status m2d_problem_add_line_current(m2d_problem *problem, double x, double y, double re,
                                        double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), x + y);
  FINITE(context_of(problem), re + im);
  GROW(arena_of(problem), problem->currents, problem->current_count);
  problem->currents[problem->current_count++] =
      (struct line_current){.x = {x, y}, .strength = re + im * I};
  return M2D_OK;
}

m2d_status m2d_problem_set_plane_wave(m2d_problem *problem, double angle, double re, double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), angle);
  FINITE(context_of(problem), re + im);
  problem->incident = (struct plane_wave){.angle = angle, .amplitude = re + im * I};
  return M2D_OK;
}
