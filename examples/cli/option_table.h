// The commands and their options, from which the parser and the help both work.
#ifndef CLI_OPTION_TABLE_H
#define CLI_OPTION_TABLE_H

#include "options.h"
#include <stddef.h>

enum value_kind {
  FLAG,
  WHOLE,   // from 0
  NATURAL, // from 1
  REAL,
  POSITIVE,
  COMPLEX,
  BOX,         // four numbers
  RANGE,       // L or FIRST:LAST:STEPS
  FREQUENCIES, // the same, with units such as GHz
  TEXT,
  CHOICE,     // one of the words between the bars of the placeholder
  LIST,       // repeatable text
  NAMED_LIST, // repeatable [NAME=]VALUE
  KEYED_LIST, // the same, where only the value may hold that sign
};

struct option_row {
  const char *name, *placeholder;
  enum value_kind kind;
  size_t offset; // in struct options
  unsigned commands;
  const char *help;
  const char *heading; // of the part of the help that begins here
};

struct command_row {
  const char *name;
  enum command command;
  const char *help, *example;
};

enum { MAX_OPTIONS = 96 };

// Both end with a NULL name.
extern const struct option_row option_table[];
extern const struct command_row command_table[];

#endif
