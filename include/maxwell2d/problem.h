/** @file
 * The problem: a mesh with its materials, walls and sources, apart from any method.
 */
#ifndef MAXWELL2D_PROBLEM_H
#define MAXWELL2D_PROBLEM_H

#include "field.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The data of curl (curl E / mu) - omega^2 eps E = f. By default eps = mu = 1, f = 0, and the
 * boundary is an electric wall. Regions and curves are given as for m2d_mesh_find_group(); where
 * two settings overlap, the later one holds. */
typedef struct m2d_problem m2d_problem;

/** A material parameter. */
typedef int32_t m2d_material;

/** Values of #m2d_material. */
enum {
  M2D_EPS = 0, /**< Relative permittivity in the plane: a scalar or a symmetric tensor. */
  M2D_MU = 1,  /**< Relative permeability: a scalar. */
  /** Relative permittivity along the axis, a scalar, for waveguides and the out-of-plane
   * polarisation. Where it is not set it is the mean diagonal of #M2D_EPS. */
  M2D_EPS_AXIAL = 2
};

/** A boundary condition. On an interior curve it holds on both sides, which makes a slit. */
typedef int32_t m2d_wall;

/** Values of #m2d_wall. */
enum {
  M2D_PEC = 1, /**< Electric wall, a conductor: E.t = 0. */
  M2D_PMC = 2, /**< Magnetic wall: curl E = 0. */
  /** No wall: whatever meets the curve goes on without end, and waves leave through it. It must be
   * the outside of a round or a rectangular window, or some sides of one. Solving fails with
   * #M2D_ERROR_UNSUPPORTED, and the reason, if the domain cannot be continued. */
  M2D_OPEN = 3
};

/** The direction of the electric field in a cavity mode or a source problem. */
typedef int32_t m2d_polarisation;

/** Values of #m2d_polarisation. */
enum {
  M2D_IN_PLANE = 0,    /**< E = (Ex, Ey): the cut-offs of a guide's TE modes. The default. */
  M2D_OUT_OF_PLANE = 1 /**< E = Ez: the cut-offs of its TM modes. */
};

/** Creates a problem on a mesh; the caller owns it. Local. */
M2D_API m2d_status m2d_problem_create(m2d_mesh *mesh, m2d_problem **problem);

/** Creates the same problem on another mesh, such as a refined one. The caller owns it. Local.
 * @return #M2D_ERROR_NOT_FOUND if the mesh lacks a group that the problem uses. */
M2D_API m2d_status m2d_problem_copy(const m2d_problem *problem, m2d_mesh *mesh, m2d_problem **copy);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_problem_destroy(m2d_problem **problem);

/** Sets a material to re + i im in a region, or everywhere if `region` is NULL. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region; #M2D_ERROR_MATERIAL for a permittivity of 0,
 * or a permeability without re > 0. */
M2D_API m2d_status m2d_problem_set_material(m2d_problem *problem, m2d_material material,
                                            const char *region, double re, double im);

/** Sets a material in a region, or everywhere if that is NULL, to a field of which the problem
 * keeps a reference: a constant tensor or a callback, say. Its real part must be positive definite.
 * That of a metal's permittivity may be negative definite instead, if it is the same throughout the
 * region or has loss. A callback is checked when used. Local.
 * @return The errors of m2d_problem_set_material(). */
M2D_API m2d_status m2d_problem_set_material_field(m2d_problem *problem, m2d_material material,
                                                  const char *region, m2d_field *field);

/** Sets #M2D_EPS to the square of the refractive index re + i im in a region, or everywhere if
 * `region` is NULL. Local.
 * @return The errors of m2d_problem_set_material(); #M2D_ERROR_MATERIAL if re < 0. */
M2D_API m2d_status m2d_problem_set_index(m2d_problem *problem, const char *region, double re,
                                         double im);

/** The same for a scalar field, of which the problem keeps a reference; `region` may be NULL.
 * Local.
 * @return The errors of m2d_problem_set_index(). */
M2D_API m2d_status m2d_problem_set_index_field(m2d_problem *problem, const char *region,
                                               m2d_field *field);

/** Makes a region a perfect conductor, for good. Its cells leave the problem's mesh, and its
 * surface becomes an electric wall that is no part of the exterior. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region; #M2D_ERROR_ARGUMENT if no cell would remain.
 */
M2D_API m2d_status m2d_problem_set_conductor(m2d_problem *problem, const char *region);

/** Makes a curve a wall, or the whole boundary if `curve` is NULL. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown curve. */
M2D_API m2d_status m2d_problem_set_wall(m2d_problem *problem, const char *curve, m2d_wall wall);

/** Prescribes E.t = data.t on a curve, or on the whole boundary if `curve` is NULL. Eigenproblems
 * treat it as a conductor. The problem keeps a reference to the vector field. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown curve. */
M2D_API m2d_status m2d_problem_set_tangential(m2d_problem *problem, const char *curve,
                                              m2d_field *data);

/** Bends a waveguide about the line x = -radius, or makes it straight with 0. Its modes then vary
 * with the length along the arc at x = 0. The mesh must end short of that line. Cavities and source
 * problems refuse a bend. Local. */
M2D_API m2d_status m2d_problem_set_bend(m2d_problem *problem, double radius);

/** Chooses the polarisation of m2d_solve_eigen() and m2d_solve_source(). Out of plane, the field is
 * the scalar Ez, with (eps Ez, Ez) = 1 for a mode. The named field "h_t" is the magnetic field, and
 * the static fields are magnetic. Local. */
M2D_API m2d_status m2d_problem_set_polarisation(m2d_problem *problem,
                                                m2d_polarisation polarisation);

/** Sets the vector field f, or zero with NULL. The problem keeps a reference. Local. */
M2D_API m2d_status m2d_problem_set_source(m2d_problem *problem, m2d_field *f);

/** Sets the scalar g in div (eps E) = g, or zero with NULL. It applies at omega^2 = 0, where each
 * inner conductor carries no net charge; at any other frequency f determines the divergence. The
 * problem keeps a reference. Local. */
M2D_API m2d_status m2d_problem_set_divergence(m2d_problem *problem, m2d_field *g);

/** m2d_problem_set_source() in one region, or everywhere if `region` is NULL. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region. */
M2D_API m2d_status m2d_problem_set_source_in(m2d_problem *problem, const char *region,
                                             m2d_field *f);

/** m2d_problem_set_divergence() in one region, or everywhere if `region` is NULL. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region. */
M2D_API m2d_status m2d_problem_set_divergence_in(m2d_problem *problem, const char *region,
                                                 m2d_field *g);

/** Sets the scalar f in curl (Curl Ez / mu) - omega^2 eps Ez = f, for the polarisation
 * #M2D_OUT_OF_PLANE: in one region, or everywhere if `region` is NULL. A NULL field is zero. The
 * problem keeps a reference. Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown region. */
M2D_API m2d_status m2d_problem_set_axial_source(m2d_problem *problem, const char *region,
                                                m2d_field *f);

/** Adds re + i im times a delta function at (x, y) to that f. In vacuum a strength of 1 radiates
 * Ez = (i / 4) H0(omega r); a current of I amperes has the strength i omega Z0 I. Solving fails
 * with #M2D_ERROR_NOT_FOUND if the point lies outside the mesh, and with #M2D_ERROR_UNSUPPORTED on
 * an electric wall or next to an open boundary. Local. */
M2D_API m2d_status m2d_problem_add_line_current(m2d_problem *problem, double x, double y, double re,
                                                double im);

/** Lights the problem with a plane wave that travels at `angle` radians from the x axis, or with
 * none if its amplitude re + i im is 0. That is the amplitude of E at the origin, along z or along
 * (-sin angle, cos angle). There must be no other source, and the whole outer boundary must be
 * #M2D_OPEN, with one lossless material along it. scattering.h lists what the result then holds.
 * Local. */
M2D_API m2d_status m2d_problem_set_plane_wave(m2d_problem *problem, double angle, double re,
                                              double im);

/** Hands out the mesh that methods work on: the problem's own, with the same cells but for those of
 * conductors, cut open along interior walls. The caller owns it. Local. */
M2D_API m2d_status m2d_problem_get_mesh(m2d_problem *problem, m2d_mesh **mesh);

/** Hands out data for composing a method: "eps", "mu", "eps_axial", "1/eps", "1/mu", "source",
 * "divergence", "axial_source", "tangential", or the indicator "pec" or "pmc" of the walls. The
 * caller owns the field. Local.
 * @return #M2D_ERROR_NOT_FOUND for another name; #M2D_ERROR_UNSUPPORTED for the walls of an open or
 * bent problem. */
M2D_API m2d_status m2d_problem_get_field(m2d_problem *problem, const char *name, m2d_field **field);

#ifdef __cplusplus
}
#endif

#endif
