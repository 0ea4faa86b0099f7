#include "core/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HEAD_SIZE = 4096 }; // bytes that are searched for the wanted character

static m2d_status unreadable(m2d_context *context, const char *path, const char *why) {
  return FAIL(context, M2D_ERROR_FILE, "cannot read '%s': %s", path, why);
}

static m2d_status read_all(struct arena *arena, const char *path, int file, char wanted,
                           struct text *text) {
  struct stat info;
  char head[HEAD_SIZE];
  if (fstat(file, &info) != 0 || !S_ISREG(info.st_mode))
    return unreadable(arena->context, path, "it is not a regular file");
  int64_t size = info.st_size;
  if (wanted && pread(file, head, HEAD_SIZE, 0) == HEAD_SIZE && !memchr(head, wanted, HEAD_SIZE))
    size = HEAD_SIZE;
  *text = (struct text){0};
  NEW(arena, text->bytes, size + 4);
  while (text->size < size) {
    const ssize_t count = read(file, text->bytes + text->size, (size_t)(size - text->size));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return unreadable(arena->context, path, strerror(errno));
    text->size += MAX_OF(count, 0);
  }
  return M2D_OK;
}

// Converts to UTF-8 up to the first invalid character; `*complete` if there is none.
static m2d_status convert(struct arena *arena, const char *encoding, const char *bytes,
                          int64_t size, struct text *text, bool *complete) {
  char *in = (char *)bytes, *out = NULL;
  size_t in_left = (size_t)size, out_left = 3 * (size_t)size;
  NEW(arena, out, 3 * size + 1);
  *text = (struct text){.bytes = out, .recoded = true};
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return FAIL(arena->context, M2D_ERROR_FILE, "this system cannot decode %s; use UTF-8",
                encoding);
  *complete = iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
  iconv_close(converter);
  text->size = out - text->bytes;
  return M2D_OK;
}

// From the byte-order mark, or else from the zeros around a first character in ASCII.
static const char *wide_encoding(const struct text *text) {
  const unsigned char *b = (const unsigned char *)text->bytes;
  if (text->size < 4) return NULL;
  const bool little = (b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1]);
  if (little) return b[2] || b[3] ? "UTF-16LE" : "UTF-32LE";
  if ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1])) return "UTF-16BE";
  return !b[0] && b[3] ? "UTF-32BE" : NULL;
}

m2d_status text_load(struct arena *arena, const char *path, char wanted, struct text *text) {
  const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (file < 0) return unreadable(arena->context, path, strerror(errno));
  const m2d_status status = read_all(arena, path, file, wanted, text);
  close(file);
  TRY(status);
  const char *encoding = wide_encoding(text);
  bool complete = true; // what is cut short fails later, at the right line
  if (encoding) TRY(convert(arena, encoding, text->bytes, text->size, text, &complete));
  while (!strncmp(text->bytes, "\xef\xbb\xbf", 3))
    *text = (struct text){.bytes = text->bytes + 3, .size = text->size - 3, .recoded = true};
  return M2D_OK;
}

m2d_status text_copy_name(struct arena *arena, const char *bytes, int64_t size, const char **name,
                          bool *guessed) {
  static const char *const encodings[] = {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
  bool complete = false;
  for (int32_t k = 0; k < COUNT_OF(encodings) && !complete; k++) {
    struct text text;
    TRY(convert(arena, encodings[k], bytes, size, &text, &complete));
    *name = text.bytes;
    *guessed |= k > 0;
  }
  return M2D_OK;
}
