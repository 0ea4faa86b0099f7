/* The parts of the program for Duan, Ma and Zou (2021). */
#ifndef EXPERIMENTS_H
#define EXPERIMENTS_H

#include "paper.h"

/* n x n cells on (0,pi)^2. Vertices of odd rows move up and down in turn by `skew` cell sizes. */
m2d_status square_mesh(m2d_context *context, int n, double skew, m2d_mesh **mesh);

/* Tables 1 and 2: the classical formulation. */
m2d_status classical_tables(paper *p);

/* Tables 3 to 9: the method with Gauss's law enforced. */
m2d_status gauss_tables(paper *p);

#endif
