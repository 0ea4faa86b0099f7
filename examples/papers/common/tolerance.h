/* Comparison of a computed value with another one. */
#ifndef PAPER_TOLERANCE_H
#define PAPER_TOLERANCE_H

#include "paper.h"

/* A value that is not finite meets no tolerance, not even an ungated one. */
bool tolerance_met(paper_tolerance tolerance, double value, double other);

/* The deviation in the measure of the tolerance: absolute, or else relative. */
double tolerance_deviation(paper_tolerance tolerance, double value, double other);

void tolerance_describe(paper_tolerance tolerance, char *text, size_t size);

#endif
