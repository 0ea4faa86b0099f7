// Start-up and shut-down of MPI, PETSc and SLEPc.
#pragma once

#include "core/context.h"
#include <mpi.h>

struct communicator {
  MPI_Comm comm;
};

// Starts whatever is not running. `comm` holds the ranks that make this call.
m2d_status runtime_start(MPI_Comm comm);
// Whether MPI has been started and not yet finalised.
bool runtime_alive(void);
