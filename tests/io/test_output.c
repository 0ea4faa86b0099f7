// Files appear whole or not at all, and bad arguments are refused.
#include "../support/fixtures.h"
#include "../support/mesh_files.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef m2d_status (*writer)(m2d_mesh *, const char *, int32_t, const char *const *,
                             m2d_field *const *);
static const writer writers[] = {m2d_mesh_write_vtu, m2d_mesh_write_msh};
static const char *const names[] = {"E", "E"};

static void assert_holds(const char *name, const char *text) {
  char bytes[64];
  assert_int_equal(get_bytes(name, bytes, sizeof bytes), strlen(text));
  assert_memory_equal(bytes, text, strlen(text));
}

static int32_t files_in_folder(void) {
  int32_t count = 0;
  DIR *folder = opendir(in_folder(""));
  while (folder && readdir(folder)) count++;
  if (folder) closedir(folder);
  return count - 2;
}

static void assert_untouched(void) {
  assert_holds("out", "old");
  assert_int_equal(files_in_folder(), 1);
}

TEST(a_file_is_replaced_through_its_link_and_keeps_its_permissions) {
  struct stat info;
  assert_int_equal(symlink("out", in_folder("link")), 0);
  OK(m2d_write_file(ctx, in_folder("link"), 5, "first"));
  assert_holds("out", "first");
  assert_int_equal(chmod(in_folder("out"), 0640), 0);
  OK(m2d_write_file(ctx, in_folder("link"), 0, NULL));
  assert_holds("out", "");
  assert_true(lstat(in_folder("link"), &info) == 0 && S_ISLNK(info.st_mode));
  assert_true(stat(in_folder("out"), &info) == 0 && (info.st_mode & 0777) == 0640);
  assert_int_equal(files_in_folder(), 2);
}

TEST(a_pipe_is_written_to_and_not_replaced) {
  int ends[2];
  char path[32], bytes[8];
  assert_int_equal(pipe(ends), 0);
  (void)snprintf(path, sizeof path, "/dev/fd/%d", ends[1]);
  OK(m2d_write_file(ctx, path, 4, "text"));
  assert_int_equal(read(ends[0], bytes, sizeof bytes), 4);
  assert_memory_equal(bytes, "text", 4);
  for (int32_t k = 0; k < 2; k++) close(ends[k]);
}

TEST(a_bad_path_is_named) {
  FAILS(m2d_write_file(ctx, in_folder("none/out"), 1, "x"), M2D_ERROR_FILE, "create its folder");
  FAILS(m2d_write_file(ctx, in_folder(""), 1, "x"), M2D_ERROR_FILE, "directory");
  assert_int_equal(symlink("loop", in_folder("loop")), 0);
  FAILS(m2d_write_file(ctx, in_folder("loop"), 1, "x"), M2D_ERROR_FILE, "symbolic links");
  FAILS(m2d_write_file(ctx, "", 1, "x"), M2D_ERROR_ARGUMENT, "empty");
  FAILS(m2d_write_file(ctx, in_folder("out"), -1, "x"), M2D_ERROR_ARGUMENT, "negative");
  FAILS(m2d_write_file(ctx, in_folder("out"), 1, NULL), M2D_ERROR_ARGUMENT, "bytes");
  assert_int_equal(files_in_folder(), 1);
}

static void position(double x, double y, double complex *values) { values[0] = x + I * y; }

TEST(bad_fields_are_refused) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE), *part = domain("square", 1, MIXED);
  AUTO m2d_field *field = field_of(1, position), *partial = NULL;
  m2d_field *fields[] = {field, field, NULL};
  OK(m2d_field_create_cellwise(part, (double[]){1, 2}, &partial));
  for (int32_t k = 0; k < COUNT_OF(writers); k++) {
    const char *path = put_text("out", "old");
    FAILS(writers[k](mesh, path, 2, names, fields), M2D_ERROR_ARGUMENT, "named 'E'");
    FAILS(writers[k](mesh, path, 1, names, fields + 2), M2D_ERROR_ARGUMENT, "NULL");
    FAILS(writers[k](mesh, path, 1, NULL, fields), M2D_ERROR_ARGUMENT, "NULL");
    FAILS(writers[k](mesh, path, 1, (const char *[]){""}, fields), M2D_ERROR_ARGUMENT, "no name");
    FAILS(writers[k](mesh, path, -1, names, fields), M2D_ERROR_ARGUMENT, "negative");
    FAILS(writers[k](mesh, NULL, 0, NULL, NULL), M2D_ERROR_ARGUMENT, "path");
    FAILS(writers[k](mesh, path, 1, names, &partial), M2D_ERROR_NOT_FOUND, "outside");
    assert_untouched();
  }
}

// A limit on the size of files makes writes fail as a full disk does.
TEST(a_full_disk_leaves_the_previous_file) {
  AUTO m2d_mesh *mesh = domain("lshape", 8, MIXED);
  struct rlimit usual;
  assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
  (void)signal(SIGXFSZ, SIG_IGN);
  for (int32_t k = 0; k < COUNT_OF(writers); k++) {
    const char *path = put_text("out", "old");
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, usual.rlim_max});
    const m2d_status status = writers[k](mesh, path, 0, NULL, NULL);
    setrlimit(RLIMIT_FSIZE, &usual);
    FAILS(status, M2D_ERROR_FILE, "too large");
    assert_untouched();
  }
}

static int32_t interrupt(const char *stage, double fraction, void *signal_number) {
  (void)stage, (void)fraction;
  return signal_number ? raise(*(int *)signal_number) : 1;
}

TEST(cancelling_or_killing_leaves_the_previous_file) {
  AUTO m2d_mesh *mesh = domain("lshape", 2, MIXED);
  for (int32_t k = 0; k < COUNT_OF(writers); k++) {
    const char *path = put_text("out", "old");
    OK(m2d_context_set_progress(ctx, interrupt, NULL));
    FAILS(writers[k](mesh, path, 0, NULL, NULL), M2D_ERROR_CANCELLED, "writing");
    assert_untouched();
    int signal_number = SIGKILL, outcome = 0;
    OK(m2d_context_set_progress(ctx, interrupt, &signal_number));
    const pid_t child = fork();
    if (child == 0) _exit(writers[k](mesh, path, 0, NULL, NULL));
    assert_true(waitpid(child, &outcome, 0) == child && WIFSIGNALED(outcome));
    assert_holds("out", "old");
    assert_int_equal(remove(path), 0);
    // Only a file system with unnamed files is left without a draft.
    if (files_in_folder() > 0) skip();
  }
}

TEST(a_failed_allocation_leaves_the_previous_file) {
  AUTO m2d_mesh *mesh = domain("checkerboard", 1, MIXED);
  AUTO m2d_field *field = field_of(1, position);
  for (int32_t k = 0; k < COUNT_OF(writers); k++)
    for (int64_t countdown = 0;; countdown++) {
      const char *path = put_text("out", "old");
      allocation_fail_after(countdown);
      const m2d_status status = writers[k](mesh, path, 1, names, &field);
      allocation_fail_after(-1);
      if (status == M2D_OK && countdown > 0) break;
      FAILS(status, M2D_ERROR_MEMORY, "memory");
      assert_untouched();
    }
}

RUN_TESTS(FOLDER_CASE(a_file_is_replaced_through_its_link_and_keeps_its_permissions),
          FOLDER_CASE(a_pipe_is_written_to_and_not_replaced), FOLDER_CASE(a_bad_path_is_named),
          FOLDER_CASE(bad_fields_are_refused), FOLDER_CASE(a_full_disk_leaves_the_previous_file),
          FOLDER_CASE(cancelling_or_killing_leaves_the_previous_file),
          FOLDER_CASE(a_failed_allocation_leaves_the_previous_file))
