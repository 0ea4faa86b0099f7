/** @file
 * Methods, and the calls that apply one to a problem.
 */
#ifndef MAXWELL2D_METHOD_H
#define MAXWELL2D_METHOD_H

#include "problem.h"
#include "result.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A discretisation and its parameters. One method serves any number of problems. */
typedef struct m2d_method m2d_method;

/** The name of method `index`, from 0, or NULL beyond the last. Static text; cannot fail. Local. */
M2D_API const char *m2d_method_name(int32_t index);

/** The name of element `index` of the method with this name, or NULL if there is no such method or
 * element. Static text; cannot fail. Local. */
M2D_API const char *m2d_method_element_name(const char *method, int32_t index);

/** 1 if the method with this name can work to a tolerance, and else 0. Cannot fail. Local. */
M2D_API int32_t m2d_method_takes_tolerance(const char *method);

/** Creates a method by its name in the manual, such as "auto" or "nedelec"; the caller owns it.
 * Local.
 * @return #M2D_ERROR_NOT_FOUND for an unknown name; the message lists the methods. */
M2D_API m2d_status m2d_method_create(m2d_context *context, const char *name, m2d_method **method);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_method_destroy(m2d_method **method);

/** Chooses among the method's elements, such as "nedelec1" or "nedelec2". Local.
 * @return #M2D_ERROR_NOT_FOUND if the method has no such element; the message lists its own. */
M2D_API m2d_status m2d_method_set_element(m2d_method *method, const char *name);

/** Sets the order of the elements; the default is the lowest, 1. Local.
 * @return #M2D_ERROR_LIMIT beyond #M2D_MAX_ORDER. */
M2D_API m2d_status m2d_method_set_order(m2d_method *method, int32_t order);

/** Makes the method choose mesh and order itself, until the estimated relative error of each
 * eigenvalue, or of the solution in the H(curl) norm, is below `tolerance`. The problem's mesh then
 * only gives the geometry. The method "auto" starts with 1e-6; setting an order ends this. Local.
 * @return #M2D_ERROR_UNSUPPORTED unless the method is "auto", "hodge" or "nedelec". */
M2D_API m2d_status m2d_method_set_tolerance(m2d_method *method, double tolerance);

/** Sets the error that a tolerance allows in the imaginary part of an eigenvalue, relative to that
 * part; from 1 on there is no such demand. The default, 0, stands for 1%, or for 1e4 times the
 * tolerance down to 1e-4. A part below about 1e-12 of the eigenvalue is left unresolved. Local. */
M2D_API m2d_status m2d_method_set_loss_tolerance(m2d_method *method, double tolerance);

/** Limits the work for a tolerance: the unknowns of any one discrete problem, and the seconds of
 * the whole solve. 0 leaves the default: a million unknowns or 30 per cell, and no limit on time.
 * Local. */
M2D_API m2d_status m2d_method_set_budget(m2d_method *method, int64_t unknowns, double seconds);

/** Says how narrow a feature of a callback's data a tolerance must find, as a share of the longer
 * side of the box around the domain: from 1e-5 to 1, and 1/500 by default. Materials, sources and
 * wall data are sampled on a lattice that no wider feature slips through, at about 2 / share^2
 * points. Local. */
M2D_API m2d_status m2d_method_set_resolution(m2d_method *method, double share);

/** Sets a parameter that the method's page in the manual lists. Local.
 * @return #M2D_ERROR_NOT_FOUND for another name; the message lists the parameters. */
M2D_API m2d_status m2d_method_set_parameter(m2d_method *method, const char *name, double value);

/** Computes the `count` lowest non-zero eigenvalues of curl (curl E / mu) = omega^2 eps E, with
 * multiplicity, in ascending order of the real part. With loss, a metal or an open boundary they
 * are complex, those of least modulus (and if open, with Q above 2), and need the method "auto" or
 * "hodge". The caller owns the result. Collective.
 * @return #M2D_ERROR_UNSUPPORTED if the method cannot treat the problem; #M2D_ERROR_NOT_FOUND if an
 * open domain has too few resonances; #M2D_ERROR_LIMIT if the
 * mesh has fewer modes; #M2D_ERROR_MATERIAL, #M2D_ERROR_CALLBACK, #M2D_ERROR_CONVERGENCE,
 * #M2D_ERROR_CANCELLED, #M2D_ERROR_EXTERNAL. With #M2D_ERROR_ACCURACY a tolerance was missed, and
 * the best result is handed out all the same. */
M2D_API m2d_status m2d_solve_eigen(m2d_problem *problem, const m2d_method *method, int32_t count,
                                   m2d_result **result);

/** Computes the `count` non-zero eigenvalues nearest re + i im, ordered as by m2d_solve_eigen().
 * The caller owns the result. Collective.
 * @return The errors of m2d_solve_eigen(). */
M2D_API m2d_status m2d_solve_eigen_near(m2d_problem *problem, const m2d_method *method,
                                        int32_t count, double re, double im, m2d_result **result);

/** Solves curl (curl E / mu) - omega^2 eps E = f for omega^2 = re + i im. A field along the
 * axis, a metal or an open boundary needs the method "auto" or "hodge". The caller owns the result.
 * Collective.
 * @return #M2D_ERROR_SINGULAR at a resonance; the errors of m2d_solve_eigen(). */
M2D_API m2d_status m2d_solve_source(m2d_problem *problem, const m2d_method *method, double re,
                                    double im, m2d_result **result);

#ifdef __cplusplus
}
#endif

#endif
