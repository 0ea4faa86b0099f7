// Whether a formula is plainly a polynomial, so that few points integrate it.
#ifndef CLI_DEGREE_H
#define CLI_DEGREE_H

#include <maxwell2d.h>

// A bound on the degree in x and y of a valid formula, or of several between commas. It is
// M2D_NO_DEGREE for a formula with functions or comparisons, and for a high degree.
int formula_degree(const char *text);

#endif
