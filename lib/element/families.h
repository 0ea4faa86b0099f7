// The shape functions of each family.
#pragma once

#include "element/element.h"

// Continuous scalars of an order: vertex functions, side modes L_2 to L_p, then bubbles.
void lagrange_functions(m2d_shape shape, int32_t order, const double xi[2], struct jet *functions);
// Polynomials that are orthogonal on the reference cell.
void orthogonal_functions(m2d_shape shape, int32_t order, const double xi[2],
                          struct jet *functions);

// The bubbles of a triangle are u[i] v[j], i >= 2, j >= 1, of degree i + j. This gives v[1] to v[n]
// for one i; u is the side mode of side 0.
void triangle_bubble_factors(const struct jet hat[4], int32_t i, int32_t n, struct jet *v);

// One scalar per node, for each component of a nodal vector.
m2d_status nodal_prepare(struct element *element);
void nodal_functions(const struct element *element, const double xi[2], struct jet *functions);
void powell_sabin_functions(const struct split *split, const double xi[2], struct jet *functions);
void clough_tocher_functions(const double xi[2], struct jet *functions);

m2d_status nedelec_prepare(struct element *element);
void nedelec_evaluate(const struct element *element, const double xi[2], double *values);
