// Private files for Gmsh.
#pragma once

#include "core/text_file.h"

#include <stdio.h>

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
