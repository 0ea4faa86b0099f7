/** @file
 * Reference elements: families of shape functions on the reference triangle and square.
 */
#ifndef MAXWELL2D_ELEMENT_H
#define MAXWELL2D_ELEMENT_H

#include "mesh.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A family of finite elements. */
typedef int32_t m2d_family;

/** Values of #m2d_family. Order p runs from 1 to #M2D_MAX_ORDER unless stated. */
enum {
  M2D_LAGRANGE = 0,        /**< Continuous scalars, P_p or Q_p, in a hierarchical basis. */
  M2D_DISCONTINUOUS = 1,   /**< Discontinuous scalars, P_p or Q_p, from order 0. */
  M2D_NEDELEC1 = 2,        /**< Edge elements of the first kind: p unknowns per edge. */
  M2D_NEDELEC2 = 3,        /**< Edge elements of the second kind: p + 1 unknowns per edge. */
  M2D_DG1 = 4,             /**< The first kind, with nothing shared between cells. */
  M2D_DG2 = 5,             /**< The second kind, with nothing shared between cells. */
  M2D_LAGRANGE_VECTOR = 6, /**< Continuous vectors, nodal at the vertices and on the edges. */
  M2D_POWELL_SABIN = 7,    /**< Continuous vectors of order 1 on six pieces of a triangle. */
  M2D_CLOUGH_TOCHER = 8    /**< Continuous vectors of order 2 on three pieces of a triangle. */
};

/** A linear operator on a field or on the functions of a space. */
typedef int32_t m2d_operator;

/** Values of #m2d_operator. */
enum {
  M2D_VALUE = 0,      /**< The function itself. */
  M2D_GRAD = 1,       /**< (dx, dy) of a scalar; (dx vx, dy vx, dx vy, dy vy) of a vector. */
  M2D_CURL = 2,       /**< The scalar curl of a vector; the vector Curl of a scalar. */
  M2D_DIV = 3,        /**< The divergence of a vector. */
  M2D_TANGENTIAL = 4, /**< On edges only: v.t of a vector. */
  M2D_NORMAL = 5      /**< On edges only: v.n of a vector; p n of a scalar. */
};

/** The highest order of an element. */
#define M2D_MAX_ORDER 20

/** The number of shape functions of an element, and the components (1 or 2) of each. Outputs may be
 * NULL. Local.
 * @return #M2D_ERROR_UNSUPPORTED for a macro element on a quadrilateral; #M2D_ERROR_LIMIT. */
M2D_API m2d_status m2d_element_get_size(m2d_context *context, m2d_family family, int32_t order,
                                        m2d_shape shape, int32_t *functions, int32_t *components);

/** Evaluates all shape functions at a point of the reference cell. The caller's `values` receives
 * three numbers per scalar function (value, dx, dy) or six per vector function (vx, vy, dx vx,
 * dy vx, dx vy, dy vy). Powell-Sabin is shown with the split of an equilateral mesh. A later
 * version may choose another basis of the same space. Local.
 * @return The errors of m2d_element_get_size(). */
M2D_API m2d_status m2d_element_evaluate(m2d_context *context, m2d_family family, int32_t order,
                                        m2d_shape shape, const double reference[2], double *values);

#ifdef __cplusplus
}
#endif

#endif
