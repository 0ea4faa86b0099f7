// Hadley's first corner problem, for the waveguide benchmark.
#ifndef BENCH_CORNER_H
#define BENCH_CORNER_H

#include <maxwell2d.h>

#define CORNER_WAVELENGTH 1.5

// On 2n by 2n rectangles, n at most 16, whose lines crowd towards the middle by this power.
m2d_status corner_problem(m2d_context *context, int32_t n, double power, m2d_problem **problem);

#endif
