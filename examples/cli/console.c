#include "console.h"

#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

// Meshing and factoring cannot be cancelled, so an interrupt waits only this long for them.
enum { GRACE_SECONDS = 2 };

static const double PROGRESS_INTERVAL = 0.2;

static volatile sig_atomic_t interrupted, silent;

static struct {
  m2d_context *context;
  bool shows_progress, has_line;
  double start, drawn;
  char stage[64], step[32];
  char last_warning[1024]; // which each step of a sweep would repeat
} console;

double wall_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void on_interrupt(int number) {
  (void)number;
  if (!interrupted) alarm(GRACE_SECONDS);
  interrupted = 1;
}

static void on_alarm(int number) {
  (void)number;
  static const char message[] = "\nmaxwell2d: interrupted\n";
  if (!silent && write(STDERR_FILENO, message, sizeof message - 1) < 0) _exit(FAILURE);
  _exit(FAILURE);
}

static void handle(int number, void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  sigaction(number, &action, NULL);
}

void console_catch_signals(void) {
  handle(SIGALRM, on_alarm);
  handle(SIGINT, on_interrupt);
  handle(SIGTERM, on_interrupt);
  // A file size limit then fails the write, which is reported, instead of ending the process.
  handle(SIGXFSZ, SIG_IGN);
}

void console_set_step(int32_t step, int32_t count) {
  snprintf(console.step, sizeof console.step, "%d/%d: ", step, count);
}

outcome console_poll(void) { return interrupted ? complain(FAILURE, "interrupted") : SUCCESS; }

void console_finish(void) { m2d_context_set_progress(console.context, NULL, NULL); }

void console_clear(void) {
  if (console.has_line) fputs("\r\033[K", stderr);
  console.has_line = false;
}

static void draw_progress(const char *stage, double fraction) {
  const double now = wall_seconds();
  const bool same_stage = !strncmp(stage, console.stage, sizeof console.stage - 1);
  // A stage of unknown length may not report again, so it is shown as it begins.
  if (now - console.drawn < PROGRESS_INTERVAL && (same_stage || fraction >= 0)) return;
  snprintf(console.stage, sizeof console.stage, "%s", stage);
  char share[16] = "";
  if (fraction >= 0) snprintf(share, sizeof share, " %.0f%%", 100 * fraction);
  fprintf(stderr, "\r[%.0f s] %s%s%s\033[K", now - console.start, console.step, console.stage,
          share);
  console.drawn = now;
  console.has_line = true;
}

static int32_t on_progress(const char *stage, double fraction, void *user) {
  (void)user;
  if (console.shows_progress) draw_progress(stage, fraction);
  return interrupted;
}

void console_attach(m2d_context *context, bool quiet) {
  console.context = context;
  if (!context) return;
  int32_t rank = 0, size = 1;
  m2d_context_get_rank(context, &rank, &size);
  silent = rank != 0;
  console.shows_progress = !silent && !quiet && isatty(STDERR_FILENO);
  console.start = console.drawn = wall_seconds();
  m2d_context_set_progress(context, on_progress, NULL);
}

void put_plain(const char *text, FILE *stream) {
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    const bool wide = c[0] == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0; // U+0080 to U+009F
    c += wide;
    fputc(wide || *c < ' ' || *c == 127 ? '?' : *c, stream);
  }
}

__attribute__((format(printf, 2, 0))) static void say(const char *prefix, const char *format,
                                                      va_list arguments) {
  if (silent) return;
  char text[4096];
  vsnprintf(text, sizeof text, format, arguments);
  console_clear();
  fprintf(stderr, "maxwell2d: %s", prefix);
  put_plain(text, stderr);
  fputc('\n', stderr);
}

outcome complain(outcome kind, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say("", format, arguments);
  va_end(arguments);
  if (kind == WRONG_USAGE && !silent) fputs("Try 'maxwell2d --help'.\n", stderr);
  return kind;
}

void warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say("warning: ", format, arguments);
  va_end(arguments);
}

outcome check(m2d_status status) {
  const char *warning = NULL;
  while (console.context && (warning = m2d_context_next_warning(console.context))) {
    if (strcmp(warning, console.last_warning) != 0) warn("%s", warning);
    snprintf(console.last_warning, sizeof console.last_warning, "%s", warning);
  }
  if (status == M2D_OK) return SUCCESS;
  if (status == M2D_ERROR_CANCELLED) return complain(FAILURE, "interrupted");
  if (status == M2D_ERROR_CALLBACK)
    return complain(FAILURE, "a formula has no finite value in the domain: %s",
                    m2d_context_message(NULL));
  return complain(status == M2D_ERROR_ARGUMENT ? WRONG_USAGE : FAILURE, "%s",
                  m2d_context_message(NULL));
}
