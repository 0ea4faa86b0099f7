/** @file
 * Norms, errors and integrals of fields.
 */
#ifndef MAXWELL2D_NORM_H
#define MAXWELL2D_NORM_H

#include "field.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A norm. Derivatives are taken cell by cell. */
typedef int32_t m2d_norm;

/** Values of #m2d_norm. */
enum {
  M2D_NORM_L2 = 0,    /**< ||v||. */
  M2D_NORM_CURL = 1,  /**< ||curl v||. */
  M2D_NORM_HCURL = 2, /**< (||v||^2 + ||curl v||^2)^(1/2). */
  M2D_NORM_DIV = 3,   /**< ||div v||. */
  M2D_NORM_GRAD = 4,  /**< ||grad v||. */
  M2D_NORM_H1 = 5     /**< (||v||^2 + ||grad v||^2)^(1/2). */
};

/** The norm of a field over its mesh. Cells at corners and material junctions get a graded rule if
 * the field may be singular. The field stays the caller's. Collective.
 * @return #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_field_norm(m2d_field *field, m2d_norm norm, double *value);

/** The norm of any field over `mesh`, such as that of a callback, which has no mesh of its own. A
 * relative error is m2d_field_error() over this. Both stay the caller's. Collective.
 * @return #M2D_ERROR_CALLBACK; #M2D_ERROR_NOT_FOUND if the field does not cover the mesh. */
M2D_API m2d_status m2d_field_norm_on(m2d_field *field, m2d_mesh *mesh, m2d_norm norm,
                                     double *value);

/** The norm of `field - exact` over the mesh of `field`, or of `exact` if only that has one,
 * integrated as by m2d_field_norm(). Both stay the caller's. Collective.
 * @return #M2D_ERROR_CALLBACK; #M2D_ERROR_NOT_FOUND if `exact` does not cover the mesh. */
M2D_API m2d_status m2d_field_error(m2d_field *field, m2d_field *exact, m2d_norm norm,
                                   double *value);

/** The squared norm of a field on each cell of `mesh`, into the caller's `squares`. A positive
 * `degree` (at most 100) selects one rule on each cell or macro piece, with nothing special at
 * corners; degree 5 is the 7-point rule on triangles. 0 integrates as m2d_field_norm(). Collective.
 * @return The errors of m2d_field_error(). */
M2D_API m2d_status m2d_field_cell_norms(m2d_field *field, m2d_mesh *mesh, m2d_norm norm,
                                        int32_t degree, double *squares);

/** Integrates a field over `mesh`, or over its region `region` unless that is NULL. The caller's
 * `integral` receives one complex number per component. Collective.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region; the errors of m2d_field_error(). */
M2D_API m2d_status m2d_field_integrate(m2d_field *field, m2d_mesh *mesh, const char *region,
                                       double *integral);

/** Integrates along the straight lines through `count` points (x, y). `op` is #M2D_VALUE, for one
 * complex number per component in the caller's `integral`; or for one of a vector, its part along
 * the path (#M2D_TANGENTIAL) or to the right of it (#M2D_NORMAL). What lies outside `mesh`, as in a
 * conductor, counts as 0. The field and the mesh stay the caller's. Local.
 * @return #M2D_ERROR_NOT_FOUND if all of the path does; the errors of m2d_field_error(). */
M2D_API m2d_status m2d_field_integrate_path(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                                            int32_t count, const double *xy, double *integral);

/** The same along a curve of `mesh`, given by name or number. On the boundary, and on each side of
 * a slit, it runs with the mesh on its left. Inside, a loop runs anticlockwise, and any other part
 * from its left end, or from the lower one if they lie above each other. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown curve; #M2D_ERROR_UNSUPPORTED for the parts of a
 * vector if it branches; the errors of m2d_field_error(). */
M2D_API m2d_status m2d_field_integrate_curve(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                                             const char *curve, double *integral);

#ifdef __cplusplus
}
#endif

#endif
