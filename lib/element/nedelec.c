// Hierarchical edge elements of both kinds, after Schoeberl and Zaglmayr. Function k of a side has
// the Legendre polynomial P_k as its tangential trace, and gradients are kept apart from the
// rotational functions wherever the space allows.
#include "element/families.h"

#include <string.h>

struct basis_writer {
  double *values;
  int32_t size, count;
  int32_t *curl_basis, curl_rank; // the list is filled only while preparing
};

// Adds scale * a grad b to the current function.
static void add(struct basis_writer *w, double scale, struct jet a, struct jet b) {
  const double entries[VECTOR_ENTRIES] = {[VECTOR_X] = a.v * b.x,
                                          [VECTOR_Y] = a.v * b.y,
                                          [VECTOR_CURL] = a.x * b.y - a.y * b.x,
                                          [VECTOR_DX_X] = a.x * b.x + a.v * b.xx,
                                          [VECTOR_DY_X] = a.y * b.x + a.v * b.xy,
                                          [VECTOR_DY_Y] = a.y * b.y + a.v * b.yy};
  for (int32_t e = 0; e < VECTOR_ENTRIES; e++)
    w->values[e * w->size + w->count] += scale * entries[e];
}

static void finish(struct basis_writer *w, bool new_curl) {
  if (new_curl && w->curl_basis) w->curl_basis[w->curl_rank++] = w->count;
  w->count++;
}

static void write_product(struct basis_writer *w, struct jet a, struct jet b, bool new_curl) {
  add(w, 1, a, b);
  finish(w, new_curl);
}

static void write_gradient(struct basis_writer *w, struct jet potential) {
  write_product(w, jet_linear(1, 0, 0), potential, false);
}

// alpha v grad u - beta u grad v
static void write_rotation(struct basis_writer *w, double alpha, double beta, struct jet u,
                           struct jet v, bool new_curl) {
  add(w, alpha, v, u);
  add(w, -beta, u, v);
  finish(w, new_curl);
}

// `top` is the highest degree of a potential: p for the first kind, p + 1 for the second.
static void write_triangle(struct basis_writer *w, int32_t p, int32_t top, const double xi[2]) {
  struct jet hat[4], u[MAX_DEGREE], v[MAX_DEGREE];
  vertex_functions(M2D_TRIANGLE, xi, hat);
  for (int32_t k = 0; k < 3; k++) {
    write_rotation(w, 1, 1, hat[(k + 1) % 3], hat[k], k == 0); // Whitney
    side_functions(M2D_TRIANGLE, hat, k, top, u);
    for (int32_t m = 2; m <= top; m++) write_gradient(w, u[m]);
  }
  triangle_bubble_factors(hat, 1, p - 1, v);
  for (int32_t j = 1; j < p; j++) { // Whitney's function of side 0 times v[j]
    add(w, 1, jet_multiply(v[j], hat[0]), hat[1]);
    add(w, -1, jet_multiply(v[j], hat[1]), hat[0]);
    finish(w, true);
  }
  side_functions(M2D_TRIANGLE, hat, 0, p, u);
  for (int32_t i = 2; i <= p; i++) {
    triangle_bubble_factors(hat, i, p + 1 - i, v);
    for (int32_t j = 1; i + j <= p + 1; j++) {
      // With these weights the leading terms are orthogonal to x, as the first kind requires.
      write_rotation(w, j, i, u[i], v[j], true);
      if (i + j <= top) write_gradient(w, jet_multiply(u[i], v[j]));
    }
  }
}

// The top functions of opposite sides and the top interior ones have independent curls.
static void write_square(struct basis_writer *w, int32_t p, int32_t top, const double xi[2]) {
  const struct jet one = jet_linear(1, 0, 0), x = jet_linear(xi[0], 1, 0),
                   y = jet_linear(xi[1], 0, 1);
  const struct jet not_x = jet_combine(1, one, -1, x), not_y = jet_combine(1, one, -1, y);
  const struct jet along[4] = {x, y, not_x, not_y}, blend[4] = {not_y, x, y, not_x};
  struct jet u[MAX_DEGREE], v[MAX_DEGREE];
  for (int32_t k = 0; k < 4; k++) {
    write_product(w, blend[k], along[k], k == 0); // Whitney
    lobatto_scaled(top, jet_combine(2, along[k], -1, one), one, u);
    for (int32_t m = 2; m <= p; m++) write_gradient(w, jet_multiply(u[m], blend[k]));
    if (top > p) write_product(w, blend[k], u[top], k < 2);
  }
  lobatto_scaled(top, jet_combine(2, x, -1, one), one, u);
  lobatto_scaled(top, jet_combine(2, y, -1, one), one, v);
  for (int32_t i = 2; i <= p; i++) {
    write_product(w, v[i], x, true);
    write_product(w, u[i], y, true);
    if (top > p) write_product(w, v[i], u[top], true);
    if (top > p) write_product(w, u[i], v[top], true);
    for (int32_t j = 2; j <= p; j++) {
      // These weights make the rotation orthogonal to the gradient, up to lower terms.
      write_rotation(w, j * j, i * i, u[i], v[j], true);
      write_gradient(w, jet_multiply(u[i], v[j]));
    }
  }
}

static void write_all(const struct element *element, const double xi[2], struct basis_writer *w) {
  memset(w->values, 0, (size_t)element->size * VECTOR_ENTRIES * sizeof *w->values);
  (element->shape == M2D_TRIANGLE ? write_triangle : write_square)(w, element->order,
                                                                   element->per_side, xi);
}

m2d_status nedelec_prepare(struct element *element) {
  double values[VECTOR_ENTRIES * MAX_FUNCTIONS];
  NEW(arena_of(element->context), element->curl_basis, element->size);
  struct basis_writer w = {
      .values = values, .size = element->size, .curl_basis = element->curl_basis};
  write_all(element, (const double[]){0, 0}, &w);
  element->curl_rank = w.curl_rank;
  return M2D_OK;
}

void nedelec_evaluate(const struct element *element, const double xi[2], double *values) {
  write_all(element, xi, &(struct basis_writer){.values = values, .size = element->size});
}
