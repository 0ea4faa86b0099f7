// Nodal bases on the Powell-Sabin and Clough-Tocher splits of a triangle.
#include "element/families.h"

#include <string.h>

// The barycentric coordinates of xi in a triangle.
static void barycentric(double c[3][2], const double xi[2], struct jet lambda[3]) {
  const double scale =
      1 / ((c[1][0] - c[0][0]) * (c[2][1] - c[0][1]) - (c[1][1] - c[0][1]) * (c[2][0] - c[0][0]));
  for (int32_t k = 0; k < 3; k++) {
    const double *a = c[(k + 1) % 3], *b = c[(k + 2) % 3];
    const double dx = scale * (a[1] - b[1]), dy = scale * (b[0] - a[0]);
    lambda[k] = jet_linear(dx * (xi[0] - a[0]) + dy * (xi[1] - a[1]), dx, dy);
  }
}

// The side that the ray from `centre` through xi meets. `ends` receives the barycentric
// coordinates, in the triangle of that side and the centre, of the side's two vertices.
static int32_t facing_side(const double centre[2], const double xi[2], double ends[2]) {
  const double c[3] = {1 - centre[0] - centre[1], centre[0], centre[1]};
  const double x[3] = {1 - xi[0] - xi[1], xi[0], xi[1]};
  int32_t opposite = 0;
  for (int32_t k = 1; k < 3; k++)
    if (x[k] * c[opposite] < x[opposite] * c[k]) opposite = k;
  for (int32_t end = 0; end < 2; end++) {
    const int32_t k = (opposite + 1 + end) % 3;
    ends[end] = x[k] - c[k] * x[opposite] / c[opposite];
  }
  return (opposite + 1) % 3;
}

// Nodes: three vertices, three cuts, the centre.
void powell_sabin_functions(const struct split *split, const double xi[2], struct jet *functions) {
  struct jet lambda[3];
  double ends[2], corners[3][2];
  const int32_t side = facing_side(split->centre, xi, ends);
  const int32_t piece = 2 * side + (ends[1] > split->cuts[side] * (ends[0] + ends[1]));
  split_piece(split, M2D_TRIANGLE, piece, corners);
  barycentric(corners, xi, lambda);
  memset(functions, 0, 7 * sizeof *functions);
  functions[(piece + 1) / 2 % 3] = lambda[0];
  functions[3 + side] = lambda[1];
  functions[6] = lambda[2];
}

// Nodes: three vertices, three midpoints, the centre, the midpoints between vertices and centre.
void clough_tocher_functions(const double xi[2], struct jet *functions) {
  struct jet lambda[3];
  double ends[2], piece[3][2];
  const int32_t k = facing_side((const double[]){1.0 / 3, 1.0 / 3}, xi, ends), next = (k + 1) % 3;
  clough_tocher_piece(k, piece);
  barycentric(piece, xi, lambda);
  const int32_t corners[3] = {k, next, 6}, midpoints[3] = {3 + k, 7 + next, 7 + k};
  memset(functions, 0, 10 * sizeof *functions);
  for (int32_t i = 0; i < 3; i++) {
    const struct jet product = jet_multiply(lambda[i], lambda[(i + 1) % 3]);
    functions[corners[i]] = jet_combine(2, jet_multiply(lambda[i], lambda[i]), -1, lambda[i]);
    functions[midpoints[i]] = jet_combine(4, product, 0, product);
  }
}
