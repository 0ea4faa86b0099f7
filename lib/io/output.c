// The content goes to a draft in the same folder, which then takes the file's name in one step.
#define _GNU_SOURCE // O_TMPFILE
#include "io/output.h"

#include "core/host.h"
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <maxwell2d/io.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };    // symbolic links in a row, as many as Linux follows
enum { MAX_DRAFTS = 1000 }; // names that are tried for a draft before giving up
enum { DRAFT_NAME_SIZE = 64, BUFFER_SIZE = 1 << 18 }; // in bytes

struct output {
  FILE *stream;
  bool direct;           // a device, a pipe or an open file, which cannot be replaced
  char target[PATH_MAX]; // where the symbolic links lead
  char draft[PATH_MAX + DRAFT_NAME_SIZE]; // empty while the draft has no name
  char handle[DRAFT_NAME_SIZE];           // the path by which a draft without a name is reached
};

// The functions that return bool leave the cause of a failure in errno.
static bool fail_with(int error) {
  errno = error;
  return false;
}

// The descriptor that a link such as /proc/self/fd/1 stands for, or -1.
static int descriptor_of(const char *link) {
  char *end = NULL;
  struct stat named, opened;
  const char *name = link + folder_length(link);
  const long number = strtol(name, &end, 10);
  const bool same = end > name && !*end && number >= 0 && number <= INT_MAX &&
                    stat(link, &named) == 0 && fstat((int)number, &opened) == 0 &&
                    named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
  return same ? (int)number : -1;
}

// Unlike realpath, this also follows a link to a file that does not exist yet. It stops at a link
// to a descriptor.
static bool follow_links(const char *path, char target[PATH_MAX], int *descriptor) {
  if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX) return fail_with(ENAMETOOLONG);
  for (int32_t k = 0; k < MAX_LINKS; k++) {
    char link[PATH_MAX];
    const ssize_t size = readlink(target, link, sizeof link);
    *descriptor = size > 0 ? descriptor_of(target) : -1;
    if (size <= 0 || *descriptor >= 0) return true;
    const int kept = link[0] == '/' ? 0 : folder_length(target);
    if (kept + size >= PATH_MAX) return fail_with(ENAMETOOLONG);
    memcpy(target + kept, link, (size_t)size);
    target[kept + size] = '\0';
  }
  return fail_with(ELOOP);
}

// Gives the open draft an unused name, or creates a draft under one. Returns its descriptor or -1.
static int name_draft(struct output *out, int descriptor) {
  for (int32_t k = 0; k < MAX_DRAFTS; k++) {
    (void)snprintf(out->draft, sizeof out->draft, "%.*s.maxwell2d-%ld-%d.tmp",
                   folder_length(out->target), out->target, (long)getpid(), k);
    if (descriptor < 0) {
      const int created = open(out->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (created >= 0) return created;
    } else if (linkat(AT_FDCWD, out->handle, AT_FDCWD, out->draft, AT_SYMLINK_FOLLOW) == 0)
      return descriptor;
    if (errno != EEXIST) break;
  }
  out->draft[0] = '\0';
  return -1;
}

// Where the system allows, the draft has no name, so that even a killed process leaves no litter.
static int open_draft(struct output *out) {
#ifdef O_TMPFILE
  char folder[PATH_MAX + 1];
  (void)snprintf(folder, sizeof folder, "%.*s.", folder_length(out->target), out->target);
  const int descriptor = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  if (descriptor >= 0) {
    (void)snprintf(out->handle, sizeof out->handle, "/proc/self/fd/%d", descriptor);
    if (access(out->handle, F_OK) == 0) return descriptor;
    close(descriptor);
  }
#endif
  return name_draft(out, -1);
}

static int open_replacement(struct output *out, const struct stat *old) {
  if (old && access(out->target, W_OK) != 0) return -1;
  const int descriptor = open_draft(out);
  if (descriptor < 0 || !old) return descriptor;
  // Only root may hand a file to another owner, and some file systems have no permissions.
  if (fchown(descriptor, old->st_uid, old->st_gid) != 0) errno = 0;
  (void)fchmod(descriptor, old->st_mode & 0777);
  return descriptor;
}

static bool begin(struct output *out, const char *path) {
  struct stat old;
  int descriptor = -1;
  const bool exists = stat(path, &old) == 0;
  if (!exists && errno != ENOENT) return false;
  if (!follow_links(path, out->target, &descriptor)) return false;
  out->direct = descriptor >= 0 || (exists && !S_ISREG(old.st_mode));
  if (descriptor >= 0)
    descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  else if (out->direct)
    descriptor = open(path, O_WRONLY | O_CLOEXEC);
  else
    descriptor = open_replacement(out, exists ? &old : NULL);
  if (descriptor < 0) return false;
  out->stream = fdopen(descriptor, "wb");
  if (!out->stream) close(descriptor);
  return out->stream != NULL;
}

static bool commit(struct output *out) {
  if (fflush(out->stream) != 0) return false;
  if (ferror(out->stream)) return fail_with(errno ? errno : EIO);
  if (out->direct) return true;
  const int descriptor = fileno(out->stream);
  if (fsync(descriptor) != 0 && errno != EINVAL) return false;
  if (!out->draft[0] && name_draft(out, descriptor) < 0) return false;
  if (rename(out->draft, out->target) != 0) return false;
  out->draft[0] = '\0';
  return true;
}

static void discard(struct output *out) {
  if (out->stream) (void)fclose(out->stream);
  if (out->draft[0]) unlink(out->draft);
}

static m2d_status cannot_write(m2d_context *context, const char *path) {
  const int error = errno;
  const char *remedy = error == ENOENT                      ? "create its folder first"
                       : error == ENOSPC || error == EDQUOT ? "free some space"
                                                            : "choose another path";
  return FAIL(context, M2D_ERROR_FILE, "cannot write '%.700s': %s; %s", path, strerror(error),
              remedy);
}

m2d_status output_write(m2d_context *context, const char *path, output_writer writer,
                        const void *content) {
  if (context->rank != 0) return M2D_OK;
  SCRATCH(scratch, context);
  char *buffer = NULL;
  struct output out __attribute__((cleanup(discard))) = {0};
  REQUIRE(context, *path, "the name of the output file is empty");
  NEW(&scratch, buffer, BUFFER_SIZE);
  if (!begin(&out, path)) return cannot_write(context, path);
  (void)setvbuf(out.stream, buffer, _IOFBF, BUFFER_SIZE);
  TRY(writer(out.stream, content));
  return commit(&out) ? M2D_OK : cannot_write(context, path);
}

struct byte_range {
  const void *first;
  int64_t size;
};

static m2d_status write_bytes(FILE *stream, const void *content) {
  const struct byte_range *range = content;
  if (range->size > 0) (void)fwrite(range->first, 1, (size_t)range->size, stream);
  return M2D_OK;
}

static m2d_status write_file(m2d_context *context, const char *path, int64_t size,
                             const void *bytes) {
  NOT_NULL(context, path);
  REQUIRE(context, size >= 0, "m2d_write_file: the size is negative");
  if (size > 0) NOT_NULL(context, bytes);
  return output_write(context, path, write_bytes,
                      &(struct byte_range){.first = bytes, .size = size});
}

m2d_status m2d_write_file(m2d_context *context, const char *path, int64_t size, const void *bytes) {
  NOT_NULL(NULL, context);
  return COLLECTIVE(context, write_file(context, path, size, bytes));
}
