#define _GNU_SOURCE // NOLINT(clang-diagnostic-reserved-macro-identifier): for sched_getaffinity
#include "launch.h"

#include <mpi.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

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

// A container may see all cores of its machine, yet have the time of a few. 0 if there is no limit.
static long cores_in_quota(void) {
  char line[64] = "", *period = NULL;
  FILE *file = fopen("/sys/fs/cgroup/cpu.max", "r");
  if (!file) return 0;
  const long quota = fgets(line, sizeof line, file) ? strtol(line, &period, 10) : 0;
  const long microseconds = quota > 0 ? strtol(period, NULL, 10) : 0;
  (void)fclose(file);
  return microseconds > 0 ? (quota + microseconds - 1) / microseconds : 0;
}

int32_t default_threads(void) {
  if (launched_in_parallel()) return 1;
  long cores = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
#endif
  const long quota = cores_in_quota();
  if (quota > 0 && quota < cores) cores = quota;
  return cores < 1 ? 1 : cores > M2D_MAX_THREADS ? M2D_MAX_THREADS : (int32_t)cores;
}

outcome agree(outcome own) {
  int worst = own;
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return own == SUCCESS && worst != SUCCESS ? complain(FAILURE, "another rank has failed")
                                            : (outcome)worst;
}
