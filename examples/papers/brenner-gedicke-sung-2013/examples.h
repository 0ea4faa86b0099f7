// The paper's three examples of curl curl u + a u = f, div u = 0.
#ifndef EXAMPLES_H
#define EXAMPLES_H

#include "paper.h"

enum example { SQUARE, LSHAPE, FRAME, EXAMPLE_COUNT };

extern const char *const example_names[EXAMPLE_COUNT];

// omega^2 = -a
double example_omega2(enum example example);

// The problem on squares of side 1 / n, cut along (1,1). The caller owns it.
m2d_status example_problem(m2d_context *context, enum example example, int n,
                           m2d_problem **problem);

// The frame, graded towards its singular points. With `materials`, eps = 4 for x > 2 and mu = 2 for
// y > 2. The caller owns the problem.
m2d_status example_graded_frame(m2d_context *context, bool materials, m2d_problem **problem);

// The solution of the square or the L-shape, with its curl. The caller owns it.
m2d_status example_solution(m2d_context *context, enum example example, m2d_field **solution);

#endif
