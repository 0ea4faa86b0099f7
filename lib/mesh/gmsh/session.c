#include "mesh/gmsh/session.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char MODEL_NAME[] = "maxwell2d-private";

struct saved_option {
  const char *name, *text; // no text for a number or a colour
  double number;           // NaN unless a number
  int colour[4];           // negative unless a colour
};

m2d_status session_status(struct session *session, const char *function) {
  if (!session->error) return M2D_OK;
  TRY(session_check_log(session, M2D_ERROR_EXTERNAL, function));
  return FAIL(session->arena.context, M2D_ERROR_EXTERNAL, "%s failed", function);
}

void session_read_error(struct session *session, char first_error[MESSAGE_SIZE]) {
  static const char prefix[] = "Error: ";
  FROM_GMSH char **lines = NULL;
  size_t count = 0;
  int error = 0;
  *first_error = '\0';
  gmsh.LoggerGet(&lines, &count, &error);
  for (size_t k = 0; k < count; k++) {
    if (k >= session->log_read && !*first_error && !strncmp(lines[k], prefix, strlen(prefix)))
      (void)snprintf(first_error, MESSAGE_SIZE, "%s", lines[k] + strlen(prefix));
    gmsh.Free(lines[k]);
  }
  session->log_read = count;
}

const char *session_hint(const char *error) {
  static const char newer[] = "; this is Gmsh " GMSH_API_VERSION
                              ", so unless that is misspelt the script needs a newer Gmsh";
  static const struct {
    const char *words, *hint;
  } hints[] = {
      {"OpenCASCADE exception", "; OpenCASCADE merges points closer than 1e-7, so draw a small "
                                "device in micrometres or nanometres"},
      {"Could not create circle arc",
       "; OpenCASCADE needs both ends at the same distance from the centre, so compute them with "
       "Cos and Sin, or use the built-in kernel"},
      {"Unknown option", newer},
      {"Unknown number option", newer},
      {"Unknown string option", newer},
      {"Unknown field type", newer},
      {"Unknown command", newer},
  };
  for (int32_t k = 0; k < COUNT_OF(hints); k++)
    if (strstr(error, hints[k].words)) return hints[k].hint;
  return "";
}

m2d_status session_check_log(struct session *session, m2d_status status, const char *what) {
  char text[MESSAGE_SIZE];
  session_read_error(session, text);
  if (!*text) return M2D_OK;
  return FAIL(session->arena.context, status, "%s: %s%s", what, text, session_hint(text));
}

// Gmsh tells whether an option is a number only by complaining if it is not.
static bool get_number(struct session *session, const char *name, double *number) {
  char complaint[MESSAGE_SIZE];
  int error = 0;
  session_read_error(session, complaint);
  gmsh.OptionGetNumber(name, number, &error);
  session_read_error(session, complaint);
  return !error && !*complaint;
}

static m2d_status get_option(struct session *session, const char *name,
                             struct saved_option *option) {
  FROM_GMSH char *text = NULL;
  int *c = option->colour, error = 0;
  const char *colour = strstr(name, ".Color."); // a part of the name that the API does without
  char bare[128], ignored[MESSAGE_SIZE];
  if (colour) {
    (void)snprintf(bare, sizeof bare, "%.*s%s", (int)(colour - name), name,
                   colour + strlen(".Color"));
    gmsh.OptionGetColor(bare, &c[0], &c[1], &c[2], &c[3], &error);
  } else if (!get_number(session, name, &option->number)) {
    option->number = NAN;
    gmsh.OptionGetString(name, &text, &error);
  }
  session_read_error(session, ignored);
  TRY(arena_copy_text(&session->arena, colour ? bare : name, &option->name));
  return arena_copy_text(&session->arena, text, &option->text);
}

m2d_status session_keep_option(struct session *session, const char *name) {
  struct host_gmsh *host = &session->host;
  if (!session->hosted) return M2D_OK;
  for (int32_t k = 0; k < host->option_count; k++)
    if (host->options[k].colour[0] < 0 && !strcmp(host->options[k].name, name)) return M2D_OK;
  struct saved_option option = {.number = NAN, .colour = {-1}};
  TRY(get_option(session, name, &option));
  GROW(&session->arena, host->options, host->option_count);
  host->options[host->option_count++] = option;
  return M2D_OK;
}

// In reverse, so that Gmsh is silent to the last.
static void restore_options(const struct host_gmsh *host) {
  int error = 0;
  for (int32_t k = host->option_count - 1; k >= 0; k--) {
    const struct saved_option *option = &host->options[k];
    const int *c = option->colour;
    if (option->text) gmsh.OptionSetString(option->name, option->text, &error);
    if (c[0] >= 0) gmsh.OptionSetColor(option->name, c[0], c[1], c[2], c[3], &error);
    if (!isnan(option->number)) gmsh.OptionSetNumber(option->name, option->number, &error);
  }
}

m2d_status session_set(struct session *session, const char *name, double value) {
  TRY(session_keep_option(session, name));
  return GMSH(session, OptionSetNumber, name, value);
}

// An exception would leave Gmsh locked, or end the process from within an OpenMP loop.
m2d_status session_silence(struct session *session) {
  TRY(session_set(session, "General.Terminal", 0));
  TRY(session_set(session, "General.AbortOnError", 0));
  TRY(session_set(session, "General.Verbosity", 2)); // errors and warnings
  TRY(session_set(session, "General.NoPopup", 1));
  return session_set(session, "General.ExpertMode", 1);
}

static m2d_status save_process(struct arena *arena, struct process_state *state) {
  TRY(host_save(arena, &state->host));
  TRY(sdk_load(arena->context));
  TRY(c_locale_create(arena->context, &state->c_locale));
  state->host_locale = uselocale(state->c_locale);
  getrlimit(RLIMIT_STACK, &state->stack);
  if (gmsh.omp_get_max_threads) state->threads = gmsh.omp_get_max_threads();
  state->host_random_state = initstate(1, (char *)state->random_state, sizeof state->random_state);
  return M2D_OK;
}

static void restore_process(const struct process_state *state) {
  setstate(state->host_random_state);
  if (gmsh.omp_set_num_threads) gmsh.omp_set_num_threads(state->threads);
  setrlimit(RLIMIT_STACK, &state->stack);
  uselocale(state->host_locale);
  freelocale(state->c_locale);
  host_restore(&state->host);
}

// Gmsh sets an option of FLTK's, which on reading its preferences would also write them to disk.
// The binary SDK starts a PETSc of its own, which we do not use, and which may complain of our MPI.
static m2d_status start(struct session *session) {
  MUTED(stderr);
  const bool fltk_unused = gmsh.fltk_options_read && !*gmsh.fltk_options_read;
  if (fltk_unused) *gmsh.fltk_options_read = 1;
#if SDK_SINCE(4, 9)
  gmsh.Initialize(0, NULL, 0, 0, &session->error);
#else
  gmsh.Initialize(0, NULL, 0, &session->error);
#endif
  if (fltk_unused) *gmsh.fltk_options_read = 0;
  session->started = !session->error;
  return session->started ? M2D_OK
                          : FAIL(session->arena.context, M2D_ERROR_EXTERNAL, "Gmsh cannot start");
}

// A Gmsh built with MPI or PETSc may finalise them along with itself, so it is left running.
static void stop(void) {
  FROM_GMSH char *build = NULL;
  int error = 0;
  gmsh.OptionGetString("General.BuildOptions", &build, &error);
  if (build && !strstr(build, "MPI") && !strstr(build, "PETSc")) gmsh.Finalize(&error);
}

static m2d_status save_host(struct session *session) {
  static const char *const corners[2][3] = {{"General.MinX", "General.MinY", "General.MinZ"},
                                            {"General.MaxX", "General.MaxY", "General.MaxZ"}};
  struct host_gmsh *host = &session->host;
  for (int32_t k = 0; k < 2; k++)
    for (int32_t d = 0; d < 3; d++)
      TRY(GMSH(session, OptionGetNumber, corners[k][d], &host->box[k][d]));
  for (char name[] = "General.RecentFile0"; name[sizeof name - 2] <= '9'; name[sizeof name - 2]++)
    TRY(session_keep_option(session, name));
  TRY(GMSH(session, ViewGetTags, &host->views, &host->view_count));
  TRY(GMSH(session, OnelabGet, &host->parameters, "", "json"));
  return GMSH(session, ModelGetCurrent, &host->model);
}

static void remove_new_views(const struct host_gmsh *host) {
  FROM_GMSH int *views = NULL;
  size_t count = 0;
  int error = 0;
  gmsh.ViewGetTags(&views, &count, &error);
  for (size_t k = 0; k < count; k++) {
    size_t i = 0;
    while (i < host->view_count && host->views[i] != views[k]) i++;
    if (i == host->view_count) gmsh.ViewRemove(views[k], &error);
  }
}

// Gmsh takes default sizes and tolerances from the box of the model that it saw last.
static void restore_box(const struct host_gmsh *host) {
  int error = 0;
  gmsh.ModelAdd(MODEL_NAME, &error);
  gmsh.OptionSetNumber("Geometry.ScalingFactor", 1, &error);
  for (int32_t k = 0; k < 2; k++)
    gmsh.ModelGeoAddPoint(host->box[k][0], host->box[k][1], host->box[k][2], 0, -1, &error);
  gmsh.ModelGeoSynchronize(&error);
  gmsh.ModelRemove(&error);
}

static void remove_model(struct session *session) {
  const struct host_gmsh *host = &session->host;
  int error = 0;
  gmsh.ModelRemove(&error);
  if (session->hosted) {
    remove_new_views(host);
    restore_box(host);
    gmsh.ModelSetCurrent(host->model, &error);
  }
  gmsh.OnelabClear("", &error);
  if (session->hosted) gmsh.OnelabSet(host->parameters, "json", &error);
}

m2d_status session_open(struct session *session) {
  char ignored[MESSAGE_SIZE];
  TRY(save_process(&session->arena, &session->process));
  session->hosted = sdk_running();
  if (!session->hosted) TRY(start(session));
  TRY(session_silence(session));
  // If the host keeps a log, that stays, and now holds a warning at least.
  gmsh.LoggerStart(&session->error);
  session_read_error(session, ignored);
  session->owns_log = session->log_read == 0;
  TRY(session_set(session, "Geometry.ScalingFactor", 1));
  if (session->hosted) TRY(save_host(session));
  TRY(GMSH(session, ModelAdd, MODEL_NAME));
  session->has_model = true;
  return GMSH(session, OnelabClear, "");
}

void session_close(struct session *session) {
  int error = 0;
  if (session->has_model) remove_model(session);
  if (session->owns_log) gmsh.LoggerStop(&error);
  restore_options(&session->host);
  if (session->started) stop();
  sdk_free_slot(&session->host.model);
  sdk_free_slot(&session->host.parameters);
  sdk_free_slot(&session->host.views);
  if (session->process.c_locale) restore_process(&session->process);
  arena_release(&session->arena);
}
