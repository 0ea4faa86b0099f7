// What the tolerance means for cavity modes and for source problems.
#include "core/parallel.h"
#include "method/tolerance/tolerance.h"
#include "norm/norm.h"
#include "space/expression.h"

#include <float.h>

static m2d_status solve(const struct job *level, void *user, m2d_result **result) {
  const struct method_kind *kind = *(const struct method_kind **)user;
  TRY((level->request.count > 0 ? kind->eigen : kind->source)(level, result));
  if (level->request.count == 0) (*result)->modes[0].omega2 = level->omega2;
  return M2D_OK;
}

// Rounding changes each entry of a stiffness matrix by a relative eps, and so the energy of the
// magnetic field H = curl E / (omega mu) by eps H^2 diameter^2 / (area permittivity) in each cell,
// however small the cell is.
static m2d_status rounding_floor(const struct setting *s, const struct mode *mode, double *floor) {
  AUTO m2d_field *curl = NULL;
  int32_t first = 0, end = 0;
  double sum = 0;
  TRY(m2d_field_derive(mode->field, M2D_CURL, &curl));
  parallel_share(context_of(s), s->mesh->cell_count, &first, &end);
  for (int32_t c = first; c < end; c++) {
    struct cell_map map;
    sample value, inverse_mu, inverse_eps;
    cell_map_init(&map, s->mesh, c);
    TRY(field_at_centre(curl, s->mesh, c, value));
    TRY(field_at_centre(s->inverse_mu, s->mesh, c, inverse_mu));
    TRY(field_at_centre(s->inverse_eps, s->mesh, c, inverse_eps));
    const double stiffness = fmax(cabs(inverse_eps[0]), cabs(inverse_eps[s->eps->components - 1]));
    sum += stiffness * pow(cabs(value[0] * inverse_mu[0]) * cell_map_diameter(&map), 2) /
           cell_map_area(&map);
  }
  TRY(parallel_sum(context_of(s), 1, &sum));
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
  const bool edges = *(const struct method_kind **)user == &nedelec_method;
  for (int32_t k = 0; edges && k < fine->count; k++) changes[k] = fmax(changes[k], largest / 10);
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
  if (job->request.count == 0) return fmax(creal(job->omega2), 0);
  return fmax(job->request.target, 0) + weyl_eigenvalue(&job->survey, job->request.count);
}

m2d_status tolerance_solve_job(const struct job *job, const struct method_kind *kind,
                               m2d_result **result) {
  const bool eigen = job->request.count > 0, edges = kind == &nedelec_method;
  const struct tolerance_task task = {
      .solve = solve,
      .compare = eigen ? compare_modes : compare_solutions,
      .user = &kind,
      .quadratic = eigen,
      .tapers = !edges,
      .resolve = highest_wave(job),
      // Rounding in the curl term of edge elements swamps the mass term of smaller cells.
      .depth = edges ? 1e-6 : 1e-100,
      .density = edges   ? (eigen ? 1 : 1.5)
                 : eigen ? 0.5
                         : 1.5,
  };
  return tolerance_solve(job, &task, result);
}
