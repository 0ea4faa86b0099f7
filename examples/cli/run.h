// One run of the command: what the options describe, and the commands that work on it.
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "formula.h"
#include "options.h"
#include <jansson.h>

struct run {
  const struct options *options;
  m2d_context *context;
  bool alone; // whether there is no other rank
  bool leads; // whether this rank prints and draws
  m2d_mesh *mesh;
  m2d_problem *problem;
  m2d_method *method;
  m2d_adapt *loop; // with --adapt
  struct formula *formulas;
  bool dispersive; // whether a material depends on the wavelength
  double start, seconds[M2D_PHASE_TOTAL];
  char shortfall[1024]; // why the tolerance was missed, if it was
  json_t *json;         // printed with --json
  FILE *text;           // printed otherwise
};

outcome load_mesh(struct run *run);

// Creates the method, then the mesh and the problem, so that wrong usage is found soonest.
// Collective.
outcome set_up(struct run *run);
outcome choose_method(struct run *run);
outcome set_materials(struct run *run);
outcome set_sources(struct run *run);

// Sets the conductors and the lines too.
outcome set_walls(struct run *run);

// The group that one of the options for walls names, or NULL. It may be a region that leaves the
// mesh, or one that stays with a conductivity.
const char *wall_name(const struct entry *wall);
bool is_conducting_region(const struct run *run, const struct entry *wall);
bool is_meshed_conductor(const struct run *run, const struct entry *wall);

// Whether this --pec takes back a loss that was given to all electric walls.
bool undoes_loss(const struct run *run, const struct entry *wall);

// NULL if the lines are all inner conductors.
const char *line_name(const struct run *run, int32_t line);

outcome run_eigen(struct run *run);
outcome run_solve(struct run *run);
outcome run_modes(struct run *run);
outcome run_mesh(struct run *run);

#endif
