#include "norm/expansion.h"

#include "algebra/dense.h"

#include <string.h>

static int32_t components_of(const struct expansion *e) { return e->quantity == AS_VECTOR ? 2 : 1; }

// The highest degree j that goes with degree i.
static int32_t last_degree(m2d_shape shape, int32_t order, int32_t i) {
  return shape == M2D_TRIANGLE ? order - i : order;
}

static int32_t term_count(const struct expansion *e) { return (e->order + 1) * (e->order + 1); }

void expansion_begin(struct expansion *e, enum quantity quantity, m2d_field *function,
                     int32_t cell) {
  const struct element *element = space_element(function_of(function)->space, cell);
  e->quantity = quantity;
  e->shape = element->shape;
  e->order = element->order;
  for (int32_t c = 0; c < components_of(e); c++)
    memset(e->terms[c], 0, (size_t)term_count(e) * sizeof **e->terms);
}

static int32_t first_entry(enum quantity quantity, const struct element *element) {
  if (element->mapping == MAP_SCALAR) return quantity == AS_VECTOR ? SCALAR_DX : SCALAR_VALUE;
  return quantity == AS_VECTOR ? VECTOR_X : VECTOR_CURL;
}

static void add_terms(struct expansion *e, int32_t order, double complex scale,
                      const double *found) {
  for (int32_t c = 0; c < components_of(e); c++)
    for (int32_t i = 0; i <= order; i++)
      for (int32_t j = 0; j <= last_degree(e->shape, order, i); j++)
        e->terms[c][i * (e->order + 1) + j] += scale * *found++;
}

m2d_status expansion_add(struct expansion *e, double complex scale, m2d_field *function,
                         int32_t cell) {
  const struct function *f = function_of(function);
  struct element *element = space_element(f->space, cell);
  struct cell_coefficients local;
  const double *table = NULL;
  TRY(element_modal_table(element, &table));
  function_gather(f, cell, &local);
  const int32_t terms = modal_count(element), width = components_of(e) * terms;
  for (int32_t part = 0; part < local.parts; part++) {
    double found[2 * MAX_TERMS];
    memset(found, 0, (size_t)width * sizeof *found);
    add_rows(1, local.count, width, table + (int64_t)first_entry(e->quantity, element) * terms,
             MODAL_ENTRIES * terms, local.values[part], 1, found);
    add_terms(e, element->order, part ? scale * I : scale, found);
  }
  return M2D_OK;
}

void expansion_combine(const struct expansion *a, double complex scale, const struct expansion *b,
                       struct expansion *sum) {
  sum->quantity = a->quantity;
  sum->shape = a->shape;
  sum->order = a->order;
  for (int32_t c = 0; c < components_of(a); c++)
    for (int32_t k = 0; k < term_count(a); k++)
      sum->terms[c][k] = a->terms[c][k] + scale * b->terms[c][k];
}

// For vectors J^-1 W J^-T det J. A curl is the reference one over det J.
struct metric reference_metric(enum quantity quantity, const struct frame *f, struct metric w) {
  if (quantity == AS_CURL) return isotropic(w.xx / f->determinant);
  if (quantity == AS_SCALAR) return isotropic(w.xx * f->determinant);
  double g[2][2];
  for (int32_t i = 0; i < 2; i++)
    for (int32_t j = 0; j < 2; j++) {
      const double *a = f->inverse[i], *b = f->inverse[j];
      g[i][j] = f->determinant *
                (w.xx * a[0] * b[0] + w.xy * (a[0] * b[1] + a[1] * b[0]) + w.yy * a[1] * b[1]);
    }
  return (struct metric){.xx = g[0][0], .xy = g[0][1], .yy = g[1][1]};
}

// The lowest order that holds the term (i, j) of a component. A derivative has one degree less than
// its potential; on a quadrilateral only in its own direction.
static int32_t shell_of(const struct expansion *e, int32_t component, int32_t i, int32_t j) {
  const int32_t derived = e->quantity != AS_SCALAR;
  int32_t shell = i + j + derived;
  if (e->shape == M2D_QUADRILATERAL)
    shell =
        e->quantity == AS_VECTOR ? MAX_OF(i + !component, j + component) : MAX_OF(i, j) + derived;
  return MAX_OF(MIN_OF(shell, e->order), 1);
}

static double real_product(double complex a, double complex b) {
  return creal(a) * creal(b) + cimag(a) * cimag(b);
}

void expansion_shells(const struct expansion *e, struct metric m, double *shells) {
  for (int32_t i = 0; i <= e->order; i++)
    for (int32_t j = 0; j <= last_degree(e->shape, e->order, i); j++) {
      const int32_t k = i * (e->order + 1) + j, of_x = shell_of(e, 0, i, j);
      const double complex x = e->terms[0][k];
      shells[of_x] += m.xx * real_product(x, x);
      if (e->quantity != AS_VECTOR) continue;
      const int32_t of_y = shell_of(e, 1, i, j);
      const double complex y = e->terms[1][k];
      shells[of_y] += m.yy * real_product(y, y) + (of_x == of_y) * 2 * m.xy * real_product(x, y);
    }
}

void expansion_imaginary_shells(const struct expansion *e, struct metric m, double share,
                                double *shells) {
  double parts[2][MAX_ELEMENT_ORDER + 1] = {{0}};
  struct expansion part;
  part.quantity = e->quantity;
  part.shape = e->shape;
  part.order = e->order;
  for (int32_t imaginary = 0; imaginary < 2; imaginary++) {
    for (int32_t c = 0; c < components_of(e); c++)
      for (int32_t k = 0; k < term_count(e); k++)
        part.terms[c][k] = imaginary ? cimag(e->terms[c][k]) : creal(e->terms[c][k]);
    expansion_shells(&part, m, parts[imaginary]);
  }
  for (int32_t q = 1; q <= e->order; q++) {
    const double whole = parts[0][q] + parts[1][q];
    shells[q] += fmin(2 * sqrt(fmax(parts[0][q] * parts[1][q], 0)) + share * whole, whole);
  }
}

double complex expansion_product(const struct expansion *a, const struct expansion *b,
                                 struct metric m) {
  double complex sum = 0;
  for (int32_t k = 0; k < term_count(a); k++) {
    sum += m.xx * a->terms[0][k] * b->terms[0][k];
    if (a->quantity == AS_VECTOR)
      sum += m.xy * (a->terms[0][k] * b->terms[1][k] + a->terms[1][k] * b->terms[0][k]) +
             m.yy * a->terms[1][k] * b->terms[1][k];
  }
  return sum;
}
