#include "io/name.h"

#include <string.h>

// Gmsh cuts a longer name, and loses its place in the file after a much longer one.
enum { MAX_MSH_NAME = 127 };

static const char replacement[] = "\xef\xbf\xbd";

// The length of the UTF-8 character here, or 0 if it is malformed or one that XML forbids.
static int32_t character_size(const char *text) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)text;
  if (bytes[0] < 0x80) return bytes[0] >= ' ' || strchr("\t\n\r", bytes[0]);
  if (bytes[0] < 0xc0 || bytes[0] >= 0xf8) return 0;
  const int32_t size = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
  uint32_t code = bytes[0] & (0x7fU >> size);
  for (int32_t k = 1; k < size; k++) {
    if ((bytes[k] & 0xc0) != 0x80) return 0;
    code = code << 6 | (bytes[k] & 0x3fU);
  }
  const bool forbidden = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
  return code < least[size] || code > 0x10ffff || forbidden ? 0 : size;
}

void name_put_xml(FILE *stream, const char *name) {
  while (*name) {
    const int32_t size = character_size(name);
    if (size == 0)
      (void)fputs(replacement, stream);
    else if (strchr("&<>\"'\t\n\r", *name))
      (void)fprintf(stream, "&#%d;", *name);
    else
      (void)fwrite(name, 1, (size_t)size, stream);
    name += MAX_OF(size, 1);
  }
}

void name_put_msh(m2d_context *context, FILE *stream, const char *name, const char *suffix) {
  char safe[MAX_MSH_NAME + 1] = "";
  size_t used = 0;
  for (const char *at = name; *at;) {
    const int32_t size = character_size(at);
    const char *other = size == 0 ? replacement : *at == '"' ? "'" : NULL;
    if (size > 0 && strchr("\t\n\r", *at)) other = " ";
    const size_t length = other ? strlen(other) : (size_t)size;
    if (used + length + strlen(suffix) > MAX_MSH_NAME) break;
    memcpy(safe + used, other ? other : at, length);
    used += length;
    at += MAX_OF(size, 1);
  }
  (void)fprintf(stream, "\"%s%s\"\n", safe, suffix);
  if (strcmp(safe, name) != 0)
    warn(context,
         "a name was written as \"%s\": MSH names are UTF-8 of at most %d bytes, without double "
         "quotes or line breaks",
         safe, MAX_MSH_NAME);
}
