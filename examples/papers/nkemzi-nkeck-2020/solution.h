/* The exact solutions of experiments 1 and 2, with their sources at omega^2 = -1. */
#ifndef SOLUTION_H
#define SOLUTION_H

#include <math.h>

static const double pi = 3.14159265358979323846;

/* u = -sum of (gamma / a) Curl (phi r^a cos(a theta)), with a cut-off phi. */
typedef struct {
  int count;
  double exponent[2], gamma[2];
} expansion;

static const expansion trapezoid_solution = {1, {4.0 / 3}, {16.0 / 3}},
                       lshape_solution = {
                           2, {2.0 / 3, 4.0 / 3}, {8.0 / 3, -0.70710678118654752440}};

/* Equation (54) and its first three derivatives, in t = 3 r - 1 to avoid cancellation. */
static inline void cutoff(double r, double phi[4]) {
  const double t = fmin(fmax(3 * r - 1, 0), 1), b = t * (1 - t), slope = 1 - 2 * t;
  phi[0] = 1 - t * t * t * t * t * (126 + t * (-420 + t * (540 + t * (-315 + 70 * t))));
  phi[1] = -3 * 630 * b * b * b * b;
  phi[2] = -9 * 2520 * b * b * b * slope;
  phi[3] = -27 * 2520 * b * b * (3 * slope * slope - 2 * b);
}

typedef enum { FIELD, CURL, SOURCE } quantity;

/* Adds to the complex components of `value`.
 * Each term has the potential r^a g cos(a theta), whose Laplacian has m in the place of g. */
static inline void evaluate(const expansion *u, quantity what, const double *x, double *value) {
  const double r = hypot(x[0], x[1]), angle = atan2(x[1], x[0]),
               theta = angle < -pi / 4 ? angle + 2 * pi : angle;
  double phi[4];
  if (r >= 2.0 / 3) return;
  cutoff(r, phi);
  for (int l = 0; l < u->count; l++) {
    const double a = u->exponent[l], size = u->gamma[l] * pow(r, a - 1);
    const double m = phi[2] + (2 * a + 1) * phi[1] / r,
                 dm = phi[3] + (2 * a + 1) * (phi[2] - phi[1] / r) / r;
    const double g = what == SOURCE ? phi[0] - m : phi[0],
                 dg = what == SOURCE ? phi[1] - dm : phi[1];
    const double radial = size * g * sin(a * theta),
                 angular = size * (g + r * dg / a) * cos(a * theta);
    if (what == CURL) {
      value[0] += size * r / a * m * cos(a * theta);
      continue;
    }
    value[0] += (radial * x[0] - angular * x[1]) / r;
    value[2] += (radial * x[1] + angular * x[0]) / r;
  }
}

#endif
