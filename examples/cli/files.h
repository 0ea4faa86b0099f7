// The files that the options ask for.
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "run.h"

// Fails before the work, rather than after it, if a file cannot be created. Collective.
outcome check_destinations(const struct run *run);

// Writes and draws the fields of a result, or with NULL the mesh alone. Collective.
outcome write_files(struct run *run, const m2d_result *result);

// Writes whatever `print` prints as one file, whole or not at all. Collective.
outcome write_text(const struct run *run, const char *path,
                   void (*print)(FILE *stream, const void *user), const void *user);

#endif
