// The host process: the state that dependencies change at start-up, its locale and its paths.
#pragma once

#include "core/object.h"
#include <locale.h>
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

// The locale in which numbers have a decimal point. The caller frees it.
m2d_status c_locale_create(m2d_context *context, locale_t *locale);
// The length of a path up to and including its last slash.
int folder_length(const char *path);
