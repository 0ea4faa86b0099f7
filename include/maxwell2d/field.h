/** @file
 * Fields: solutions, materials, sources and weights, and the expressions that combine them.
 */
#ifndef MAXWELL2D_FIELD_H
#define MAXWELL2D_FIELD_H

#include "element.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A complex function of position with 1 (scalar), 2 (vector) or 3 (symmetric tensor: xx, xy, yy)
 * components. A field that lives on one mesh can be used on any other that it covers. */
typedef struct m2d_field m2d_field;

/** A local length of the mesh. */
typedef int32_t m2d_length;

/** Values of #m2d_length. */
enum {
  M2D_CELL_DIAMETER = 0,  /**< The largest distance between two vertices of the cell. */
  M2D_CELL_ROOT_AREA = 1, /**< The square root of the cell's area. */
  M2D_EDGE_LENGTH = 2 /**< The distance between the ends of the edge; in a cell, its diameter. */
};

/** Evaluates a function at `count` points (x, y) of one cell, whose region has the number `region`.
 * `values` arrives zeroed; component c of point k goes to `values[2 * (k * components + c)]`, and
 * its imaginary part after it. Points on an edge are moved a few rounding errors into the cell, so
 * that each side of a slit or a jump is told apart. The library may keep values, so they must not
 * change while the field is in use. A non-zero return stops the work. See also
 * m2d_field_create_pointwise() and m2d_context_set_threads(). */
typedef int32_t (*m2d_field_callback)(int32_t count, const double *xy, int32_t region,
                                      double *values, void *user);

/** Creates a constant from `components` complex values; the caller owns it. Local. */
M2D_API m2d_status m2d_field_create_constant(m2d_context *context, int32_t components,
                                             const double *values, m2d_field **field);

/** Creates a field from a callback; the caller owns it, and keeps `user` alive while the field or
 * anything made from it is in use. Derivatives are difference quotients, good to about 1e-8, unless
 * m2d_field_with_derivative() supplies them. Local. */
M2D_API m2d_status m2d_field_create_callback(m2d_context *context, int32_t components,
                                             m2d_field_callback callback, void *user,
                                             m2d_field **field);

/** The degree of a function that is no polynomial. */
#define M2D_NO_DEGREE (-1)

/** Like m2d_field_create_callback() and faster, for a callback that treats each point by itself: a
 * call may bring the points of several cells of one region. If the values are polynomials in x and
 * y on each region, give a bound on their `degree`, from 0 to 20; they are then sampled at no more
 * points than integrate them exactly. Otherwise give #M2D_NO_DEGREE. The caller owns the field.
 * Local. */
M2D_API m2d_status m2d_field_create_pointwise(m2d_context *context, int32_t components,
                                              int32_t degree, m2d_field_callback callback,
                                              void *user, m2d_field **field);

/** Creates the scalar h^power, for a local length h of whichever mesh it is used on. The caller
 * owns it. Local. */
M2D_API m2d_status m2d_field_create_length(m2d_context *context, m2d_length length, double power,
                                           m2d_field **field);

/** Creates a scalar from one real value per cell; the caller owns it. Local. */
M2D_API m2d_status m2d_field_create_cellwise(m2d_mesh *mesh, const double *values,
                                             m2d_field **field);

/** Creates the scalar that is 1 on the edges of a curve, given by name or number, and 0 elsewhere.
 * The caller owns it. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown curve. */
M2D_API m2d_status m2d_field_create_indicator(m2d_mesh *mesh, const char *curve, m2d_field **field);

/** Creates a x + b y for complex a and b; `y` may be NULL. The caller owns it. Local. */
M2D_API m2d_status m2d_field_combine(m2d_field *x, double a_re, double a_im, m2d_field *y,
                                     double b_re, double b_im, m2d_field **sum);

/** Creates scalar times anything, tensor times vector, or vector dot vector (not conjugated). The
 * caller owns it. Local. */
M2D_API m2d_status m2d_field_multiply(m2d_field *x, m2d_field *y, m2d_field **product);

/** Creates the field `op x`; the caller owns it. Local. */
M2D_API m2d_status m2d_field_derive(m2d_field *x, m2d_operator op, m2d_field **derivative);

/** Creates a field equal to `x` whose gradient, curl or divergence is `derivative`. The caller owns
 * it. Local. */
M2D_API m2d_status m2d_field_with_derivative(m2d_field *x, m2d_operator op, m2d_field *derivative,
                                             m2d_field **field);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_field_destroy(m2d_field **field);

/** The number of components of `op field`. Local. */
M2D_API m2d_status m2d_field_get_components(const m2d_field *field, m2d_operator op,
                                            int32_t *components);

/** Hands out the mesh that a field lives on, or NULL if it needs none. The caller owns it. Local.
 */
M2D_API m2d_status m2d_field_get_mesh(const m2d_field *field, m2d_mesh **mesh);

/** Evaluates `op field` at `count` points (x, y) into the caller's `values`, laid out as for a
 * callback. The field must live on a mesh. Local.
 * @return #M2D_ERROR_NOT_FOUND for a point outside the mesh; #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_field_evaluate(m2d_field *field, m2d_operator op, int32_t count,
                                      const double *xy, double *values);

/** Like m2d_field_evaluate(), at reference coordinates of one cell of `mesh`. Local.
 * @return #M2D_ERROR_NOT_FOUND if the field does not cover the cell; #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_field_evaluate_in_cell(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                                              int32_t cell, int32_t count, const double *reference,
                                              double *values);

#ifdef __cplusplus
}
#endif

#endif
