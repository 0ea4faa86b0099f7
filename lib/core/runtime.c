// MPI cannot be started twice, so nothing stops when a context is destroyed. What the library
// started stops inside MPI_Finalize, which the library calls at exit if it called MPI_Init.
#include "core/runtime.h"

#include "core/host.h"
#include <slepcsys.h>
#include <stdlib.h>

static bool started_petsc, started_slepc;

bool runtime_alive(void) {
  int started = 0, ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started && !ended;
}

static void stop_mpi(void) {
  if (runtime_alive()) MPI_Finalize();
}

static PetscErrorCode stop_slepc(void) {
  const bool running = started_slepc && SlepcInitializeCalled;
  started_slepc = false;
  return running ? SlepcFinalize() : 0;
}

// MPI_Finalize deletes the attributes of MPI_COMM_SELF before anything else.
static int stop_petsc(MPI_Comm comm, int key, void *value, void *extra) {
  (void)comm, (void)key, (void)value, (void)extra;
  if (started_petsc && PetscInitializeCalled) {
    stop_slepc();
    PetscFinalize();
  }
  started_petsc = false;
  return MPI_SUCCESS;
}

static m2d_status start_mpi(void) {
  int ended = 0, provided = 0;
  MPI_Finalized(&ended);
  if (ended) return FAIL(NULL, M2D_ERROR_EXTERNAL, "MPI has been finalised and cannot start again");
  if (runtime_alive()) return M2D_OK;
  if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided) != MPI_SUCCESS ||
      atexit(stop_mpi) != 0)
    return FAIL(NULL, M2D_ERROR_EXTERNAL, "MPI does not start; check its installation");
  return M2D_OK;
}

static m2d_status start_petsc(MPI_Comm comm) {
  if (PetscInitializeCalled) return M2D_OK;
  // Ranks outside a sub-communicator do not make this call, so PETSc must not wait for them.
  int relation = MPI_UNEQUAL, key = 0;
  MPI_Comm_compare(comm, MPI_COMM_WORLD, &relation);
  PETSC_COMM_WORLD = relation == MPI_UNEQUAL ? MPI_COMM_SELF : MPI_COMM_WORLD;
  // Options can run programs, and a .petscrc in the current folder may have come with a mesh.
  static char *words[] = {"maxwell2d", "-skip_petscrc", NULL}, **arguments = words;
  static int count = 2;
  // PETSc sets an error handler of its own on that communicator, which is the host's.
  MPI_Comm world = PETSC_COMM_WORLD;
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(world, &handler);
  const PetscErrorCode code = PetscInitialize(&count, &arguments, NULL, NULL);
  MPI_Comm_set_errhandler(world, handler);
  MPI_Errhandler_free(&handler);
  if (code != 0) return FAIL(NULL, M2D_ERROR_EXTERNAL, "PETSc does not start; check PETSC_OPTIONS");
  started_petsc = true;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, stop_petsc, &key, NULL);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
  MPI_Comm_free_keyval(&key);
  return M2D_OK;
}

static m2d_status start_slepc(void) {
  if (SlepcInitializeCalled) return M2D_OK;
  if (SlepcInitializeNoArguments() != 0 || PetscRegisterFinalize(stop_slepc) != 0)
    return FAIL(NULL, M2D_ERROR_EXTERNAL, "SLEPc does not start; check its installation");
  started_slepc = true;
  return M2D_OK;
}

static m2d_status start_all(MPI_Comm comm) {
  TRY(start_mpi());
  TRY(start_petsc(comm));
  return start_slepc();
}

m2d_status runtime_start(MPI_Comm comm) {
  if (runtime_alive() && PetscInitializeCalled && SlepcInitializeCalled) return M2D_OK;
  SCRATCH(scratch, NULL);
  struct host_state host;
  TRY(host_save(&scratch, &host));
  const m2d_status status = start_all(comm);
  host_restore(&host);
  return status;
}
