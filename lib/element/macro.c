// Nodal bases on the Powell-Sabin and Clough-Tocher splits of a triangle.
#include "element/families.h"

#include <string.h>

// The barycentric coordinates of xi in a triangle; returns the least of them.
static double barycentric(double c[3][2], const double xi[2], struct jet lambda[3]) {
  double least = HUGE_VAL;
  for (int32_t k = 0; k < 3; k++) {
    const double *p = c[k], *a = c[(k + 1) % 3], *b = c[(k + 2) % 3];
    const double nx = a[1] - b[1], ny = b[0] - a[0];
    const double scale = 1 / (nx * (p[0] - a[0]) + ny * (p[1] - a[1]));
    lambda[k] =
        jet_linear(scale * (nx * (xi[0] - a[0]) + ny * (xi[1] - a[1])), scale * nx, scale * ny);
    least = MIN_OF(least, lambda[k].v);
  }
  return least;
}

// The piece that holds xi, and the coordinates there. A NULL split is Clough-Tocher's.
static int32_t find_piece(const struct split *split, const double xi[2], struct jet lambda[3]) {
  int32_t best = -1;
  double deepest = 0;
  for (int32_t piece = 0; piece < (split ? 6 : 3) && deepest <= 0; piece++) {
    double corners[3][2];
    struct jet trial[3];
    if (split)
      split_piece(split, M2D_TRIANGLE, piece, corners);
    else
      clough_tocher_piece(piece, corners);
    const double depth = barycentric(corners, xi, trial);
    if (best >= 0 && depth <= deepest) continue;
    best = piece;
    deepest = depth;
    memcpy(lambda, trial, sizeof trial);
  }
  return best;
}

// Nodes: three vertices, three cuts, the centre.
void powell_sabin_functions(const struct split *split, const double xi[2], struct jet *functions) {
  struct jet lambda[3];
  const int32_t piece = find_piece(split, xi, lambda);
  memset(functions, 0, 7 * sizeof *functions);
  functions[(piece + 1) / 2 % 3] = lambda[0];
  functions[3 + piece / 2] = lambda[1];
  functions[6] = lambda[2];
}

// Nodes: three vertices, three midpoints, the centre, the midpoints between vertices and centre.
void clough_tocher_functions(const double xi[2], struct jet *functions) {
  struct jet lambda[3];
  const int32_t k = find_piece(NULL, xi, lambda), next = (k + 1) % 3;
  const int32_t corners[3] = {k, next, 6}, midpoints[3] = {3 + k, 7 + next, 7 + k};
  memset(functions, 0, 10 * sizeof *functions);
  for (int32_t i = 0; i < 3; i++) {
    const struct jet product = jet_multiply(lambda[i], lambda[(i + 1) % 3]);
    functions[corners[i]] = jet_combine(2, jet_multiply(lambda[i], lambda[i]), -1, lambda[i]);
    functions[midpoints[i]] = jet_combine(4, product, 0, product);
  }
}
