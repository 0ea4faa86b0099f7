/** @file
 * Transmission lines: impedances, the matrices R, L, G and C, and scattering parameters.
 *
 * A *conductor* is a connected set of electric walls and well conducting regions. A *line* is a
 * signal conductor, or several in parallel; all other conductors are the ground. Impedances are in
 * ohm. Like all fields they are for exp(-i omega t), and so the conjugates of a circuit tool's.
 *
 * The modes of a guide with lines, or with just one conductor beside the ground, have these values.
 * With P = integral of (E x conj H).z, the lines' currents I, and the voltage V of a path:
 *
 * | m2d_result_get_named_value() | Meaning |
 * |---|---|
 * | `impedance` | P over the sum of abs(I)^2; infinite for a mode without current |
 * | `impedance_pv`, `impedance_vi` | abs(V)^2 / conj P, and V / I of the first line; with a path |
 * | `voltage` | V in volt, at unit power; with a path |
 *
 * A tolerance covers the impedances if the problem has lines or a path.
 */
#ifndef MAXWELL2D_LINE_H
#define MAXWELL2D_LINE_H

#include "waveguide.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A matrix over the lines. */
typedef int32_t m2d_line_matrix;

/** Values of #m2d_line_matrix. With them, dV/dz = -(R - i omega L) I and dI/dz = -(G - i omega C)
 * V.
 */
enum {
  M2D_LINE_R = 0, /**< Resistance, in ohm per metre. */
  M2D_LINE_L = 1, /**< Inductance, in henry per metre. */
  M2D_LINE_G = 2, /**< Conductance, in siemens per metre. */
  M2D_LINE_C = 3  /**< Capacitance, in farad per metre; negative off the diagonal. */
};

/** How a pair of lines is driven. */
typedef int32_t m2d_pair_drive;

/** Values of #m2d_pair_drive. */
enum {
  M2D_PAIR_EVEN = 0,        /**< Per conductor: twice the common impedance. */
  M2D_PAIR_ODD = 1,         /**< Per conductor: half the differential impedance. */
  M2D_PAIR_COMMON = 2,      /**< Their common voltage over the sum of the currents. */
  M2D_PAIR_DIFFERENTIAL = 3 /**< The voltage between them, over opposite currents. */
};

/** Makes a curve, or else a region, the next line; lines count from 0. A curve inside the mesh
 * becomes an electric wall, unless something else is said of it. A region leaves the mesh as by
 * m2d_problem_set_conductor(), unless it already has a conductivity or a permittivity of its own.
 * With NULL every conductor but the outer one is a line, in the order of the mesh's vertices.
 * Solving fails with #M2D_ERROR_UNSUPPORTED if a line has no return, or touches another. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown name; #M2D_ERROR_ARGUMENT for a second mention. */
M2D_API m2d_status m2d_problem_add_line(m2d_problem *problem, const char *name);

/** Makes a mode's voltage the integral of E along the straight lines through `count` points (x, y),
 * usually from a line to the ground. The points are copied; a count of 0 removes the path. Solving
 * fails with #M2D_ERROR_UNSUPPORTED if it leaves the mesh other than into a conductor. Local.
 */
M2D_API m2d_status m2d_problem_set_voltage_path(m2d_problem *problem, int32_t count,
                                                const double *xy);

/** The number of lines, which is 0 for a result without any. Local. */
M2D_API m2d_status m2d_result_get_line_count(const m2d_result *result, int32_t *count);

/** Copies the current of a mode at unit power on one line, in ampere, and a point (x, y) of that
 * line. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_result_get_line_current(const m2d_result *result, int32_t index,
                                               int32_t line, double current[2], double position[2]);

/** The estimated relative error of one of a mode's three impedances, by its name. Local.
 * @return #M2D_ERROR_NOT_FOUND if the mode lacks that value, or unless the method had a tolerance.
 */
M2D_API m2d_status m2d_result_get_impedance_estimate(const m2d_result *result, int32_t index,
                                                     const char *name, double *error);

/** Copies a symmetric matrix by rows into the caller's `values`. The matrices come from the lines'
 * modes, and so hold at the result's frequency, with dispersion. `error`, which may be NULL,
 * receives the estimated absolute error of an entry, or infinity at a fixed order. Local.
 * @return #M2D_ERROR_NOT_FOUND if the problem had no unit or no lines, or if the modes that were
 * found are not those of the lines. */
M2D_API m2d_status m2d_result_get_line_matrix(const m2d_result *result, m2d_line_matrix matrix,
                                              double *values, double *error);

/** Copies an entry of the lines' matrix of characteristic impedances, V = Z I for any forward wave.
 * Like the other matrices it ties all ground conductors together, and the pieces of each line,
 * which the modes of the guide do not. `error`, which may be NULL, receives its estimated error
 * relative to the largest entry, or infinity at a fixed order. Local.
 * @return The errors of m2d_result_get_line_matrix(), but it needs no unit. */
M2D_API m2d_status m2d_result_get_line_impedance(const m2d_result *result, int32_t first,
                                                 int32_t second, double impedance[2],
                                                 double *error);

/** Copies the effective index of one of the N waves that the matrices of N lines have, in
 * descending order. With as many lines as inner conductors they are those of the modes. Local.
 * @return The errors of m2d_result_get_line_impedance(). */
M2D_API m2d_status m2d_result_get_line_index(const m2d_result *result, int32_t wave,
                                             double n_eff[2]);

/** Copies an impedance of the pair of lines `first` and `second`, from the matrix of characteristic
 * impedances. Other lines carry no current. `error`, which may be NULL, receives its estimated
 * relative error, or infinity at a fixed order. Local.
 * @return The errors of m2d_result_get_line_matrix(), but it needs no unit. */
M2D_API m2d_status m2d_result_get_pair_impedance(const m2d_result *result, int32_t first,
                                                 int32_t second, m2d_pair_drive drive,
                                                 double impedance[2], double *error);

/** Writes the scattering parameters of N lines of this `length`, in the mesh's unit, as Touchstone
 * 1.1, at the frequency of each step so far. Ports 1 to N are the near ends and N + 1 to 2 N the
 * far ones, all with `reference` ohm. As that format demands, they are for exp(+j omega t), and
 * readers expect a name that ends in .s2p, .s4p and so on. The file is written as by
 * m2d_write_file(). Collective.
 * @return #M2D_ERROR_FILE; the errors of m2d_result_get_line_matrix() for any step. */
M2D_API m2d_status m2d_sweep_write_touchstone(const m2d_sweep *sweep, const char *path,
                                              double length, double reference);

#ifdef __cplusplus
}
#endif

#endif
