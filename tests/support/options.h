// PETSc's options, as a user would give them in PETSC_OPTIONS.
#ifndef M2D_TESTS_OPTIONS_H
#define M2D_TESTS_OPTIONS_H

#include <petscsys.h>
#include <stdio.h>
#include <string.h>

static inline void options_set(const char *line) { PetscOptionsInsertString(NULL, line); }

static inline void options_clear(const char *line) {
  for (const char *at = line; (at = strstr(at, "-m2d_")); at++) {
    char name[96];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(at, " "), at);
    PetscOptionsClearValue(NULL, name);
  }
}

#endif
