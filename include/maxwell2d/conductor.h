/** @file
 * Conductors of finite conductivity, lossy dielectrics by their data sheets, and where the loss of
 * a mode goes.
 *
 * Guides and source problems take these at their own frequency, and each mode of a cavity at its
 * own complex one. Fields vary as exp(-i omega t), so an inductive impedance has Im Z < 0.
 */
#ifndef MAXWELL2D_CONDUCTOR_H
#define MAXWELL2D_CONDUCTOR_H

#include "problem.h"
#include "result.h"

#ifdef __cplusplus
extern "C" {
#endif

/** States the mesh's unit of length, by a name of m2d_unit_get_light_speed(). Conductivities and
 * the matrices of a line need it. Local.
 * @return #M2D_ERROR_NOT_FOUND for another unit. */
M2D_API m2d_status m2d_problem_set_unit(m2d_problem *problem, const char *unit);

/** Makes a wall the surface of a thick conductor with so many siemens per metre. `wall` is a curve,
 * or else a region, which then leaves the mesh as by m2d_problem_set_conductor(). NULL stands for
 * all electric walls, but those that later calls name. Solving warns if the skin depth is not small
 * beside the conductor, and fails with #M2D_ERROR_UNSUPPORTED if a current flows along an edge of
 * no thickness. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown name; #M2D_ERROR_ARGUMENT without a unit, or unless
 * the conductivity is positive and at most 1e25. */
M2D_API m2d_status m2d_problem_set_wall_conductivity(m2d_problem *problem, const char *wall,
                                                     double conductivity);

/** The same, for a `wall` or NULL, with a surface impedance of re + i im ohm at every frequency:
 * the tangential E is that times H x n, for the normal n out of the mesh. It needs no unit. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown name; #M2D_ERROR_ARGUMENT below 1e-12 ohm, or if re <
 * 0. */
M2D_API m2d_status m2d_problem_set_surface_impedance(m2d_problem *problem, const char *wall,
                                                     double re, double im);

/** Gives a region, or all if `region` is NULL, so many siemens per metre beside its permittivity.
 * The field is computed inside it, at any skin depth. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region; #M2D_ERROR_ARGUMENT without a unit, or for a
 * conductivity that is negative or above 1e14. */
M2D_API m2d_status m2d_problem_set_conductivity(m2d_problem *problem, const char *region,
                                                double conductivity);

/** Adds i `tangent` abs(Re eps) to the permittivity of a region, or everywhere if `region` is NULL,
 * whenever that is set. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region; #M2D_ERROR_ARGUMENT if it is negative. */
M2D_API m2d_status m2d_problem_set_loss_tangent(m2d_problem *problem, const char *region,
                                                double tangent);

/** The share of a mode's attenuation, or of its 1 / Q, that a curve (`dimension` 1) or a region (2)
 * absorbs. For a region that has left the mesh it is that of its surface. With NULL it is the share
 * of all walls, or of all regions; what these two leave of 1 is radiated from the user's window, on
 * whose size the shares of a strongly leaking mode therefore depend. It is 0 if the mode has no
 * resolved loss. `error`, which may be NULL, receives its estimated absolute error, or infinity at
 * a fixed order. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown name, or if the result holds no modes. */
M2D_API m2d_status m2d_result_get_loss_share(const m2d_result *result, int32_t index,
                                             int32_t dimension, const char *name, double *share,
                                             double *error);

#ifdef __cplusplus
}
#endif

#endif
