// Convergence histories, each computed when a table or a figure first asks for it.
#ifndef STUDY_H
#define STUDY_H

#include "examples.h"

// How the meshes of a history are made, and for which method.
enum run { UNIFORM, BY_ETA_R, BY_ETA_REG, BY_ETA_DWR, EDGE_UNIFORM, EDGE_ADAPTIVE, RUN_COUNT };

// What is recorded of each step; NaN where it is not. UNKNOWNS is twice NODES for the Hodge method.
enum quantity {
  LEVEL,
  NODES,
  UNKNOWNS,
  E_U,
  E_XI,
  ETA_R,
  ETA_REG,
  ETA_DWR,
  ETA_EDGE,
  C_H,
  QUANTITY_COUNT
};

extern const char *const quantity_names[QUANTITY_COUNT];

enum { MAX_STEPS = 64 };

struct history {
  bool done;
  int count;
  double values[QUANTITY_COUNT][MAX_STEPS];
  m2d_field *shown; // the last solution with few enough nodes for a picture
};

struct study {
  paper *paper;
  struct history histories[EXAMPLE_COUNT][RUN_COUNT];
  m2d_result *converged; // the divergence-free solution on the frame
};

void study_release(struct study *study);

// The study owns the history.
m2d_status study_history(struct study *study, enum example example, enum run run,
                         const struct history **history);

// Solves a problem on the graded frame at order 5, by "hodge" or "nedelec", or by the former for
// the divergence-free solution if `name` is NULL. The caller owns the result.
m2d_status solve_accurately(m2d_context *context, bool materials, const char *name,
                            m2d_result **result);

// Fills study->converged.
m2d_status study_converged(struct study *study);

// The least-squares slope of a quantity against the nodes, from 500 nodes on.
double history_slope(const struct history *history, enum quantity quantity);

#endif
