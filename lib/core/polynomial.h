// Orthogonal polynomials, Gauss points, and the jets that carry their derivatives.
#pragma once

#include <stdint.h>

#define PI 3.14159265358979323846

// The longest recurrence that a caller may ask for.
enum { MAX_DEGREE = 63 };

// A function of two variables with its first and second derivatives at one point.
struct jet {
  double v, x, y, xx, xy, yy;
};

static inline struct jet jet_linear(double v, double x, double y) {
  return (struct jet){.v = v, .x = x, .y = y};
}

// a f + b g
static inline struct jet jet_combine(double a, struct jet f, double b, struct jet g) {
  return (struct jet){.v = a * f.v + b * g.v,
                      .x = a * f.x + b * g.x,
                      .y = a * f.y + b * g.y,
                      .xx = a * f.xx + b * g.xx,
                      .xy = a * f.xy + b * g.xy,
                      .yy = a * f.yy + b * g.yy};
}

static inline struct jet jet_multiply(struct jet f, struct jet g) {
  return (struct jet){.v = f.v * g.v,
                      .x = f.x * g.v + f.v * g.x,
                      .y = f.y * g.v + f.v * g.y,
                      .xx = f.xx * g.v + 2 * f.x * g.x + f.v * g.xx,
                      .xy = f.xy * g.v + f.x * g.y + f.y * g.x + f.v * g.xy,
                      .yy = f.yy * g.v + 2 * f.y * g.y + f.v * g.yy};
}

// t^k P_k^(alpha,beta)(x / t) for k = 0 to n.
void jacobi_scaled(int32_t n, double alpha, double beta, struct jet x, struct jet t, struct jet *p);

// t^k L_k(x / t) into l[k] for k = 2 to n. L_k = (P_k - P_(k-2)) / (4k - 2) vanishes at both ends,
// and its derivative in s = (x + 1) / 2 is the Legendre polynomial P_(k-1).
void lobatto_scaled(int32_t n, struct jet x, struct jet t, struct jet *l);

// P_k(2s - 1) for k = 0 to n.
void legendre(int32_t n, double s, double *p);

// The n-point Gauss rule on (0,1), ascending.
void gauss_points(int32_t n, double *points, double *weights);

// The n - 1 inner points of the Gauss-Lobatto rule of order n on (0,1), ascending.
void lobatto_points(int32_t n, double *points);
