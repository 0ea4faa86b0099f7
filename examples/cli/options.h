// The command line.
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "console.h"

// Bits, so that an option can list its commands.
enum command { EIGEN = 1, SOLVE = 2, MODES = 4, MESH = 8 };

enum input_kind { BUILT_IN, MSH_FILE, GEO_FILE, CAD_FILE };

// One use of a repeatable option. NAME=VALUE is split at its last lone '='.
struct entry {
  const char *option; // without its dashes
  char *name;         // NULL if there is none
  const char *value;
};

struct entries {
  int32_t count;
  struct entry *items;
};

// Evenly spaced values, both ends included.
struct range {
  double first, last;
  int32_t count;
};

// An option that is not given is NULL, false, 0 if it is a whole number, and otherwise NAN.
struct options {
  enum command command;
  const char *input;
  enum input_kind input_kind;
  bool help, version, json, quiet, no_singular;

  int32_t n, refine;
  const char *cells;
  double size;
  struct entries variables; // of a script

  struct entries materials, tangents, walls; // the last with the conductivities
  double bend;

  const char *method, *element, *solver;
  int32_t order, max_unknowns, adapt, threads;
  double tol, loss_tol, max_seconds, resolution;
  struct entries parameters;

  int32_t count;
  double target;
  struct entries homes; // the regions of --in
  const char *polarisation;
  bool out_of_plane;

  struct range wavelength; // for a cavity or a source, it sets the target or omega2
  struct range frequency;  // in Hz; it sets the target, omega2 or the wavelength

  double omega2[2];
  struct entries sources, currents;
  double plane_wave; // its direction, in degrees

  const char *unit, *output, *plot, *csv, *history, *far_field;
  double window[4];
  struct entries probes, integrals;

  struct entries lines;
  const char *path, *touchstone;
  double length, reference;
};

enum { MOST_PATH_POINTS = 100 };

// The options point into `argv`. Free them whatever the outcome.
outcome options_parse(int argc, char **argv, struct options *options);
void options_free(struct options *options);

// The name of one command.
const char *command_name(enum command command);

// The library's names, between commas.
enum { NAMES_SIZE = 256 };
void list_methods(char names[NAMES_SIZE]);
void list_elements(char names[NAMES_SIZE]);

// Prints the help of a command, or of all if it is 0.
void print_help(enum command command);

#endif
