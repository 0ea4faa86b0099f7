#include "options.h"

#include "plot.h"

#include <getopt.h>
#include <string.h>

static bool select_list(selection *chosen, char *list) {
  const int before = chosen->count;
  char *rest = NULL;
  for (char *name = strtok_r(list, ",", &rest); name; name = strtok_r(NULL, ",", &rest)) {
    if (chosen->count == MAX_CHOICES) return false;
    chosen->names[chosen->count++] = name;
  }
  return chosen->count > before;
}

static bool take_option(options *chosen, int option) {
  switch (option) {
  case 'h': chosen->help = true; return true;
  case 'f': chosen->full = true; return true;
  case 'c': chosen->csv = true; return true;
  case 'p': chosen->plot = optarg; return true;
  case 't': return select_list(&chosen->tables, optarg);
  case 'l': return select_list(&chosen->levels, optarg);
  default: return false;
  }
}

bool options_read(options *chosen, int argc, char **argv, FILE *errors) {
  static const struct option known[] = {
      {"help", no_argument, NULL, 'h'},
      {"full", no_argument, NULL, 'f'},
      {"csv", no_argument, NULL, 'c'},
      {"table", required_argument, NULL, 't'},
      {"level", required_argument, NULL, 'l'},
      {"plot", required_argument, NULL, 'p'},
      {NULL, 0, NULL, 0},
  };
  opterr = 0;
  while (optind < argc) {
    const char *word = argv[optind];
    if (take_option(chosen, getopt_long(argc, argv, "+h", known, NULL))) continue;
    if (errors)
      (void)fprintf(errors, "%s: \"%s\" is not an option, or lacks its value; see --help\n",
                    argv[0], word);
    return false;
  }
  if (!chosen->plot || plot_accepts(chosen->plot)) return true;
  if (errors) (void)fprintf(errors, "%s: the file of --plot must end in .png or .svg\n", argv[0]);
  return false;
}

void options_print_help(const char *program, const char *title) {
  printf(
      "usage: %s [options]\n\nRecomputes the results of %s.\n\n"
      "  --full         run every level, not only the coarse ones\n"
      "  --table LIST   run only these tables, such as 3,7\n"
      "  --level LIST   run only these levels, coarse or not\n"
      "  --csv          print the computed values as CSV\n"
      "  --plot FILE    draw the convergence as .png or .svg; further pictures get names like it\n"
      "  --help         print this text\n\n"
      "Deviations are relative, except beside an absolute tolerance.\n"
      "Exit status: 0, 1 if a value misses its tolerance or cannot be computed, 2 on wrong "
      "usage.\n",
      program, title);
}

bool selection_take(selection *chosen, const char *name) {
  bool named = false;
  for (int i = 0; i < chosen->count; i++)
    if (strcmp(chosen->names[i], name) == 0) named = chosen->found[i] = true;
  return named;
}

const char *selection_unknown(const selection *chosen) {
  for (int i = 0; i < chosen->count; i++)
    if (!chosen->found[i]) return chosen->names[i];
  return NULL;
}
