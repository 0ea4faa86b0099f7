// A discrete function on one cell, expanded in the orthonormal polynomials of the reference cell.
// Its squared norm then splits into shells: shell q is what order q adds to order q - 1. How fast
// the shells fall tells how much the orders above the cell's own would still add.
#pragma once

#include "space/function.h"

enum { MAX_TERMS = (MAX_ELEMENT_ORDER + 1) * (MAX_ELEMENT_ORDER + 1) };

// What is expanded: an edge function or the gradient of a scalar, the curl of an edge function, or
// a scalar itself.
enum quantity { AS_VECTOR, AS_CURL, AS_SCALAR };

struct expansion {
  enum quantity quantity;
  m2d_shape shape;
  int32_t order;
  double complex terms[2][MAX_TERMS]; // [component][i (order + 1) + j], of degrees i and j
};

// Starts from zero, with room for the order that `function` has on the cell. All calls are local.
void expansion_begin(struct expansion *expansion, enum quantity quantity, m2d_field *function,
                     int32_t cell);

// Adds a multiple of a discrete function of at most that order.
m2d_status expansion_add(struct expansion *expansion, double complex scale, m2d_field *function,
                         int32_t cell);

// sum = a + scale b, for expansions that began alike.
void expansion_combine(const struct expansion *a, double complex scale, const struct expansion *b,
                       struct expansion *sum);

// The weight of an integral, a scalar or a tensor (xx, xy, yy), as it acts on reference components.
// It is taken as constant, which is exact on affine cells of one material.
struct metric {
  double xx, xy, yy;
};
struct metric reference_metric(enum quantity quantity, const struct frame *frame,
                               struct metric weight);

static inline struct metric isotropic(double weight) {
  return (struct metric){.xx = weight, .yy = weight};
}

// The size of a sample of a material: the moduli of its diagonal.
static inline struct metric material_metric(int32_t components, const sample value) {
  if (components == 1) return isotropic(cabs(value[0]));
  return (struct metric){.xx = cabs(value[0]),
                         .xy = copysign(1, creal(value[0])) * creal(value[1]),
                         .yy = cabs(value[2])};
}

// The weight that measures z x v as the given one measures v.
static inline struct metric metric_turned(struct metric m) {
  return (struct metric){.xx = m.yy, .xy = -m.xy, .yy = m.xx};
}

// Adds to shells[1] to shells[order].
void expansion_shells(const struct expansion *expansion, struct metric metric, double *shells);

// Adds bounds for the imaginary parts of the shells without conjugation: twice the geometric mean
// of the real and the imaginary part's shell, and `share` times the whole one, but at most that.
void expansion_imaginary_shells(const struct expansion *expansion, struct metric metric,
                                double share, double *shells);

// The integral of a . b, without conjugation.
double complex expansion_product(const struct expansion *a, const struct expansion *b,
                                 struct metric metric);
