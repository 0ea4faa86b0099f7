#include "core/host.h"

#include <stdlib.h>
#include <string.h>

extern char **environ;

m2d_status host_save(struct arena *arena, struct host_state *state) {
  for (int k = 1; k < STANDARD_SIGNALS; k++) sigaction(k, NULL, &state->handlers[k]);
  TRY(arena_copy_text(arena, setlocale(LC_ALL, NULL), &state->locale));
  int64_t count = 0;
  while (environ && environ[count]) count++;
  NEW(arena, state->environment, count + 1);
  for (int64_t k = 0; k < count; k++)
    TRY(arena_copy_text(arena, environ[k], &state->environment[k]));
  return M2D_OK;
}

static bool contains(const char *const *entries, const char *entry) {
  while (entries && *entries && strcmp(*entries, entry) != 0) entries++;
  return entries && *entries;
}

// Splits "name=value"; returns the value, or NULL if the entry has no usable name.
static const char *split_entry(const char *entry, char *name, size_t size) {
  const size_t length = strcspn(entry, "=");
  if (length == 0 || length >= size || !entry[length]) return NULL;
  memcpy(name, entry, length);
  name[length] = '\0';
  return entry + length + 1;
}

static void restore_environment(const char *const *saved) {
  char name[256];
  for (int64_t k = 0; environ && environ[k];) {
    const bool added = !contains(saved, environ[k]) && split_entry(environ[k], name, sizeof name);
    k = added && unsetenv(name) == 0 ? 0 : k + 1; // a removal moves the entries, so start again
  }
  for (; *saved; saved++) {
    const char *value = split_entry(*saved, name, sizeof name);
    if (value) setenv(name, value, 0);
  }
}

void host_restore(const struct host_state *state) {
  for (int k = 1; k < STANDARD_SIGNALS; k++)
    if (k != SIGKILL && k != SIGSTOP) sigaction(k, &state->handlers[k], NULL);
  if (state->locale) (void)setlocale(LC_ALL, state->locale);
  restore_environment(state->environment);
}

m2d_status c_locale_create(m2d_context *context, locale_t *locale) {
  *locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return *locale ? M2D_OK : FAIL(context, M2D_ERROR_MEMORY, "out of memory for a locale");
}

int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}
