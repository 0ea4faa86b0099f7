// Running gnuplot.
#ifndef PLOT_GNUPLOT_H
#define PLOT_GNUPLOT_H

#include <stdbool.h>
#include <stdio.h>

// Writes text as a string literal in which nothing can be taken for a command.
void gnuplot_quote(FILE *script, const char *text);

// Runs a script from its beginning, and saves what it prints.
bool gnuplot_run(FILE *script, const char *path);

#endif
