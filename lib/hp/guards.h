// The watch for missing modes. Beyond the wanted modes a level computes a few more, the guards.
// Whatever it did not compute lies beyond the last of them, and can take a wanted mode's place only
// if it errs by that guard's margin. So that is the error which unseen modes are allowed.
#pragma once

#include "hp/task.h"

struct watch {
  double intrusion; // how far an unseen mode may reach in among the wanted ones
  int32_t guards;   // that the next level computes
  double allowed;   // the error of unseen modes
  bool settled;     // a level has shown that only the wanted modes and these guards matter
  double frontier;  // then the margin that they all keep, and no other mode does
};

struct watch watch_begin(const struct tolerance_task *task);

// Reads from a solved level what unseen modes are allowed. Returns false if its guards lie too
// close for that, and more of them are worth computing.
bool watch_read(struct watch *watch, const struct tolerance_task *task, const struct level *level,
                int32_t wanted);

// For a level that resolves unseen modes: drops the guards that are out of reach for good.
void watch_settle(struct watch *watch, const struct level *level, int32_t wanted);
