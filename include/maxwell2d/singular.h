/** @file
 * Corners and the coefficients of their singular fields.
 *
 * At a corner of opening W, let theta run anticlockwise through the domain from 0 to W. Between two
 * conductors the electric field is a smoother one plus the sum of gamma s, where
 * s = grad (r^a sin(a theta)) / a has the size r^(a-1), over the exponents a = l pi / W below 2
 * other than 1. A magnetic wall at theta = 0 turns the sine into a cosine, and between unlike walls
 * a = (l - 1/2) pi / W. The field is unbounded where a < 1.
 */
#ifndef MAXWELL2D_SINGULAR_H
#define MAXWELL2D_SINGULAR_H

#include "method.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The singular terms of a problem, sorted by the x and y of their corner and then by exponent, and
 * their coefficients in some fields. A corner is left out if the expansion does not hold there: if
 * a side is curved or carries tangential data, or a material is anisotropic or not constant. */
typedef struct m2d_singularities m2d_singularities;

/** Finds the terms, with no coefficients. The caller owns the list. Local.
 * @return #M2D_ERROR_MATERIAL, #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_singularities_create(m2d_problem *problem, m2d_singularities **list);

/** Finds the terms, and extracts their coefficients from the solution or from every mode that any
 * method computed for `problem`, on its mesh or a refined one. The caller owns the list.
 * Collective.
 * @return #M2D_ERROR_UNSUPPORTED for waveguide modes, lossy modes, a field along the axis, a metal
 * or an open boundary; #M2D_ERROR_CANCELLED; the errors of m2d_problem_copy() and
 * m2d_singularities_create(). */
M2D_API m2d_status m2d_singularities_extract(m2d_problem *problem, const m2d_result *result,
                                             m2d_singularities **list);

/** The same for one vector field that solves the source problem at omega^2 = re + i im, such as a
 * closed form or the solution of a method of the caller's own. The caller owns the list.
 * Collective.
 * @return #M2D_ERROR_NOT_FOUND if the field does not cover the corners; #M2D_ERROR_CANCELLED; the
 * errors of m2d_singularities_create(). */
M2D_API m2d_status m2d_singularities_extract_field(m2d_problem *problem, m2d_field *field,
                                                   double re, double im, m2d_singularities **list);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_singularities_destroy(m2d_singularities **list);

/** The number of terms, and of corners that were left out. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_singularities_get_count(const m2d_singularities *list, int32_t *terms,
                                               int32_t *skipped);

/** Copies the position of a term's corner and its exponent a. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_singularities_get_term(const m2d_singularities *list, int32_t term,
                                              double position[2], double *exponent);

/** Describes a term's corner: the opening W, the angle from the x axis to the side theta = 0, and
 * the radius of the widest sector that has one material and no other wall. The extraction is
 * accurate if the mesh resolves that sector. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_singularities_get_sector(const m2d_singularities *list, int32_t term,
                                                double *opening, double *direction, double *radius);

/** Copies the coefficient gamma of a term in mode `index`, which is 0 for a solution. Local. */
M2D_API m2d_status m2d_singularities_get_coefficient(const m2d_singularities *list, int32_t index,
                                                     int32_t term, double value[2]);

/** Hands out the field s of a term, which the caller owns. It is continuous over the whole mesh,
 * and is given the value 0 at its corner. If it has no such branch, as on a hole, or if the domain
 * comes back close to the corner, it is cut off smoothly within the sector. Local. */
M2D_API m2d_status m2d_singularities_get_field(const m2d_singularities *list, int32_t term,
                                               m2d_field **field);

/** Copies the position of a corner that was left out, and the reason, which is static text. Outputs
 * may be NULL. Local. */
M2D_API m2d_status m2d_singularities_get_skipped(const m2d_singularities *list, int32_t index,
                                                 double position[2], const char **reason);

#ifdef __cplusplus
}
#endif

#endif
