#include "study/course.h"

#include <float.h>

// The eigensolver may cause this share of a level's errors.
static const double solver_share = 0.05;
static const double least_accuracy = 1e-14;
// The next level's modes lie within so many times the estimates of this one's.
static const double drift = 2;
// An eigenvalue errs by at most so many times its residual and its conditioning, and a layer's pull
// may be so many times too small.
static const double residual_gain = 3, pull_safety = 10;
// Each pause of a walk resolves so many times the squared wave number.
static const double resolution_step = 3;
enum { MOST_DOUBTS = 2 };

void course_clear(struct course *course) {
  trail_clear(&course->trail);
  release(course->last);
  *course = (struct course){.trail = course->trail};
}

// In the unit of the estimates: what the next level must reach, and the largest that the last had.
static void read_last(const struct course *course, double *aim, double *error) {
  for (int32_t k = 0; course->last && k < course->last->count; k++) {
    const struct mode *mode = &course->last->modes[k];
    const bool faint = mode->loss.size < FAINT_LOSS / 4 && !course->stubborn;
    const double goal = mode->loss.goal;
    if (goal > 0)
      *aim = fmin(*aim, faint ? fmin(goal / QUOTIENT_SHARE, fmax(goal, QUOTIENT_RESIDUAL)) : goal);
    *aim = tightest_goal(mode->derived, *aim);
    *error = fmax(*error, mode->error);
  }
}

// Runs the quest, and grants what its walk asks for.
static m2d_status run(struct course *course, const struct complex_pencil *pencil,
                      struct quest *quest, struct complex_modes **modes) {
  quest->deep = course->deep;
  quest->may_deepen &= !course->deep;
  TRY(quest_run(pencil, quest, &course->trail, modes));
  if (*modes) return M2D_OK;
  course->deep |= course->trail.want == WANTS_DEEPER;
  course->doubts += course->trail.want == WANTS_FINER;
  if (course->trail.want != WANTS_DEEPER) course->resolved *= resolution_step;
  if (course->trail.want) trail_clear(&course->trail);
  course->walked = course->trail.walking;
  return M2D_OK;
}

m2d_status course_solve_level(struct course *course, const struct complex_pencil *pencil,
                              struct quest quest, struct level *level,
                              struct complex_modes **modes) {
  double aim = level->expected, error = 0;
  read_last(course, &aim, &error);
  aim *= solver_share / fmax(course->conditioning, 1);
  if (!level->foreseen && !course->walked) trail_clear(&course->trail);
  quest.accuracy = fmin(fmax(aim, least_accuracy), LOCATING_ACCURACY);
  quest.precision = aim * course->unit;
  quest.drift = course->guessed ? HUGE_VAL : drift * error * course->unit;
  quest.sure = level->foreseen && !course->guessed;
  course->guessed = false;
  quest.resolved = course->resolved;
  level->own_guards = true;
  level->exhausted = aim <= least_accuracy;
  quest.may_refine = course->doubts < MOST_DOUBTS;
  TRY(run(course, pencil, &quest, modes));
  level->premature = !*modes;
  course->conditioning = 1;
  for (int32_t k = 0; *modes && k < (*modes)->count; k++) {
    const struct complex_mode *mode = &(*modes)->items[k];
    course->conditioning = fmax(course->conditioning, mode->conditioning);
    course->stubborn |= needs_quotient(mode) && mode->quotient == 0;
  }
  return M2D_OK;
}

void course_note_level(struct course *course, const struct level *level, double unit) {
  release(course->last);
  course->last = retain(level->result);
  course->unit = unit;
}

m2d_status course_solve(struct course *course, const struct complex_pencil *pencil,
                        struct quest quest, struct complex_modes **modes) {
  quest.accuracy = GIVEN_ORDER_ACCURACY;
  quest.drift = quest.resolved = HUGE_VAL;
  quest.sure = true;
  return run(course, pencil, &quest, modes);
}

double course_margin(const struct quest *quest, const struct complex_modes *modes, int32_t index) {
  if (index < quest->count) return 0;
  const double last = quest_rank(quest, modes->items[quest->count - 1].z);
  return fmax(quest_rank(quest, modes->items[index].z) - last, DBL_EPSILON * fabs(last) + DBL_MIN);
}

double mode_algebraic_error(const struct complex_mode *mode, bool imaginary) {
  return residual_gain * mode->conditioning * mode->residual *
         (imaginary && mode->quotient != 0 ? QUOTIENT_SHARE : 1);
}

struct loss loss_at_given_order(const struct complex_mode *mode, double unit) {
  const double rounding = LOSS_ROUNDING * (cabs(mode->z) + cabs(mode->centre));
  return (struct loss){
      .size = fabs(cimag(mode->z)) / unit,
      .error = (pull_safety * mode->pull + mode_algebraic_error(mode, true) + rounding) / unit};
}
