// A silicon wire that leaks into its wafer, or around a bend, for the benchmark of losses.
#ifndef BENCH_LEAKY_H
#define BENCH_LEAKY_H

#include <maxwell2d.h>

#define LEAKY_WAVELENGTH 1.55

// From a script, with every side open. If that is NULL, on the grid of these lines, which commas
// separate, with only the side open through which waves leave.
m2d_status leaky_problem(m2d_context *context, int is_bend, const char *script, const char *xs,
                         const char *ys, m2d_problem **problem);

#endif
