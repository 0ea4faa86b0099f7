#include "option_table.h"

enum { HELP_COLUMN = 28 };

static void print_option(const struct option_row *row) {
  const int used = printf("  --%s %s", row->name, row->placeholder ? row->placeholder : "");
  if (used >= HELP_COLUMN) putchar('\n');
  printf("%*s", used < HELP_COLUMN ? HELP_COLUMN - used : HELP_COLUMN, "");
  for (const char *c = row->help; *c; c++) {
    putchar(*c);
    if (*c == '\n') printf("%*s", HELP_COLUMN, "");
  }
  putchar('\n');
}

static void print_options(unsigned commands) {
  const char *heading = NULL;
  for (const struct option_row *row = option_table; row->name; row++) {
    if (row->heading) heading = row->heading;
    if (!(row->commands & commands)) continue;
    if (heading) printf("\n%s:\n", heading);
    heading = NULL;
    print_option(row);
  }
}

void print_help(enum command command) {
  const unsigned commands = command ? command : ~0U;
  printf("Usage: maxwell2d %s INPUT [options]\n\n", command ? command_name(command) : "COMMAND");
  for (const struct command_row *row = command_table; row->name; row++)
    if (row->command & commands) printf("  %-7s%s\n", row->name, row->help);
  puts("\nINPUT is a .msh file, a .geo file (a program: run only those you trust), a STEP,\n"
       "IGES or BREP file, or a built-in domain:\n"
       "square, lshape, slit, checkerboard or frame.");
  print_options(commands);
  if (command != MESH) {
    char names[NAMES_SIZE];
    list_methods(names);
    printf("\nMethods: %s\n", names);
    list_elements(names);
    printf("Elements: %s\n", names);
  }
  puts("\nExamples:");
  for (const struct command_row *row = command_table; row->name; row++)
    if (row->command & commands) printf("  maxwell2d %s\n", row->example);
  puts("\nExit status: 0 on success, 1 on a failure, 2 on wrong usage.\nSee also maxwell2d(1).");
}
