/** @file
 * Bilinear forms and loads, term by term, and the linear systems and spectra that they define.
 */
#ifndef MAXWELL2D_FORM_H
#define MAXWELL2D_FORM_H

#include "space.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A sum of bilinear terms and load terms on a product of spaces, the blocks. */
typedef struct m2d_form m2d_form;

/** The assembled and factored matrix of a form. */
typedef struct m2d_system m2d_system;

/** Eigenvalues and eigenfunctions of a pair of forms. */
typedef struct m2d_spectrum m2d_spectrum;

/** Where a term is integrated. On an interior edge #M2D_TANGENTIAL and #M2D_NORMAL are jumps (the
 * sum of both traces, each with its outward normal), other operators are means, and a weight is the
 * larger of its two values. On the boundary all are the single trace. */
typedef int32_t m2d_measure;

/** Values of #m2d_measure. */
enum {
  M2D_CELLS = 0,          /**< All cells. */
  M2D_INTERIOR_EDGES = 1, /**< Edges between two cells, once each. */
  M2D_BOUNDARY_EDGES = 2, /**< Edges of one cell. */
  M2D_ALL_EDGES = 3       /**< Both kinds of edge. */
};

/** The most eigenvalues that one call computes. */
#define M2D_MAX_MODES 2000

/** Creates an empty form on `count` spaces of one mesh; the caller owns it. Local. */
M2D_API m2d_status m2d_form_create(int32_t count, m2d_space *const *spaces, m2d_form **form);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_form_destroy(m2d_form **form);

/** Adds scale * integral of (weight trial_op u) . (test_op v), with u in block `trial` and v in
 * block `test`. `weight` is a scalar, a tensor or NULL for 1; the form keeps a reference. Nothing
 * is conjugated. Local. */
M2D_API m2d_status m2d_form_add(m2d_form *form, m2d_measure measure, double scale,
                                m2d_field *weight, int32_t trial, m2d_operator trial_op,
                                int32_t test, m2d_operator test_op);

/** Adds scale * integral of data . (test_op v) to the load. The form keeps a reference to `data`,
 * which is averaged on interior edges. Local. */
M2D_API m2d_status m2d_form_add_load(m2d_form *form, m2d_measure measure, double scale,
                                     m2d_field *data, int32_t test, m2d_operator test_op);

/** Integrates with one rule exact to `degree` (at most 100) on each cell, macro piece and edge, and
 * nothing special at corners. 0 restores the default, which follows the elements, the geometry and
 * the data, and grades the rule for loads towards corners. Local. */
M2D_API m2d_status m2d_form_set_quadrature(m2d_form *form, int32_t degree);

/** Promises that the matrix is positive definite, which allows a faster factorisation. For
 * m2d_spectrum_create(), that the first form is positive semidefinite and the second definite.
 * Local. */
M2D_API m2d_status m2d_form_set_definite(m2d_form *form, int32_t definite);

/** The bilinear terms at u and the conjugate of v. Both hold one function of each block's space, or
 * NULL for zero, and stay the caller's. Collective.
 * @return #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_form_evaluate(m2d_form *form, m2d_field *const *u, m2d_field *const *v,
                                     double value[2]);

/** Assembles and factors the bilinear terms as they are now; the caller owns the system.
 * Collective.
 * @return #M2D_ERROR_SINGULAR, #M2D_ERROR_CALLBACK, #M2D_ERROR_LIMIT, #M2D_ERROR_CANCELLED,
 * #M2D_ERROR_EXTERNAL. */
M2D_API m2d_status m2d_system_create(m2d_form *form, m2d_system **system);

/** Solves for the load terms of `load`, a form on the same spaces or NULL. `walls` is NULL or holds
 * for each block NULL or a field whose trace the solution takes on the constrained edges.
 * `solution` receives one field per block, which the caller owns. Collective.
 * @return #M2D_ERROR_SINGULAR, #M2D_ERROR_CONVERGENCE, #M2D_ERROR_CALLBACK,
 * #M2D_ERROR_CANCELLED. */
M2D_API m2d_status m2d_system_solve(m2d_system *system, m2d_form *load, m2d_field *const *walls,
                                    m2d_field **solution);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Collective. */
M2D_API void m2d_system_destroy(m2d_system **system);

/** Computes the `count` eigenvalues of a(u,v) = lambda b(u,v) nearest `shift`, with multiplicity
 * and in ascending order. Both forms are real and on the same spaces; b is symmetric and
 * semidefinite. For the lowest ones take a negative shift of about their size. The caller owns the
 * spectrum. Collective.
 * @return #M2D_ERROR_LIMIT if there are not so many; #M2D_ERROR_CONVERGENCE; the errors of
 * m2d_system_create(). */
M2D_API m2d_status m2d_spectrum_create(m2d_form *a, m2d_form *b, int32_t count, double shift,
                                       m2d_spectrum **spectrum);

/** Copies eigenvalue `index`, and hands out block `block` of its eigenfunction, which has
 * b(u,u) = 1 and which the caller owns. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_spectrum_get(const m2d_spectrum *spectrum, int32_t index, int32_t block,
                                    double eigenvalue[2], m2d_field **field);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_spectrum_destroy(m2d_spectrum **spectrum);

/** Counts the negative eigenvalues of the symmetric matrix a - shift b. If b is definite, these are
 * the eigenvalues of the pair below `shift` (Sylvester's law). Collective.
 * @return The errors of m2d_system_create(). */
M2D_API m2d_status m2d_form_count_below(m2d_form *a, m2d_form *b, double shift, int64_t *count);

#ifdef __cplusplus
}
#endif

#endif
