// Numbers that the caller gives to a script's variables, as Gmsh's -setnumber does.
#pragma once

#include "mesh/gmsh/import.h"
#include "mesh/gmsh/session.h"
#include "mesh/gmsh/token.h"

// What the script's text does first with a variable, apart from giving it a default.
enum first_use { USE_NONE, USE_READS, USE_ASSIGNS };

struct parameters {
  const struct source *source; // with the names and values
  enum first_use *uses;
  int32_t depth;      // of brackets, at the current token
  bool hides_names;   // the script may read a variable whose name stands nowhere in its text
  char declared[256]; // the variables that it gives defaults, for messages
  bool declares;      // the current token lies within DefineConstant
};

// Fails unless every name could be that of a variable.
m2d_status parameters_init(struct parameters *parameters, struct arena *arena,
                           const struct source *source);

// Takes in the tokens of the script and of those that it includes, in the order that they run.
void parameters_watch(struct parameters *parameters, struct token previous, struct token token);

// Starts the model with the variables set. Fails if the script never uses one.
m2d_status parameters_set(const struct parameters *parameters, struct session *session);

// After the script has run: fails if it overwrote a variable before reading it.
m2d_status parameters_confirm(const struct parameters *parameters, struct session *session);
