// The process-wide state that dependencies change at start-up, saved and put back.
#pragma once

#include "core/object.h"
#include <signal.h>

enum { STANDARD_SIGNALS = 32 };

// Signal handlers, the locale and the environment.
struct host_state {
  struct sigaction handlers[STANDARD_SIGNALS];
  const char *locale;
  const char **environment;
};

// The copies live in `arena`.
m2d_status host_save(struct arena *arena, struct host_state *state);
void host_restore(const struct host_state *state);
