// The state of a host's process, which the library must leave alone.
#ifndef M2D_TESTS_HOST_H
#define M2D_TESTS_HOST_H

#include <maxwell2d.h>

// The same for any order of the variables.
uint64_t environment_hash(void);

// Sets a locale with a decimal comma, which is compiled into the case's folder.
void comma_locale_begin(void);
// Checks that it still holds, and returns to "C".
void comma_locale_end(void);

// One number from each of: SLEPc with CHOLMOD and with MUMPS, an indefinite and a complex system,
// and multigrid.
enum { SOLVER_KINDS = 5 };
void use_every_solver(m2d_mesh *mesh, double values[SOLVER_KINDS]);

#endif
