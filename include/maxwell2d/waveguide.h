/** @file
 * Modes of a waveguide with the problem's mesh as its cross-section.
 *
 * A mode varies as exp(i beta z - i omega t). The wavelength is that in vacuum, in the mesh's unit,
 * and k0 = 2 pi / wavelength. H stands for the magnetic field times the impedance of vacuum. Every
 * mode has (1/2) integral of (E x H).z = 1 without conjugation: unit power for a forward wave.
 *
 * The modes come as an #m2d_result, whose field is the transverse E and whose eigenvalue is k0^2.
 *
 * | m2d_result_get_named_value() | Meaning |
 * |---|---|
 * | `beta`, `n_eff` | the propagation constant, and beta / k0; Im beta < 0 for gain |
 * | `eps_eff` | the effective permittivity n_eff^2; line.h has the impedances |
 * | `loss` | the attenuation 8.686 Im beta, in dB per unit of length |
 * | `group_index` | d beta / d k0, with the dispersion of the materials |
 * | `te_fraction` | the share of Ex in the integral of the squared transverse E |
 * | `ez_fraction` | the share of Ez in the integral of the squared E: 0 for TE and TEM |
 * | `effective_area` | (integral of abs(E)^2)^2 / integral of abs(E)^4 |
 * | `position` | the place among all modes, from 0; -1 if they were sought by index or region |
 * | `continuity` | in a sweep: the likeness, 0 to 1, to the same mode one step before |
 *
 * | m2d_result_get_named_field() | Meaning |
 * |---|---|
 * | `e_t`, `h_t` | the vectors (Ex, Ey) and (Hx, Hy) |
 * | `e_z`, `h_z` | the axial components |
 * | `flux` | (1/2) (E x H).z, which integrates to 1, beyond an open boundary too |
 */
#ifndef MAXWELL2D_WAVEGUIDE_H
#define MAXWELL2D_WAVEGUIDE_H

#include "method.h"

#ifdef __cplusplus
extern "C" {
#endif

/** How a mode varies along the guide. */
typedef int32_t m2d_mode_kind;

/** Values of #m2d_mode_kind. */
enum {
  M2D_MODE_PROPAGATING =
      0, /**< beta is real; with loss, Re beta^2 > 0, or on a resistive line > -Im beta^2. */
  M2D_MODE_EVANESCENT = 1, /**< beta is imaginary; with loss, any other. */
  M2D_MODE_COMPLEX = 2     /**< Neither. Without loss, -conj(beta) is a mode too. */
};

/** Follows modes from one wavelength to the next. */
typedef struct m2d_sweep m2d_sweep;

/** Computes the first `count` modes at a wavelength, with multiplicity, in descending order of
 * Re beta^2. The method is "auto" or "nedelec", with an order or with a tolerance for n_eff.
 * Sources are ignored. The caller owns the result. Collective.
 * @return #M2D_ERROR_UNSUPPORTED for another method; #M2D_ERROR_NOT_FOUND if an open guide has too
 * few modes; #M2D_ERROR_LIMIT for a
 * cross-section of more than 1e4 wavelengths or less than 1e-30; the errors of
 * m2d_solve_eigen(). */
M2D_API m2d_status m2d_solve_modes(m2d_problem *problem, const m2d_method *method, int32_t count,
                                   double wavelength, m2d_result **result);

/** Tells whether a mode propagates. Local.
 * @return #M2D_ERROR_NOT_FOUND if the result holds no waveguide modes. */
M2D_API m2d_status m2d_mode_get_kind(const m2d_result *result, int32_t index, m2d_mode_kind *kind);

/** The share of a mode's power that flows through a region, given by name or number: the real part
 * of the integral of its `flux` there. With loss or an open boundary it is the share in the real
 * part of E x conj(H) over the mesh. Collective.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region, or if the result holds no waveguide modes;
 * #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_mode_power_share(const m2d_result *result, int32_t index, const char *region,
                                        double *share);

/** The overlap (1/4) integral of (Ea x Hb + Eb x Ha).z of mode `i` of `a` and mode `j` of `b`: 1
 * for a mode with itself, and 0 for two modes of one guide. Its squared magnitude estimates the
 * power that a butt joint passes. The integral runs over the mesh of `a`, which that of `b` must
 * cover, and for two modes of one result beyond an open boundary too. Both stay the caller's.
 * Collective.
 * @return #M2D_ERROR_NOT_FOUND if it does not, or if a result holds no waveguide modes;
 * #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_mode_overlap(const m2d_result *a, int32_t i, const m2d_result *b, int32_t j,
                                    double overlap[2]);

/** Prepares to follow `count` modes of the problem and the method as they are now; the caller owns
 * the sweep. Local.
 * @return #M2D_ERROR_UNSUPPORTED for a method without waveguide modes; #M2D_ERROR_LIMIT. */
M2D_API m2d_status m2d_sweep_create(m2d_problem *problem, const m2d_method *method, int32_t count,
                                    m2d_sweep **sweep);

/** Makes the first step choose the modes whose effective index is nearest `index`, rather than the
 * first ones. They come in descending order. Local.
 * @return #M2D_ERROR_ARGUMENT unless the index is positive and the sweep has made no step. */
M2D_API m2d_status m2d_sweep_set_target(m2d_sweep *sweep, double index);

/** Makes the sweep choose among the modes that are concentrated in this region, given by name or
 * number, together with those of earlier calls. Those are the modes with half of the integral of
 * abs(E)^2 there, or ten times the regions' share of the area. The name is copied. A step fails
 * with #M2D_ERROR_NOT_FOUND if it finds too few. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region; #M2D_ERROR_ARGUMENT after the first step. */
M2D_API m2d_status m2d_sweep_add_region(m2d_sweep *sweep, const char *region);

/** Solves at the next wavelength. The first step is m2d_solve_modes(). In each later one, mode k is
 * the one that overlaps most with mode k of the step before, whatever its `position`; a doubtful
 * match raises a warning. Steps share the mesh. With a tolerance they share a factorisation too, as
 * long as it serves, and the mesh changes only if a step would miss the tolerance. The caller owns
 * the result. Collective.
 * @return The errors of m2d_solve_modes(), after which the sweep can go on. */
M2D_API m2d_status m2d_sweep_step(m2d_sweep *sweep, double wavelength, m2d_result **result);

/** The derivative of a mode's group index by the wavelength, at one of the steps that have given a
 * result, counted from 0. Divided by the speed of light it is the dispersion D. It comes from a
 * polynomial through the five nearest wavelengths, so ask after the last step. `error`, which may
 * be NULL, receives the size of that polynomial's last term, and the steps' own errors over their
 * distances. Local.
 * @return #M2D_ERROR_NOT_FOUND if all steps have the same wavelength. */
M2D_API m2d_status m2d_sweep_get_dispersion(const m2d_sweep *sweep, int32_t step, int32_t index,
                                            double slope[2], double *error);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Collective. */
M2D_API void m2d_sweep_destroy(m2d_sweep **sweep);

#ifdef __cplusplus
}
#endif

#endif
