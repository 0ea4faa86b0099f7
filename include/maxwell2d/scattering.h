/** @file
 * What leaves through an open boundary.
 *
 * The result of m2d_solve_source() with a plane wave has the whole field as its field, and these
 * besides. Widths are cross-sections per unit length along the axis, in the mesh's unit.
 *
 * | m2d_result_get_named_value() | Meaning |
 * |---|---|
 * | `scattering_width` | the scattered power, over the incoming power per unit width |
 * | `absorption_width` | the same for the power that the materials absorb |
 * | `extinction_width` | their sum, found apart from them by the optical theorem |
 * | `backward_width` | the width of m2d_result_get_far_field() towards the source: the echo |
 *
 * | m2d_result_get_named_field() | Meaning |
 * |---|---|
 * | `scattered` | the electric field less that of the plane wave |
 */
#ifndef MAXWELL2D_SCATTERING_H
#define MAXWELL2D_SCATTERING_H

#include "result.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The far field of a source problem in `count` directions, given in radians from the x axis.
 * Far away, the E that leaves is F (i / 4) H0(k r), along z or along the circle, anticlockwise.
 * `amplitudes` receives the complex F. `widths` receives 2 pi r abs(E)^2, over the squared
 * amplitude of the plane wave if there is one; their mean over all directions is the scattering
 * width. Either may be NULL. Local.
 * @return #M2D_ERROR_NOT_FOUND unless omega is real and the whole outer boundary is open, with one
 * lossless dielectric along it. */
M2D_API m2d_status m2d_result_get_far_field(const m2d_result *result, int32_t count,
                                            const double *angles, double *amplitudes,
                                            double *widths);

#ifdef __cplusplus
}
#endif

#endif
