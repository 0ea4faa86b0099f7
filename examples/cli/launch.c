#include "launch.h"

#include <mpi.h>
#include <stdlib.h>

bool launched_in_parallel(void) {
  return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

// A lone process needs neither Open MPI's daemon nor its search for networks and devices.
static void start_mpi_quickly(void) {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // processes would race for one folder
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

outcome launch(m2d_context **context) {
  if (!launched_in_parallel()) start_mpi_quickly();
  return check(m2d_context_create(context));
}

outcome agree(outcome own) {
  int worst = own;
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return own == SUCCESS && worst != SUCCESS ? complain(FAILURE, "another rank has failed")
                                            : (outcome)worst;
}
