#include "output.h"

#include <maxwell2d/petsc.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static char message[1024];

const char *plot_message(void) { return message; }

bool plot_fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  return false;
}

bool plot_check(m2d_status status) {
  return status == M2D_OK || plot_fail("%s", m2d_context_message(NULL));
}

static bool ends_in(const char *path, const char *extension) {
  const char *dot = path ? strrchr(path, '.') : NULL;
  return dot && !strcasecmp(dot, extension);
}

bool plot_is_svg(const char *path) { return ends_in(path, ".svg"); }

bool plot_accepts(const char *path) { return plot_is_svg(path) || ends_in(path, ".png"); }

bool plot_check_request(const char *path, int32_t count, const void *items) {
  if (!plot_accepts(path)) return plot_fail("the name of a picture must end in .png or .svg");
  return (count > 0 && items) || plot_fail("there is nothing to draw in '%s'", path);
}

// The bytes of the printable character that starts here, or 0.
static size_t character_length(const unsigned char *c) {
  if (*c < 0x80) return *c >= ' ' && *c != 127;
  static const uint32_t lowest[] = {0, 0, 0xA0, 0x800, 0x10000};
  const size_t length = 1U + (*c >= 0xC0) + (*c >= 0xE0) + (*c >= 0xF0);
  uint32_t code = *c & (0xFFU >> length);
  for (size_t k = 1; k < length; k++) {
    if ((c[k] & 0xC0) != 0x80) return 0;
    code = code << 6 | (c[k] & 0x3F);
  }
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  const bool reserved = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
  return length > 1 && code >= lowest[length] && code <= 0x10FFFF && !surrogate && !reserved
             ? length
             : 0;
}

void plot_clean_text(const char *text, char clean[MAX_TEXT]) {
  size_t used = 0;
  while (text && *text && used + 4 < MAX_TEXT) {
    const size_t length = character_length((const unsigned char *)text), step = length ? length : 1;
    memcpy(clean + used, length ? text : "?", step);
    used += step;
    text += step;
  }
  clean[used] = '\0';
}

// The library's writer is collective, so it gets a context of this rank alone.
bool plot_save(const char *path, size_t size, const void *bytes) {
  m2d_context *context = NULL;
  int running = 0;
  MPI_Initialized(&running);
  const bool saved = plot_check(running ? m2d_context_create_on(MPI_COMM_SELF, &context)
                                        : m2d_context_create(&context)) &&
                     plot_check(m2d_write_file(context, path, (int64_t)size, bytes));
  m2d_context_destroy(&context);
  return saved;
}
