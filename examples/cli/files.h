// The files that the options ask for.
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "run.h"

// Fails before the work, rather than after it, if a file cannot be created. Collective.
outcome check_destinations(const struct run *run);

// Writes and draws the fields of a result, or with NULL the mesh alone. Collective.
outcome write_files(struct run *run, const m2d_result *result);

#endif
