#include "gnuplot.h"

#include "output.h"
#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

// Every byte is an octal escape, which gnuplot decodes after it has looked for quotes, backquotes
// and macros. Its SVG terminal copies "&#x" unescaped, so a word joiner parts those characters.
void gnuplot_quote(FILE *script, const char *text) {
  char clean[MAX_TEXT];
  plot_clean_text(text, clean);
  fputc('"', script);
  for (const char *c = clean; *c; c++) {
    fprintf(script, "\\%03o", (unsigned char)*c);
    if (c[0] == '&' && c[1] == '#') fputs("\\342\\201\\240", script);
  }
  fputc('"', script);
}

static bool report_failure(FILE *log) {
  char line[256], last[256] = "no message";
  rewind(log);
  while (fgets(line, sizeof line, log))
    if (line[strspn(line, " \n")])
      snprintf(last, sizeof last, "%.*s", (int)strcspn(line, "\n"), line);
  return plot_fail("gnuplot failed: %s", last + strspn(last, " "));
}

static bool execute(FILE *script, FILE *picture, FILE *log) {
  posix_spawn_file_actions_t actions;
  if (posix_spawn_file_actions_init(&actions) != 0) return plot_fail("out of memory");
  posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(picture), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(log), STDERR_FILENO);
  char *arguments[] = {"gnuplot", "--default-settings", NULL};
  pid_t child = 0;
  const int error = posix_spawnp(&child, "gnuplot", &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error)
    return plot_fail("cannot run gnuplot, which draws charts: %s; install it", strerror(error));
  int status = 0;
  while (waitpid(child, &status, 0) < 0)
    if (errno != EINTR) return plot_fail("cannot wait for gnuplot: %s", strerror(errno));
  return (WIFEXITED(status) && WEXITSTATUS(status) == 0) || report_failure(log);
}

static bool save_picture(FILE *picture, const char *path) {
  const off_t size = lseek(fileno(picture), 0, SEEK_END);
  if (size <= 0) return plot_fail("gnuplot drew nothing");
  char *bytes = malloc(size);
  if (!bytes) return plot_fail("out of memory");
  const bool complete =
      pread(fileno(picture), bytes, size, 0) == size || plot_fail("cannot read gnuplot's picture");
  const bool saved = complete && plot_save(path, size, bytes);
  free(bytes);
  return saved;
}

bool gnuplot_run(FILE *script, const char *path) {
  FILE *picture = tmpfile(), *log = tmpfile();
  const bool ready =
      (picture && log && fflush(script) == 0 && lseek(fileno(script), 0, SEEK_SET) == 0) ||
      plot_fail("cannot write a temporary file: %s", strerror(errno));
  const bool saved = ready && execute(script, picture, log) && save_picture(picture, path);
  if (picture) (void)fclose(picture);
  if (log) (void)fclose(log);
  return saved;
}
