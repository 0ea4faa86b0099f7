#define _GNU_SOURCE // NOLINT: the C library's switch for dladdr and RTLD_DEEPBIND
#include "mesh/gmsh/sdk.h"

#include "config.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct sdk gmsh;

static bool bind_function(void *library, const char *name, void *slot) {
  void *address = dlsym(library, name);
  memcpy(slot, &address, sizeof address);
  return address != NULL;
}

// Deep binding spares the loader a search for Gmsh's symbols in all of PETSc's libraries.
// That is safe unless the program replaces the allocator or holds its own copy of the C++ streams.
static int binding_mode(void) {
#ifdef RTLD_DEEPBIND
  static const char *const replaceable[] = {"malloc",   "free",      "_Znwm",     "_ZdlPv",
                                            "_ZSt3cin", "_ZSt4cout", "_ZSt4cerr", "_ZSt4clog"};
  const char *preloaded = getenv("LD_PRELOAD");
  bool plain = !preloaded || !*preloaded;
  for (int32_t k = 0; plain && k < COUNT_OF(replaceable); k++) {
    const void *address = dlsym(RTLD_DEFAULT, replaceable[k]);
    Dl_info home;
    plain = !address || (dladdr(address, &home) && (strstr(home.dli_fname, "/libc.so") ||
                                                    strstr(home.dli_fname, "/libstdc++.so")));
  }
  if (plain) return RTLD_LAZY | RTLD_LOCAL | RTLD_DEEPBIND;
#endif
  return RTLD_LAZY | RTLD_LOCAL;
}

m2d_status sdk_load(m2d_context *context) {
  static bool loaded;
  if (loaded) return M2D_OK;
  static const struct {
    const char *name;
    void *slot;
  } functions[] = {
#define QUOTED(function) #function
#define NAME_OF(function) QUOTED(function) // as sdk.h has renamed it
#define SDK_ENTRY(name) {NAME_OF(gmsh##name), &gmsh.name},
      SDK_FUNCTIONS(SDK_ENTRY)};
  void *library = dlopen(M2D_GMSH_SONAME, binding_mode());
  if (!library) library = dlopen(M2D_GMSH_PATH, binding_mode());
  bool complete = library != NULL;
  for (int32_t k = 0; complete && k < COUNT_OF(functions); k++)
    complete = bind_function(library, functions[k].name, functions[k].slot);
  if (!complete)
    return FAIL(context, M2D_ERROR_EXTERNAL, "cannot load Gmsh (%s); install the Gmsh SDK %s",
                dlerror(), GMSH_API_VERSION);
  bind_function(library, "gmshIsInitialized", &gmsh.IsInitialized);
  bind_function(library, "omp_get_max_threads", &gmsh.omp_get_max_threads);
  bind_function(library, "omp_set_num_threads", &gmsh.omp_set_num_threads);
  gmsh.fltk_options_read = dlsym(library, "_ZN2Fl13options_read_E");
  loaded = true;
  return M2D_OK;
}

struct muting sdk_mute(FILE *stream) {
  (void)fflush(stream);
  const int saved = fcntl(fileno(stream), F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const int sink = saved < 0 ? -1 : open("/dev/null", O_WRONLY | O_CLOEXEC);
  if (sink >= 0) {
    dup2(sink, fileno(stream));
    close(sink);
  }
  return (struct muting){.stream = stream, .saved = saved};
}

void sdk_unmute(const struct muting *muting) {
  (void)fflush(muting->stream);
  if (muting->saved < 0) return;
  dup2(muting->saved, fileno(muting->stream));
  close(muting->saved);
}

// Gmsh 4.8 can only be asked by a call that complains on standard error if it is not running.
static bool answers_calls(void) {
  MUTED(stderr);
  FROM_GMSH char *version = NULL;
  int error = 0;
  gmsh.OptionGetString("General.Version", &version, &error);
  return !error && version && *version;
}

bool sdk_running(void) {
  int error = 0;
  return gmsh.IsInitialized ? gmsh.IsInitialized(&error) : answers_calls();
}

void sdk_free_slot(void *slot) {
  void *memory = NULL;
  memcpy(&memory, slot, sizeof memory);
  if (memory) gmsh.Free(memory);
}
