#include "files.h"

#include "launch.h"
#include "text.h"
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A field with its name in a file.
struct named_fields {
  int32_t count;
  m2d_field **fields;
  char **names;
};

static outcome check_destination(const char *path) {
  if (!path) return SUCCESS;
  char *copy = strdup(path);
  const int error = !copy || access(dirname(copy), W_OK | X_OK) != 0 ? errno : 0;
  free(copy);
  if (!error) return SUCCESS;
  return complain(FAILURE, "cannot write '%s': %s; choose a folder that exists and is writable",
                  path, strerror(error));
}

static outcome check_all_destinations(const struct options *o) {
  TRY(check_destination(o->output));
  return check_destination(o->plot);
}

outcome check_destinations(const struct run *run) {
  return agree(run->leads ? check_all_destinations(run->options) : SUCCESS);
}

static void free_fields(struct named_fields *list) {
  for (int32_t k = 0; k < list->count; k++) {
    m2d_field_destroy(&list->fields[k]);
    free(list->names[k]);
  }
  free(list->fields);
  free(list->names);
}

// Modes are numbered from 1; `number` 0 adds none.
static outcome name_next(struct named_fields *list, const char *stem, int32_t number) {
  char name[64];
  snprintf(name, sizeof name, "%s%s%.0d", stem, number ? "_" : "", number);
  list->names[list->count] = strdup(name);
  return list->names[list->count++] ? SUCCESS : complain(FAILURE, "out of memory");
}

static outcome collect_fields(const struct run *run, const m2d_result *result,
                              struct named_fields *list) {
  int32_t modes = 0;
  CALL(m2d_result_get_count(result, &modes));
  list->fields = calloc(2 * (size_t)modes, sizeof(m2d_field *));
  list->names = calloc(2 * (size_t)modes, sizeof(char *));
  if (!list->fields || !list->names) return complain(FAILURE, "out of memory");
  for (int32_t k = 0; k < modes; k++) {
    const int32_t number = run->options->command == SOLVE ? 0 : k + 1;
    m2d_field **next = &list->fields[list->count];
    TRY(name_next(list, "E", number));
    CALL(m2d_result_get_field(result, k, next));
    TRY(name_next(list, "curl_E", number));
    CALL(m2d_field_derive(*next, M2D_CURL, next + 1));
  }
  return SUCCESS;
}

static outcome write_output(const struct run *run, const m2d_result *result) {
  const char *path = run->options->output;
  __attribute__((cleanup(free_fields))) struct named_fields list = {0};
  OWNED(mesh) mesh = NULL;
  if (result) {
    CALL(m2d_result_get_mesh(result, &mesh));
    TRY(collect_fields(run, result, &list));
  }
  return complain(FAILURE, "this build cannot write '%s'", path);
}

outcome write_files(struct run *run, const m2d_result *result) {
  TRY(agree(console_poll()));
  console_set_writing(true);
  const outcome written = run->options->output ? write_output(run, result) : SUCCESS;
  console_set_writing(false);
  if (run->options->plot) return complain(FAILURE, "this build cannot draw");
  return written;
}
