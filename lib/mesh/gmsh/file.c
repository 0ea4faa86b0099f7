#define _GNU_SOURCE // NOLINT: the C library's switch for memfd_create
#include "mesh/gmsh/file.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static m2d_status no_private_file(m2d_context *context) {
  return FAIL(context, M2D_ERROR_FILE, "cannot make a file in memory for Gmsh: %s",
              strerror(errno));
}

m2d_status private_open(m2d_context *context, struct private_file *file) {
  const int descriptor = memfd_create("maxwell2d", MFD_CLOEXEC);
  if (descriptor < 0) return no_private_file(context);
  file->stream = fdopen(descriptor, "wb");
  if (!file->stream) close(descriptor);
  (void)snprintf(file->path, sizeof file->path, "/proc/self/fd/%d", descriptor);
  return file->stream ? M2D_OK : no_private_file(context);
}

m2d_status private_flush(m2d_context *context, struct private_file *file) {
  if (fflush(file->stream) != 0 || ferror(file->stream) || access(file->path, R_OK) != 0)
    return no_private_file(context);
  return M2D_OK;
}

void private_close(struct private_file *file) {
  if (file->stream) (void)fclose(file->stream);
}
