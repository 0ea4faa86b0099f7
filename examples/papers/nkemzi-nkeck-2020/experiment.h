/* The three experiments of Nkemzi and Nkeck, all at omega^2 = -1. */
#ifndef EXPERIMENT_H
#define EXPERIMENT_H

#include "paper.h"

typedef enum { TRAPEZOID, LSHAPE, UNIFORM_SOURCE, EXPERIMENTS } experiment;

/* In place of a number of corrections: solve for the coefficients directly. */
enum { DIRECT = 4 };

typedef struct {
  m2d_field *field;
  double nodes, gamma[2];
  double l2, energy, gamma_error[2]; /* errors, where the solution is known */
} outcome;

/* Solves on a level of 1 or more. The caller destroys the outcome's field. */
m2d_status experiment_run(m2d_context *context, experiment which, int corrections, int level,
                          outcome *out);

/* The norms of a - b over the mesh of a: L2, and (L2^2 + curl^2 + div^2)^(1/2). */
m2d_status distance(m2d_field *a, m2d_field *b, double *l2, double *energy);

#endif
