// A host that loads the library, uses it, unloads it, and does so again. The argument is its path.
#include <dlfcn.h>
#include <maxwell2d.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Declares a pointer `name` to the function m2d_<name>.
#define LOAD(library, name)                                                                        \
  __typeof__(m2d_##name) *(name) = NULL;                                                           \
  memcpy(&(name), &(void *){dlsym(library, "m2d_" #name)}, sizeof(name))

static int use(void *library) {
  LOAD(library, context_create);
  LOAD(library, context_destroy);
  LOAD(library, mesh_create_domain);
  LOAD(library, mesh_destroy);
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  const int failed =
      context_create(&context) || mesh_create_domain(context, "square", 2, M2D_TRIANGLE, &mesh);
  mesh_destroy(&mesh);
  context_destroy(&context);
  return failed;
}

int main(int argc, char **argv) {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // processes would race for one folder
  for (int round = 0; round < 2; round++) {
    void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : NULL;
    if (!library || use(library) || dlclose(library)) {
      (void)fprintf(stderr, "round %d failed\n", round);
      return 1;
    }
  }
  return 0; // MPI and PETSc now stop, through the library's code
}
