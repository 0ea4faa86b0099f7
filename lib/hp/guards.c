#include "hp/guards.h"

// Two guards reach beyond a double mode. Further ones are added up to this many.
enum { FIRST_GUARDS = 2, MOST_GUARDS = 11 };
// A smaller margin, in the error's unit, makes it dear to resolve all unseen modes.
static const double narrow_margin = 1e-5;
// Unseen modes are allowed this share of the margin.
static const double allowed_share = 0.5;
// A guard is out of reach if its margin is so many times the errors.
static const double clearance = 3;

// The frontier stays within this share of the margin of the first guard beyond it.
static const double frontier_share = 0.9;

struct watch watch_begin(const struct tolerance_task *task) {
  return (struct watch){.guards = task->guarded ? FIRST_GUARDS : 0, .allowed = FIRST_ALLOWANCE};
}

static double widest_margin(const struct level *level) {
  double widest = 0;
  for (int32_t k = 0; k < level->result->count; k++) widest = fmax(widest, level->margins[k]);
  return widest;
}

static double worst_wanted(const struct level *level) {
  double worst = 0;
  for (int32_t k = 0; k < level->result->count; k++)
    if (level->margins[k] == 0) worst = fmax(worst, level->result->modes[k].error);
  return worst;
}

bool watch_read(struct watch *watch, const struct tolerance_task *task, const struct level *level,
                int32_t wanted) {
  const double tolerance = level->job.goal.tolerance, margin = widest_margin(level);
  if (task->forced) watch->allowed = allowed_share * level->detuning / 2;
  if (watch->settled || !task->guarded || level->own_guards || level->result->count == wanted)
    return true;
  const bool narrow =
      margin < fmax(narrow_margin, worst_wanted(level) / clearance) && margin < FIRST_ALLOWANCE;
  if (narrow && watch->guards < MOST_GUARDS && level->result->count == wanted + watch->guards &&
      worst_wanted(level) > tolerance) {
    watch->guards = 2 * watch->guards + 1;
    return false;
  }
  watch->allowed = fmax(allowed_share * margin, tolerance);
  watch->intrusion = fmax(watch->allowed - margin, 0);
  return true;
}

void watch_settle(struct watch *watch, const struct level *level, int32_t wanted) {
  const m2d_result *result = level->result;
  const double worst = worst_wanted(level);
  double inner = 0, outer = HUGE_VAL; // the margins on both sides of the frontier
  double safe = HUGE_VAL;             // that the outer ones keep in spite of their errors
  if (watch->settled || level->own_guards) return;
  for (int32_t k = 0; k < result->count; k++)
    if (level->margins[k] < clearance * (worst + result->modes[k].error))
      inner = fmax(inner, level->margins[k]);
  int32_t kept = 0;
  for (int32_t k = 0; k < result->count; k++)
    if (level->margins[k] <= inner)
      kept++;
    else {
      outer = fmin(outer, level->margins[k]);
      safe = fmin(safe, level->margins[k] - worst - result->modes[k].error);
    }
  if (!(outer > 2 * inner) || isinf(outer)) return;
  watch->guards = kept - wanted;
  watch->frontier = fmax((inner + outer) / 2, fmin(safe, frontier_share * outer));
  watch->settled = true;
}
