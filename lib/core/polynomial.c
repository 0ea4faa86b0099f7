#include "core/polynomial.h"

#include <math.h>

void jacobi_scaled(int32_t n, double alpha, double beta, struct jet x, struct jet t,
                   struct jet *p) {
  if (n >= 0) p[0] = jet_linear(1, 0, 0);
  if (n >= 1) p[1] = jet_combine((alpha + beta + 2) / 2, x, (alpha - beta) / 2, t);
  const struct jet t2 = jet_multiply(t, t);
  for (int32_t k = 2; k <= n; k++) {
    const double c = 2 * k + alpha + beta, scale = 1 / (2 * k * (k + alpha + beta) * (c - 2));
    const struct jet linear = jet_combine(c * (c - 2), x, alpha * alpha - beta * beta, t);
    p[k] =
        jet_combine(scale * (c - 1), jet_multiply(linear, p[k - 1]),
                    -scale * 2 * (k + alpha - 1) * (k + beta - 1) * c, jet_multiply(t2, p[k - 2]));
  }
}

void lobatto_scaled(int32_t n, struct jet x, struct jet t, struct jet *l) {
  if (n < 2) return;
  const struct jet t2 = jet_multiply(t, t);
  l[2] = jet_combine(0.25, jet_multiply(x, x), -0.25, t2);
  if (n >= 3) l[3] = jet_multiply(x, l[2]);
  for (int32_t k = 4; k <= n; k++)
    l[k] = jet_combine((2.0 * k - 3) / k, jet_multiply(x, l[k - 1]), -(k - 3.0) / k,
                       jet_multiply(t2, l[k - 2]));
}

void legendre(int32_t n, double s, double *p) {
  const double x = 2 * s - 1;
  p[0] = 1;
  if (n >= 1) p[1] = x;
  for (int32_t k = 2; k <= n; k++) p[k] = ((2 * k - 1) * x * p[k - 1] - (k - 1) * p[k - 2]) / k;
}

// P_n and its derivative at x in (-1,1).
static void legendre_slope(int32_t n, double x, double *value, double *slope) {
  double previous = 1, current = x;
  for (int32_t k = 2; k <= n; k++) {
    const double next = ((2 * k - 1) * x * current - (k - 1) * previous) / k;
    previous = current;
    current = next;
  }
  *value = current;
  *slope = n * (previous - x * current) / (1 - x * x);
}

enum { NEWTON_STEPS = 7 }; // from Chebyshev guesses, enough for rounding level

void gauss_points(int32_t n, double *points, double *weights) {
  for (int32_t k = 0; k < n; k++) {
    double x = -cos(PI * (k + 0.75) / (n + 0.5)), value = 0, slope = 1;
    for (int32_t step = 0; step < NEWTON_STEPS; step++) {
      legendre_slope(n, x, &value, &slope);
      x -= value / slope;
    }
    points[k] = (1 + x) / 2;
    weights[k] = 1 / ((1 - x * x) * slope * slope);
  }
}

void lobatto_points(int32_t n, double *points) {
  for (int32_t k = 1; k < n; k++) {
    double x = -cos(PI * k / n), value = 0, slope = 0;
    for (int32_t step = 0; step < NEWTON_STEPS; step++) {
      legendre_slope(n, x, &value, &slope);
      x += (1 - x * x) * slope / (n * (n + 1.0) * value); // Newton on (1 - x^2) P_n'
    }
    points[k - 1] = (1 + x) / 2;
  }
}
