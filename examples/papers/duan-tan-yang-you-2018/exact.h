/* The exact solutions of the source problems. */
#ifndef EXACT_H
#define EXACT_H

#include "grid.h"

typedef struct {
  m2d_field *u, *f, *g; /* u knows its curl; f is NULL if it is zero */
  double l2, hcurl;     /* the norms of u */
} exact_solution;

m2d_status exact_create(m2d_context *context, domain shape, exact_solution *exact);
void exact_destroy(exact_solution *exact);

#endif
