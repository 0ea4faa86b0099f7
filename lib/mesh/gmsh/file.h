// Users' files in the encodings that editors give them, and private files for Gmsh.
#pragma once

#include "core/object.h"

#include <stdio.h>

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

// A file in memory, in no folder, so that nothing can lie beside it or be left behind.
struct private_file {
  FILE *stream;
  char path[32];
};

// Declares one that is closed when its scope ends.
#define PRIVATE_FILE(name) struct private_file name __attribute__((cleanup(private_close))) = {0}

m2d_status private_open(m2d_context *context, struct private_file *file);
// Makes what was written to the stream readable under the path.
m2d_status private_flush(m2d_context *context, struct private_file *file);
void private_close(struct private_file *file);
