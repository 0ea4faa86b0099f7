/** @file
 * Materials that depend on the wavelength.
 *
 * Published coefficients and tables count wavelengths in micrometres. So the calls that take them
 * also take `micrometre`, that length in the mesh's unit: 1 for a mesh in micrometres, and 1000 for
 * one in nanometres. Every other wavelength is that in vacuum, in the mesh's unit.
 */
#ifndef MAXWELL2D_DISPERSION_H
#define MAXWELL2D_DISPERSION_H

#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A permittivity or a permeability as a function of the wavelength. */
typedef struct m2d_dispersion m2d_dispersion;

/** Like #m2d_field_callback, at a wavelength. The points may lie in several cells of one region.
 * It is also called at wavelengths up to 0.05% away from those of a sweep, for the group index. */
typedef int32_t (*m2d_dispersion_callback)(int32_t count, const double *xy, int32_t region,
                                           double wavelength, double *values, void *user);

/** Creates eps = constant + sum of B L^2 / (L^2 - C) for the wavelength L in micrometres. `terms`
 * holds `count` pairs B, C, with C in square micrometres; `constant` is usually 1. The caller owns
 * the result. Local. */
M2D_API m2d_status m2d_dispersion_create_sellmeier(m2d_context *context, double constant,
                                                   int32_t count, const double *terms,
                                                   double micrometre, m2d_dispersion **dispersion);

/** Creates eps = constant + sum of P^2 / (R^2 - E^2 - i G E) for the photon energy E. `terms` holds
 * `count` triples P, R, G in electronvolts: the plasma energy, the resonance, which is 0 for
 * Drude's term, and the damping. The caller owns the result. Local. */
M2D_API m2d_status m2d_dispersion_create_drude_lorentz(m2d_context *context, double constant,
                                                       int32_t count, const double *terms,
                                                       double micrometre,
                                                       m2d_dispersion **dispersion);

/** Creates eps = (n + i k)^2 from `count` rows of a wavelength in micrometres, n and k, in any
 * order. Between them a cubic spline holds, limited so that neither changes its sign. The caller
 * owns the result. Local.
 * @return #M2D_ERROR_MATERIAL for a negative n. */
M2D_API m2d_status m2d_dispersion_create_table(m2d_context *context, int32_t count,
                                               const double *rows, double micrometre,
                                               m2d_dispersion **dispersion);

/** Reads such a table from a CSV file, as refractiveindex.info exports it or a spreadsheet saves
 * it. The caller owns the result. Local.
 * @return #M2D_ERROR_FILE, with the line; #M2D_ERROR_MATERIAL for a negative n. */
M2D_API m2d_status m2d_dispersion_read_csv(m2d_context *context, const char *path,
                                           double micrometre, m2d_dispersion **dispersion);

/** Creates a scalar (1 component) or a tensor (3) from a callback. `degree` is that of
 * m2d_field_create_pointwise(): 0 for a material that is the same throughout each region. The
 * caller owns the result, and keeps `user` alive while anything made from it is in use. Local. */
M2D_API m2d_status m2d_dispersion_create_callback(m2d_context *context, int32_t components,
                                                  int32_t degree, m2d_dispersion_callback callback,
                                                  void *user, m2d_dispersion **dispersion);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_dispersion_destroy(m2d_dispersion **dispersion);

/** Hands out the material at one wavelength; the caller owns the field. Local.
 * @return #M2D_ERROR_MATERIAL outside a table, or at a pole. */
M2D_API m2d_status m2d_dispersion_get_field(const m2d_dispersion *dispersion, double wavelength,
                                            m2d_field **field);

/** Sets a material in a region, or everywhere if that is NULL. Waveguides and source problems take
 * it at their own wavelength. The problem keeps a reference. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region. */
M2D_API m2d_status m2d_problem_set_dispersion(m2d_problem *problem, m2d_material material,
                                              const char *region, m2d_dispersion *dispersion);

/** Sets the wavelength at which such materials are taken where a call has none of its own: for the
 * modes of a cavity, at an omega^2 that is not positive, and for m2d_problem_get_field(). With 0,
 * the default, those calls refuse them. Local. */
M2D_API m2d_status m2d_problem_set_wavelength(m2d_problem *problem, double wavelength);

#ifdef __cplusplus
}
#endif

#endif
