#include "study/accuracy.h"

#include "core/sum.h"
#include "field/expression.h"
#include "hp/tolerance.h"
#include "norm/norm.h"

#include <float.h>

static m2d_status solve(const struct job *level, void *user, m2d_result **result) {
  const struct method_kind *kind = *(const struct method_kind **)user;
  TRY((level->study == STUDY_CAVITY ? kind->eigen : kind->source)(level, result));
  if (level->study == STUDY_SOURCE) (*result)->modes[0].omega2 = level->omega2;
  return M2D_OK;
}

struct rounding {
  const struct setting *setting;
  m2d_field *curl;
};

// Rounding changes each entry of a stiffness matrix by a relative eps, and so the energy of the
// magnetic field H = curl E / (omega mu) by eps H^2 diameter^2 / (area permittivity) in each cell,
// however small the cell is.
static m2d_status add_rounding(const void *user, int32_t c, void *sum) {
  const struct rounding *r = user;
  const struct setting *s = r->setting;
  struct cell_map map;
  sample value, inverse_mu, inverse_eps;
  cell_map_init(&map, s->mesh, c);
  TRY(field_at_centre(r->curl, s->mesh, c, value));
  TRY(field_at_centre(s->medium.inverse_mu_z, s->mesh, c, inverse_mu));
  TRY(field_at_centre(s->medium.inverse_eps, s->mesh, c, inverse_eps));
  const double stiffness =
      fmax(cabs(inverse_eps[0]), cabs(inverse_eps[s->medium.eps->components - 1]));
  *(double *)sum += stiffness * pow(cabs(value[0] * inverse_mu[0]) * cell_map_diameter(&map), 2) /
                    cell_map_area(&map);
  return M2D_OK;
}

static m2d_status rounding_floor(const struct setting *s, const struct mode *mode, double *floor) {
  AUTO m2d_field *curl = NULL;
  double sum = 0;
  TRY(m2d_field_derive(mode->field, M2D_CURL, &curl));
  const struct rounding rounding = {.setting = s, .curl = curl};
  TRY(sum_over(context_of(s), "estimating", s->mesh->cell_count, add_rounding, &rounding,
               sizeof sum, &sum));
  *floor = DBL_EPSILON * (40 + sum / pow(creal(mode->omega2), 2));
  return M2D_OK;
}

// Near a target the two lists may begin at different modes, so each value is matched with the
// nearest.
static m2d_status compare_modes(const struct job *level, void *user, const m2d_result *coarse,
                                const m2d_result *fine, double *changes, double *floors) {
  double largest = 0;
  for (int32_t k = 0; k < fine->count; k++) {
    const double complex value = fine->modes[k].omega2;
    double change = cabs(value - coarse->modes[k].omega2);
    for (int32_t j = 0;
         level->request.target > 0 && change > 1e-3 * cabs(value) && j < coarse->count; j++)
      change = fmin(change, cabs(value - coarse->modes[j].omega2));
    changes[k] = change / cabs(value);
    largest = fmax(largest, changes[k]);
    TRY(rounding_floor(level->setting, &fine->modes[k], &floors[k]));
  }
  // The scalar problem converges from above, but errors of edge elements have both signs and may
  // cancel.
  const bool cancel = (*(const struct method_kind **)user)->to_tolerance->errors_cancel;
  for (int32_t k = 0; cancel && k < fine->count; k++) changes[k] = fmax(changes[k], largest / 10);
  return M2D_OK;
}

// The square root of ||v||^2 + (length ||curl v||)^2 is small relative to the field's for every
// unit of length if both parts are. A part below a hundredth of the other counts as that much.
static m2d_status compare_solutions(const struct job *level, void *user, const m2d_result *coarse,
                                    const m2d_result *fine, double *changes, double *floors) {
  (void)user;
  AUTO m2d_field *difference = NULL;
  m2d_field *fields[2] = {fine->modes[0].field, coarse->modes[0].field};
  double sizes[2], errors[2];
  TRY(field_sum(2, (double complex[]){1, -1}, fields, &difference));
  for (m2d_norm norm = M2D_NORM_L2; norm <= M2D_NORM_CURL; norm++) {
    const double length = norm == M2D_NORM_L2 ? 1 : level->survey.diameter / 3;
    TRY(field_norm(fields[0], fine->mesh, norm, &sizes[norm]));
    TRY(field_norm(difference, fine->mesh, norm, &errors[norm]));
    sizes[norm] *= length;
    errors[norm] *= length;
  }
  changes[0] = 0;
  for (int32_t k = 0; k < 2; k++)
    if (errors[k] > 0)
      changes[0] = fmax(changes[0], errors[k] / fmax(sizes[k], 1e-2 * sizes[1 - k]));
  floors[0] = 10 * DBL_EPSILON * fine->mesh->cell_count;
  return M2D_OK;
}

static double highest_wave(const struct job *job) {
  if (job->study == STUDY_SOURCE) return fmax(creal(job->omega2), 0);
  return fmax(job->request.target, 0) + weyl_eigenvalue(&job->survey, job->request.count);
}

m2d_status tolerance_solve_job(const struct job *job, const struct method_kind *kind,
                               m2d_result **result) {
  const bool eigen = job->study == STUDY_CAVITY;
  const struct hp_traits *traits = kind->to_tolerance;
  const struct tolerance_task task = {
      .solve = solve,
      .compare = eigen ? compare_modes : compare_solutions,
      .user = &kind,
      .quadratic = eigen,
      .forced = !eigen,
      .tapers = traits->tapers,
      .resolve = highest_wave(job),
      .depth = traits->depth,
      .density = eigen ? traits->mode_density : traits->source_density,
  };
  return tolerance_solve(job, &task, result);
}
