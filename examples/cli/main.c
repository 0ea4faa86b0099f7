// The maxwell2d command.
#include "files.h"
#include "launch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static outcome finish_printing(FILE *stream) {
  if (fflush(stream) == 0 && !ferror(stream)) return SUCCESS;
  return complain(FAILURE, "cannot write to standard output: %s", strerror(errno));
}

// Keeps standard output for the JSON, and sends to standard error whatever else would go there:
// the views of PETSc, say, or the commands of a .geo script.
static FILE *reserve_standard_output(void) {
  const int kept = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  FILE *stream = kept < 0 ? NULL : fdopen(kept, "w");
  if (!stream) return stdout;
  dup2(STDERR_FILENO, STDOUT_FILENO);
  return stream;
}

static outcome dispatch(struct run *run) {
  TRY(check_destinations(run));
  switch (run->options->command) {
  case EIGEN: return run_eigen(run);
  case SOLVE: return run_solve(run);
  case MODES: return run_modes(run);
  default: return run_mesh(run);
  }
}

static outcome print_report(const struct run *run, const char *text, FILE *stream) {
  console_clear();
  if (run->options->json) {
    json_dumpf(run->json, stream, JSON_INDENT(2));
    fputc('\n', stream);
  } else {
    fputs(text, stream);
  }
  return finish_printing(stream);
}

// A report that is complete, as its timings show, is printed even if the command then fails.
static outcome run_and_report(struct run *run, FILE *stream) {
  char *text = NULL;
  size_t length = 0;
  run->json = json_object();
  run->text = open_memstream(&text, &length);
  outcome result = run->json && run->text ? dispatch(run) : complain(FAILURE, "out of memory");
  if (run->text && fclose(run->text) != 0) result = complain(FAILURE, "out of memory");
  if (run->leads && text && json_object_get(run->json, "seconds") &&
      print_report(run, text, stream))
    result = FAILURE;
  if (*run->shortfall && result == SUCCESS) result = complain(FAILURE, "%s", run->shortfall);
  free(text);
  json_decref(run->json);
  return agree(result);
}

static outcome start(struct run *run, bool quiet) {
  int32_t rank = 0, size = 1;
  if (!run->context) TRY(launch(&run->context));
  console_attach(run->context, quiet);
  CALL(m2d_context_get_rank(run->context, &rank, &size));
  run->leads = rank == 0;
  run->alone = size == 1;
  return SUCCESS;
}

static outcome set_threads(const struct run *run) {
  const int32_t given = run->options->threads;
  if (given > M2D_MAX_THREADS)
    return complain(WRONG_USAGE, "--threads takes at most %d, not %d", M2D_MAX_THREADS, given);
  return check(m2d_context_set_threads(run->context, given ? given : default_threads()));
}

static outcome execute(int argc, char **argv, struct options *options, struct run *run) {
  // Alone, the command answers --help and wrong usage without starting MPI.
  if (launched_in_parallel()) TRY(start(run, true));
  TRY(options_parse(argc, argv, options));
  if (options->help || options->version) {
    if (run->leads && options->help) print_help(options->command);
    if (run->leads && !options->help)
      printf("maxwell2d %s\nvector instructions: %s\nBLAS kernels: %s\n", m2d_version(),
             m2d_instructions(), m2d_blas_kernels());
    return finish_printing(stdout);
  }
  FILE *stream = options->json ? reserve_standard_output() : stdout;
  outcome result = start(run, options->quiet);
  if (result == SUCCESS) result = set_threads(run);
  if (result == SUCCESS) result = run_and_report(run, stream);
  if (stream != stdout) (void)fclose(stream);
  return result;
}

int main(int argc, char **argv) {
  struct options options = {0};
  struct run run = {.options = &options, .leads = true, .start = wall_seconds()};
  console_catch_signals();
  const outcome result = execute(argc, argv, &options, &run);
  console_attach(NULL, true);
  m2d_adapt_destroy(&run.loop);
  m2d_method_destroy(&run.method);
  m2d_problem_destroy(&run.problem);
  m2d_mesh_destroy(&run.mesh);
  m2d_context_destroy(&run.context);
  formulas_free(&run.formulas);
  options_free(&options);
  return (int)result;
}
