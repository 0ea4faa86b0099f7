// Scalar polynomial bases: hierarchical, orthogonal, and nodal on the sides.
#include "element/families.h"

#include <lapacke.h>

// The Jacobi weight makes bubbles of different i and j nearly orthogonal (Karniadakis, Sherwin).
void triangle_bubble_factors(const struct jet hat[4], int32_t i, int32_t n, struct jet *v) {
  const struct jet one = jet_linear(1, 0, 0);
  jacobi_scaled(n - 1, 2 * i - 1, 1, jet_combine(2, hat[2], -1, one), one, v + 1);
  for (int32_t j = 1; j <= n; j++) v[j] = jet_multiply(v[j], hat[2]);
}

static void bubbles(m2d_shape shape, int32_t order, const double xi[2], const struct jet hat[4],
                    struct jet *out) {
  struct jet u[MAX_DEGREE], v[MAX_DEGREE];
  if (shape == M2D_TRIANGLE) {
    side_functions(shape, hat, 0, order - 1, u);
    for (int32_t i = 2; i < order; i++) {
      triangle_bubble_factors(hat, i, order - i, v);
      for (int32_t j = 1; j <= order - i; j++) *out++ = jet_multiply(u[i], v[j]);
    }
    return;
  }
  lobatto_scaled(order, jet_linear(2 * xi[0] - 1, 2, 0), jet_linear(1, 0, 0), u);
  lobatto_scaled(order, jet_linear(2 * xi[1] - 1, 0, 2), jet_linear(1, 0, 0), v);
  for (int32_t i = 2; i <= order; i++)
    for (int32_t j = 2; j <= order; j++) *out++ = jet_multiply(u[i], v[j]);
}

void lagrange_functions(m2d_shape shape, int32_t order, const double xi[2], struct jet *functions) {
  struct jet hat[4], modes[MAX_DEGREE];
  vertex_functions(shape, xi, hat);
  for (int32_t k = 0; k < shape; k++) *functions++ = hat[k];
  if (order == 1) return;
  for (int32_t k = 0; k < shape; k++) {
    side_functions(shape, hat, k, order, modes);
    for (int32_t m = 2; m <= order; m++) *functions++ = modes[m];
  }
  bubbles(shape, order, xi, hat, functions);
}

// Dubiner's basis on the triangle, products of Legendre polynomials on the square.
void orthogonal_functions(m2d_shape shape, int32_t order, const double xi[2],
                          struct jet *functions) {
  const bool triangle = shape == M2D_TRIANGLE;
  const struct jet one = jet_linear(1, 0, 0), width = triangle ? jet_linear(1 - xi[1], 0, -1) : one;
  struct jet u[MAX_DEGREE], v[MAX_DEGREE];
  jacobi_scaled(order, 0, 0, jet_combine(2, jet_linear(xi[0], 1, 0), -1, width), width, u);
  for (int32_t i = 0; i <= order; i++) {
    const int32_t n = triangle ? order - i : order;
    jacobi_scaled(n, triangle ? 2 * i + 1 : 0, 0, jet_linear(2 * xi[1] - 1, 0, 2), one, v);
    for (int32_t j = 0; j <= n; j++) *functions++ = jet_multiply(u[i], v[j]);
  }
}

m2d_status nodal_prepare(struct element *element) {
  const int32_t n = element->order - 1;
  double modes[M2D_MAX_ORDER * M2D_MAX_ORDER];
  lapack_int pivots[M2D_MAX_ORDER];
  NEW(arena_of(element->context), element->side_nodes, n);
  NEW(arena_of(element->context), element->to_nodal, (int64_t)n * n);
  lobatto_points(element->order, element->side_nodes);
  for (int32_t i = 0; i < n; i++) {
    struct jet l[MAX_DEGREE];
    lobatto_scaled(n + 1, jet_linear(2 * element->side_nodes[i] - 1, 2, 0), jet_linear(1, 0, 0), l);
    for (int32_t m = 0; m < n; m++) modes[m * n + i] = l[m + 2].v;
    element->to_nodal[i * n + i] = 1;
  }
  if (n > 0 && LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, n, modes, n, pivots, element->to_nodal, n))
    return FAIL(element->context, M2D_ERROR_EXTERNAL, "LAPACK cannot invert a Vandermonde matrix");
  return M2D_OK;
}

void nodal_functions(const struct element *element, const double xi[2], struct jet *functions) {
  const int32_t n = element->order - 1;
  lagrange_functions(element->shape, element->order, xi, functions);
  for (int32_t k = 0; k < element->shape; k++) {
    struct jet nodal[M2D_MAX_ORDER], *modes = &functions[element->shape + k * n];
    struct jet *first = &functions[k], *last = &functions[next_side(element->shape, k)];
    for (int32_t i = 0; i < n; i++) {
      nodal[i] = jet_linear(0, 0, 0);
      for (int32_t m = 0; m < n; m++)
        nodal[i] = jet_combine(1, nodal[i], element->to_nodal[i * n + m], modes[m]);
      *first = jet_combine(1, *first, element->side_nodes[i] - 1, nodal[i]);
      *last = jet_combine(1, *last, -element->side_nodes[i], nodal[i]);
    }
    for (int32_t i = 0; i < n; i++) modes[i] = nodal[i];
  }
}
