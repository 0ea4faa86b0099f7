/** @file
 * Ready-made terms for forms: interior penalty, Gauss's law, multipliers.
 *
 * They are those of Duan, Ma and Zou, SIAM J. Sci. Comput. 43 (2021). K is a cell of diameter h_K
 * and F an edge of length h_F; [ ] is a jump and { } a mean, as for #m2d_measure. A set of walls is
 * a scalar that is not zero on them, such as "pec" or "pmc" of m2d_problem_get_field(). Fields stay
 * the caller's; a form keeps the references that it needs.
 */
#ifndef MAXWELL2D_TERMS_H
#define MAXWELL2D_TERMS_H

#include "form.h"
#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A penalty alpha from which m2d_form_add_interior_penalty() is semidefinite on a space of edge
 * elements, continuous or not, by the trace inequality. On straight triangles of order l with a
 * constant mu each, it is l (l + 1) / 2 times the largest sum of h_F^2 / |K| over a cell's sides.
 * Local.
 * @return #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_space_get_penalty_bound(m2d_space *space, m2d_field *inverse_mu,
                                               double *alpha);

/** Adds the symmetric interior penalty form of curl (curl u / mu) on a block of edge elements:
 *
 *     sum_K (curl u / mu, curl v) - sum_F ([v.t] {curl u / mu} + [u.t] {curl v / mu})
 *                                 + sum_F alpha / (h_F mu_F) [u.t] [v.t]
 *
 * F runs over the interior edges and the `electric` walls (NULL: the whole boundary), but for those
 * on which the space itself makes the jump zero. mu_F is the smaller value beside F. An `alpha` of
 * 0 selects twice m2d_space_get_penalty_bound(). Unless `data` is NULL, the load that imposes
 * u.t = data.t on the same walls is added too. Local.
 * @return #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_form_add_interior_penalty(m2d_form *form, int32_t block,
                                                 m2d_field *inverse_mu, m2d_field *electric,
                                                 double alpha, m2d_field *data);

/** Adds `scale` times the mesh-dependent form of Gauss's law on a block of vectors:
 *
 *     sum_K h_K^(2 - 2 delta) (div eps u, div eps v) + sum_F h_F^(1 - 2 delta) [eps u.n] [eps v.n]
 *
 * F runs over the interior edges and the `magnetic` walls (NULL: none). `eps` is a scalar or a
 * tensor, smooth in each cell, and 0 <= delta < 1. `data` is NULL, a scalar g or a vector D, and
 * adds the load that goes with div (eps u) = g, or with eps u having the divergence and the jumps
 * of D. Beside a curl-curl form, the scale L^(2 delta - 2) / (mu eps^2) of reference values makes
 * results independent of units. Local.
 * @return #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_form_add_gauss(m2d_form *form, int32_t block, double scale, m2d_field *eps,
                                      m2d_field *magnetic, double delta, m2d_field *data);

/** Appends multipliers to a form on one space of vectors, which lives on the mesh of
 * m2d_problem_get_mesh(), and adds (eps v, grad p) + (eps u, grad q). Block 1 becomes the Lagrange
 * space of this order that is zero on the outer conductor and has one floating value on each other.
 * One more block follows for each static field that circulates around a hole with a magnetic wall.
 * `companion`, a form on the same space such as the mass, gets the blocks without the terms.
 * `blocks` receives the new number of blocks. Both may be NULL. Local.
 * @return The errors of m2d_space_create(). */
M2D_API m2d_status m2d_form_add_multipliers(m2d_form *form, m2d_form *companion,
                                            m2d_problem *problem, int32_t order, int32_t *blocks);

/** The discrete Gauss seminorm of any vector field u on `mesh`: the square root of the form of
 * m2d_form_add_gauss() at u and its conjugate, with scale 1. `indicator` receives its square over
 * sum_K h_K^(-2 delta) ||eps u||^2, which is free of units, tends to 0 for a resolved field that
 * obeys Gauss's law, and exceeds 1 for a spurious mode. Outputs may be NULL. Collective.
 * @return #M2D_ERROR_CALLBACK; #M2D_ERROR_NOT_FOUND if a field does not cover the mesh;
 * #M2D_ERROR_LIMIT on overflow. */
M2D_API m2d_status m2d_field_gauss_seminorm(m2d_field *field, m2d_mesh *mesh, m2d_field *eps,
                                            m2d_field *magnetic, double delta, double *seminorm,
                                            double *indicator);

#ifdef __cplusplus
}
#endif

#endif
