#include "element/pullback.h"

#include <string.h>

int32_t operator_components(m2d_operator op, int32_t components) {
  switch (op) {
  case M2D_VALUE: return components;
  case M2D_GRAD: return components <= 3 ? 2 * components : 0;
  case M2D_CURL:
  case M2D_NORMAL: return components <= 2 ? 3 - components : 0;
  case M2D_DIV: return components == 2 || components == 3 ? components - 1 : 0;
  case M2D_TANGENTIAL: return components == 2;
  default: return 0;
  }
}

static void begin(struct pullback *p, int32_t rows, int32_t first, int32_t end) {
  p->rows = rows;
  p->first = first;
  p->end = end;
  memset(p->matrix, 0, (size_t)rows * sizeof p->matrix[0]);
}

// Adds a . u to a row.
static void add_value(double *row, enum mapping mapping, const struct frame *f, const double a[2]) {
  for (int32_t j = 0; j < 2; j++)
    row[VECTOR_X + j] +=
        mapping == MAP_NODAL ? a[j] : f->inverse[j][0] * a[0] + f->inverse[j][1] * a[1];
}

// Adds scale * d u_i / d x_k to a row. For u = J^-T w that is
// sum over a, j of inverse[a][i] inverse[j][k] (d_j w_a - u . d_a d_j x).
static void add_derivative(double *row, enum mapping mapping, const struct frame *f, int32_t i,
                           int32_t k, double scale) {
  double d[2][2], bend[2] = {0, 0};
  for (int32_t a = 0; a < 2; a++)
    for (int32_t j = 0; j < 2; j++) {
      d[a][j] = scale * f->inverse[j][k] * (mapping == MAP_NODAL ? a == i : f->inverse[a][i]);
      for (int32_t m = 0; m < 2; m++) bend[m] -= d[a][j] * f->hessian[m][a + j];
    }
  row[VECTOR_CURL] += d[1][0];
  row[VECTOR_DX_X] += d[0][0];
  row[VECTOR_DY_X] += d[0][1] + d[1][0];
  row[VECTOR_DY_Y] += d[1][1];
  if (mapping == MAP_COVARIANT) add_value(row, mapping, f, bend);
}

static void init_scalar(struct pullback *p, m2d_operator op, const struct frame *f,
                        const double normal[2]) {
  if (op == M2D_VALUE || op == M2D_NORMAL) {
    begin(p, op == M2D_VALUE ? 1 : 2, SCALAR_VALUE, SCALAR_DX);
    for (int32_t i = 0; i < p->rows; i++)
      p->matrix[i][SCALAR_VALUE] = op == M2D_VALUE ? 1 : normal[i];
    return;
  }
  begin(p, 2, SCALAR_DX, SCALAR_ENTRIES);
  for (int32_t j = 0; j < 2; j++) {
    p->matrix[0][SCALAR_DX + j] = op == M2D_GRAD ? f->inverse[j][0] : f->inverse[j][1];
    p->matrix[1][SCALAR_DX + j] = op == M2D_GRAD ? f->inverse[j][1] : -f->inverse[j][0];
  }
}

void pullback_init_flux(struct pullback *p, enum mapping mapping, m2d_operator op,
                        const struct frame *frame, const double normal[2], const double c[3],
                        const double slope[2]) {
  if (op == M2D_VALUE) {
    begin(p, 2, VECTOR_X, VECTOR_CURL);
    add_value(p->matrix[0], mapping, frame, c);
    add_value(p->matrix[1], mapping, frame, c + 1);
  } else if (op == M2D_NORMAL) {
    begin(p, 1, VECTOR_X, VECTOR_CURL);
    add_value(
        p->matrix[0], mapping, frame,
        (const double[]){c[0] * normal[0] + c[1] * normal[1], c[1] * normal[0] + c[2] * normal[1]});
  } else {
    begin(p, 1, VECTOR_X, VECTOR_ENTRIES);
    add_value(p->matrix[0], mapping, frame, slope);
    for (int32_t i = 0; i < 2; i++)
      for (int32_t k = 0; k < 2; k++)
        if (c[i + k] != 0) add_derivative(p->matrix[0], mapping, frame, i, k, c[i + k]);
  }
}

void pullback_init(struct pullback *p, enum mapping mapping, m2d_operator op,
                   const struct frame *frame, const double normal[2]) {
  static const double identity[3] = {1, 0, 1}, zero[2] = {0, 0};
  if (mapping == MAP_SCALAR)
    init_scalar(p, op, frame, normal);
  else if (op == M2D_VALUE && mapping == MAP_COVARIANT) {
    begin(p, 2, VECTOR_X, VECTOR_CURL);
    for (int32_t k = 0; k < 4; k++)
      p->matrix[k / 2][VECTOR_X + k % 2] = frame->inverse[k % 2][k / 2];
  } else if (op == M2D_CURL && mapping == MAP_COVARIANT) {
    begin(p, 1, VECTOR_CURL, VECTOR_CURL + 1);
    p->matrix[0][VECTOR_CURL] = 1 / frame->determinant;
  } else if (op == M2D_CURL) {
    begin(p, 1, VECTOR_CURL, VECTOR_ENTRIES);
    add_derivative(p->matrix[0], mapping, frame, 1, 0, 1);
    add_derivative(p->matrix[0], mapping, frame, 0, 1, -1);
  } else if (op == M2D_GRAD) {
    begin(p, 4, VECTOR_X, VECTOR_ENTRIES);
    for (int32_t r = 0; r < 4; r++) add_derivative(p->matrix[r], mapping, frame, r / 2, r % 2, 1);
  } else if (op == M2D_TANGENTIAL) {
    begin(p, 1, VECTOR_X, VECTOR_CURL);
    add_value(p->matrix[0], mapping, frame, (const double[]){-normal[1], normal[0]});
  } else
    pullback_init_flux(p, mapping, op, frame, normal, identity, zero);
}
