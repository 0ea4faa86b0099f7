// One use of Gmsh, in a model of its own, after which the process and a host's Gmsh are as before.
#pragma once

#include "core/context.h"
#include "core/host.h"
#include "mesh/gmsh/sdk.h"

#include <sys/resource.h>

// What Gmsh changes in the process. It seeds rand(), so that runs on `random_state` meanwhile.
struct process_state {
  struct host_state host;
  locale_t c_locale, host_locale; // null until the state is saved
  struct rlimit stack;
  int threads;
  char *host_random_state;
  int32_t random_state[32];
};

// What a host that runs Gmsh itself has there.
struct host_gmsh {
  char *model, *parameters;
  int *views;
  size_t view_count;
  double box[2][3];
  int32_t option_count;
  struct saved_option *options;
};

struct session {
  struct arena arena;
  int error; // of the last call
  bool started, hosted, has_model, owns_log;
  size_t log_read;
  struct process_state process;
  struct host_gmsh host;
};

// Declares a session that is closed when its scope ends.
#define SESSION(name, owner)                                                                       \
  struct session name __attribute__((cleanup(session_close))) = {.arena.context = (owner)}

m2d_status session_open(struct session *session);
void session_close(struct session *session);

// Calls gmsh<name> and yields a status.
#define GMSH(session, name, ...)                                                                   \
  (gmsh.name(__VA_ARGS__, &(session)->error), session_status(session, "gmsh" #name))
m2d_status session_status(struct session *session, const char *function);

// Copies the first error that Gmsh has reported since last asked, or "".
void session_read_error(struct session *session, char error[MESSAGE_SIZE]);

// A remedy, to follow the words of such an error, or "".
const char *session_hint(const char *error);

// Fails with `status`, `what` and Gmsh's own words if Gmsh has reported an error since last asked.
m2d_status session_check_log(struct session *session, m2d_status status, const char *what);

// Notes an option's value, to be put back when the session ends. Unknown names are ignored.
m2d_status session_keep_option(struct session *session, const char *name);

// Sets an option for the rest of the session.
m2d_status session_set(struct session *session, const char *name, double value);

// Makes Gmsh log its errors, without printing, throwing or exiting.
m2d_status session_silence(struct session *session);
