// Running alone or as one of several MPI ranks.
#ifndef CLI_LAUNCH_H
#define CLI_LAUNCH_H

#include "console.h"

// Whether mpirun, srun or the like started this process.
bool launched_in_parallel(void);

// Creates the context, with settings of MPI that suit the way the command was started.
outcome launch(m2d_context **context);

// The cores that the process may use, or 1 under MPI.
int32_t default_threads(void);

// Fails on all ranks if any has failed. Collective.
outcome agree(outcome own);

#endif
