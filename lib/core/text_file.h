// Users' files, in the encodings that editors give them.
#pragma once

#include "core/object.h"

// Bytes, with a zero after them.
struct text {
  char *bytes;
  int64_t size;
  bool recoded; // differs from the file
};

// Reads a regular file, drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. If
// `wanted` is a character that the first 4 KB lack, no more than those is read.
m2d_status text_load(struct arena *arena, const char *path, char wanted, struct text *text);

// Copies a name as UTF-8. Anything else is taken as Windows-1252, which sets `*guessed`.
m2d_status text_copy_name(struct arena *arena, const char *bytes, int64_t size, const char **name,
                          bool *guessed);
