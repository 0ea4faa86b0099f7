#include "hp/level.h"

#include <string.h>

void level_release(struct level *level) {
  release(level->result);
  release(level->problem);
  arena_release(&level->arena);
}

m2d_status trend_init(struct trend *trend, struct arena *arena, int32_t count) {
  for (int32_t k = 0; k < 2; k++) NEW(arena, trend->changes[k], count);
  NEW(arena, trend->floors, count);
  return M2D_OK;
}

// If each change is q times the one before, the changes to come sum to q / (1 - q) of the last. The
// least factor covers a slow part hidden behind a fast one, such as p^-2 at a crack.
static double safety_factor(double ratio) {
  return ratio < 0.8 ? fmax(2, 3 * ratio / (1 - ratio)) : 12;
}

// A wall that is displaced by d changes an eigenvalue by about d times the wave number.
static double geometry_floor(const struct level *level, int32_t mode) {
  const struct survey *survey = &level->job.survey;
  const double wave =
      fmax(sqrt(cabs(level->result->modes[mode].omega2) * survey->eps_max * survey->mu_max),
           1 / survey->diameter);
  return 4 * felt_stray(level->result->mesh, wave) * wave;
}

// The error of a mode or a solution, but for its floor. A difference of fields, unlike one of
// eigenvalues, does not vanish by chance.
static m2d_status extrapolate(const struct tolerance_task *task, const struct level *level,
                              int32_t mode, double change, double ratio, double *error) {
  if (!task->quadratic) {
    *error = sqrt(safety_factor(level->straddle.strengths ? 1 : ratio * ratio)) * change;
    return M2D_OK;
  }
  *error = safety_factor(ratio) * change;
  if (!level->straddle.strengths) return M2D_OK;
  SCRATCH(scratch, level->job.context);
  double *errors = NULL;
  NEW(&scratch, errors, level->result->mesh->cell_count);
  TRY(add_straddle_errors(&level->straddle, level->result, mode, level->job.order, 1, errors));
  for (int32_t c = 0; c < level->result->mesh->cell_count; c++) *error += errors[c];
  return M2D_OK;
}

m2d_status level_estimate(const struct tolerance_task *task, const struct level *coarse,
                          const struct level *level, struct trend *trend) {
  m2d_result *result = level->result;
  const size_t bytes = (size_t)result->count * sizeof(double);
  if (!coarse) {
    memset(trend->changes[0], 0, bytes);
    for (int32_t k = 0; k < result->count; k++) result->modes[k].error = HUGE_VAL;
    return M2D_OK;
  }
  memcpy(trend->changes[1], trend->changes[0], bytes);
  TRY(task->compare(&level->job, task->user, coarse->result, result, trend->changes[0],
                    trend->floors));
  double worst = -1;
  trend->floor = 0;
  for (int32_t k = 0; k < result->count; k++) {
    const double change = trend->changes[0][k], before = trend->changes[1][k];
    const double ratio = before > 0 && change > trend->floors[k] ? change / before : 0;
    const double floor = trend->floors[k] + geometry_floor(level, k) +
                         (task->quadratic ? level->left : sqrt(level->left));
    double error = 0;
    TRY(extrapolate(task, level, k, change, ratio, &error));
    result->modes[k].error = isnan(error + floor) ? HUGE_VAL : error + floor;
    trend->floor = fmax(trend->floor, floor);
    if (result->modes[k].error <= worst) continue;
    worst = result->modes[k].error;
    trend->ratio = ratio;
  }
  return M2D_OK;
}
