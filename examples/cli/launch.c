#include "launch.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdlib.h>

bool launched_in_parallel(void) {
  return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

// A lone process needs neither Open MPI's daemon nor its search for networks and devices.
static void start_mpi_quickly(void) {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

// The ranks fill the cores already. OpenBLAS has read its variables before main() begins, so it is
// told directly, if it is the BLAS in use.
static void use_one_blas_thread(void) {
  if (getenv("OPENBLAS_NUM_THREADS") || getenv("OMP_NUM_THREADS")) return;
  void *program = dlopen(NULL, RTLD_LAZY);
  if (!program) return;
  void (*set_threads)(int) = NULL;
  *(void **)&set_threads = dlsym(program, "openblas_set_num_threads");
  if (set_threads) set_threads(1);
  dlclose(program);
}

outcome launch(m2d_context **context) {
  if (launched_in_parallel())
    use_one_blas_thread();
  else
    start_mpi_quickly();
  return check(m2d_context_create(context));
}

outcome agree(outcome own) {
  int worst = own;
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return (outcome)worst;
}
