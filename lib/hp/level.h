// One solve of a search, and its error as judged from the solve before.
#pragma once

#include "hp/straddle.h"
#include "hp/tolerance.h"

struct level {
  struct arena arena;
  struct straddle straddle;
  m2d_result *result;
  m2d_problem *problem;
  struct job job;
  double left, seconds; // the error that the layers cannot remove; the time taken
};

void level_release(struct level *level);

// What the comparisons of successive levels have shown.
struct trend {
  double *changes[2]; // per mode: up to the last level, and up to the one before; 0 if unknown
  double *floors;
  double floor, ratio; // the largest floor; how the worst mode's change shrank, or 0
};

m2d_status trend_init(struct trend *trend, struct arena *arena, int32_t count);

// Fills in the errors of the level's modes. They are infinite if `coarse` is NULL, and the trend
// then starts afresh. Collective.
m2d_status level_estimate(const struct tolerance_task *task, const struct level *coarse,
                          const struct level *level, struct trend *trend);
