#include "files.h"

#include "adapt.h"
#include "launch.h"
#include "parts.h"
#include "picture.h"
#include "text.h"
#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// Fields with their names in a file.
struct named_fields {
  int32_t count;
  m2d_field **fields;
  char **names;
};

// The reason why a file cannot be written, as a value of errno, or 0.
static int obstacle(const char *path) {
  struct stat info;
  if (stat(path, &info) == 0)
    return S_ISDIR(info.st_mode) ? EISDIR : access(path, W_OK) == 0 ? 0 : errno;
  if (errno != ENOENT || !*path) return errno;
  char *copy = strdup(path);
  const int error = !copy || access(dirname(copy), W_OK | X_OK) != 0 ? errno : 0;
  free(copy);
  return error;
}

static outcome check_destination(const char *path) {
  const int error = path ? obstacle(path) : 0;
  if (!error) return SUCCESS;
  return complain(FAILURE,
                  "cannot write '%s': %s; choose a file in a folder that exists and is writable",
                  path, strerror(error));
}

static outcome check_all_destinations(const struct options *o) {
  TRY(check_destination(o->output));
  TRY(check_destination(o->csv));
  TRY(check_destination(o->history));
  TRY(check_destination(o->far_field));
  TRY(check_destination(o->touchstone));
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
  list->fields = calloc(MAX_PARTS * (size_t)modes, sizeof(m2d_field *));
  list->names = calloc(MAX_PARTS * (size_t)modes, sizeof(char *));
  if (!list->fields || !list->names) return complain(FAILURE, "out of memory");
  for (int32_t k = 0; k < modes; k++)
    for (const struct part *part = parts_of(run->options); part->stem; part++) {
      TRY(name_next(list, part->stem, run->options->command == SOLVE ? 0 : k + 1));
      TRY(get_part(result, k, part, &list->fields[list->count - 1]));
    }
  return SUCCESS;
}

static outcome write_fields(const char *path, m2d_mesh *mesh, const struct named_fields *list) {
  const char *const *names = (const char *const *)list->names;
  return check(has_extension(path, ".vtu")
                   ? m2d_mesh_write_vtu(mesh, path, list->count, names, list->fields)
                   : m2d_mesh_write_msh(mesh, path, list->count, names, list->fields));
}

static outcome write_output(const struct run *run, const m2d_result *result) {
  const char *path = run->options->output;
  struct named_fields list = {0};
  if (!result) return write_fields(path, run->mesh, &list);
  OWNED(mesh) mesh = NULL;
  CALL(m2d_result_get_mesh(result, &mesh));
  outcome written = collect_fields(run, result, &list);
  if (written == SUCCESS) written = write_fields(path, mesh, &list);
  free_fields(&list);
  return written;
}

outcome write_text(const struct run *run, const char *path,
                   void (*print)(FILE *stream, const void *user), const void *user) {
  char *bytes = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&bytes, &size);
  if (stream) print(stream, user);
  outcome result =
      agree(stream && fclose(stream) == 0 ? SUCCESS : complain(FAILURE, "out of memory"));
  if (result == SUCCESS) result = check(m2d_write_file(run->context, path, (int64_t)size, bytes));
  free(bytes);
  return result;
}

outcome write_files(struct run *run, const m2d_result *result) {
  TRY(agree(console_poll()));
  if (run->options->output) TRY(write_output(run, result));
  if (!run->leads) return SUCCESS;
  if (run->options->plot) TRY(draw_picture(run, result));
  return draw_history(run);
}
