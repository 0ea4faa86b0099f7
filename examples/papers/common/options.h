/* The command line of a paper program. */
#ifndef PAPER_OPTIONS_H
#define PAPER_OPTIONS_H

#include <stdbool.h>
#include <stdio.h>

enum { MAX_CHOICES = 64 };

/* The names given to --table or --level. */
typedef struct {
  const char *names[MAX_CHOICES];
  bool found[MAX_CHOICES];
  int count;
} selection;

typedef struct {
  bool help, full, csv;
  const char *plot; /* or NULL */
  selection tables, levels;
} options;

/* Splits lists in place. False on wrong usage, which `errors` is told unless it is NULL. */
bool options_read(options *chosen, int argc, char **argv, FILE *errors);

void options_print_help(const char *program, const char *title);

/* Whether the selection names this one, which then counts as found. */
bool selection_take(selection *chosen, const char *name);

/* A name that was never found, or NULL. */
const char *selection_unknown(const selection *chosen);

#endif
