/** @file
 * Error estimators, marking and the adaptive loop.
 */
#ifndef MAXWELL2D_ADAPT_H
#define MAXWELL2D_ADAPT_H

#include "method.h"

#ifdef __cplusplus
extern "C" {
#endif

/** An a posteriori error estimator. Each is proportional to an error, not a bound on it. */
typedef int32_t m2d_estimator;

/** Values of #m2d_estimator. */
enum {
  /** #M2D_ETA_R for the method hodge, #M2D_ETA_RESIDUAL for any other. */
  M2D_ETA_DEFAULT = 0,
  /** The residual estimator of edge elements, for the error of E in H(curl). */
  M2D_ETA_RESIDUAL = 1,
  /** Method hodge: for the error of E in L2. */
  M2D_ETA_R = 2,
  /** Method hodge, source problems: for the error of curl E / mu in L2 on a convex domain. */
  M2D_ETA_REG = 3,
  /** Method hodge at order 1, source problems: dual-weighted, for the error of curl E / mu in L2.
   */
  M2D_ETA_DWR = 4
};

/** Estimates the error of a result of `problem`, summed over its modes. Unless it is NULL, the
 * caller's `indicators` receives one squared indicator per cell of m2d_problem_get_mesh(). Their
 * sum is the square of `estimate`, or for #M2D_ETA_DWR at least that. If a tolerance or the
 * adaptive loop refined that mesh, each cell gets the sum over its parts. Collective.
 * @return #M2D_ERROR_UNSUPPORTED if the estimator does not apply to the result;
 * #M2D_ERROR_CALLBACK, #M2D_ERROR_CANCELLED. */
M2D_API m2d_status m2d_estimate_error(m2d_problem *problem, const m2d_result *result,
                                      m2d_estimator estimator, double *indicators,
                                      double *estimate);

/** Doerfler's marking, in linear time: sets the caller's `marked` to 1 on a smallest set of cells
 * that holds the fraction `theta` (above 0, at most 1) of the sum of the `count` squared
 * `indicators`, and to 0 elsewhere. Of equal indicators the first are taken. Local. */
M2D_API m2d_status m2d_mark_cells(m2d_context *context, int32_t count, const double *indicators,
                                  double theta, uint8_t *marked);

/** The loop solve, estimate, mark, refine: its settings, and the history of its last run. */
typedef struct m2d_adapt m2d_adapt;

/** A rule that ends the loop. The first that holds does. */
typedef int32_t m2d_stop;

/** Values of #m2d_stop. */
enum {
  M2D_STOP_ESTIMATE = 0, /**< The estimate is at most this. The default is 0. */
  M2D_STOP_RELATIVE = 1, /**< The estimate is at most this share of the solution's norm; 0. */
  M2D_STOP_UNKNOWNS = 2, /**< A solve had at least so many unknowns; 100000. */
  M2D_STOP_STEPS = 3     /**< There were so many solves; 100. */
};

/** What the history holds of each step. */
typedef int32_t m2d_history;

/** Values of #m2d_history. Seconds are this rank's wall-clock time. */
enum {
  M2D_HISTORY_CELLS = 0,            /**< Cells of the mesh. */
  M2D_HISTORY_UNKNOWNS = 1,         /**< Unknowns of the solve. */
  M2D_HISTORY_ESTIMATE = 2,         /**< The estimate. */
  M2D_HISTORY_MARKED = 3,           /**< Cells marked; 0 in the last step. */
  M2D_HISTORY_SOLVE_SECONDS = 4,    /**< Assembling and solving. */
  M2D_HISTORY_ESTIMATE_SECONDS = 5, /**< Estimating. */
  M2D_HISTORY_MARK_SECONDS = 6,     /**< Marking. */
  M2D_HISTORY_REFINE_SECONDS = 7    /**< Refining, and moving the problem to the new mesh. */
};

/** Called on every rank after each solve and estimate; it may make collective calls. The arguments
 * stay the loop's; `indicators` has one square per cell. It returns 0 to go on, a positive number
 * to end the loop with this result, or a negative one to fail. */
typedef int32_t (*m2d_adapt_callback)(int32_t step, m2d_problem *problem, const m2d_result *result,
                                      const double *indicators, double estimate, void *user);

/** Creates a loop with the default estimator and theta = 0.5; the caller owns it. Local. */
M2D_API m2d_status m2d_adapt_create(m2d_context *context, m2d_adapt **adapt);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_adapt_destroy(m2d_adapt **adapt);

/** Chooses the estimator. Local. */
M2D_API m2d_status m2d_adapt_set_estimator(m2d_adapt *adapt, m2d_estimator estimator);

/** Sets the fraction `theta` of m2d_mark_cells(). Local. */
M2D_API m2d_status m2d_adapt_set_theta(m2d_adapt *adapt, double theta);

/** Sets the value, at least 0, of a stopping rule. Local. */
M2D_API m2d_status m2d_adapt_set_stop(m2d_adapt *adapt, m2d_stop rule, double value);

/** Sets the callback, or removes it with NULL. `user` stays the caller's. Local. */
M2D_API m2d_status m2d_adapt_set_callback(m2d_adapt *adapt, m2d_adapt_callback callback,
                                          void *user);

/** m2d_solve_source() on adaptively refined meshes. `problem` is not changed. The caller owns the
 * last result. Collective.
 * @return #M2D_ERROR_ACCURACY, with the result, if the limit on unknowns or steps came before a
 * tolerance that was set; the errors of m2d_solve_source(), m2d_estimate_error() and
 * m2d_mesh_refine_marked(). */
M2D_API m2d_status m2d_adapt_solve_source(m2d_adapt *adapt, m2d_problem *problem,
                                          const m2d_method *method, double re, double im,
                                          m2d_result **result);

/** m2d_solve_eigen_near() on meshes refined for all `count` modes together; the target 0 gives the
 * lowest. The caller owns the last result. Collective.
 * @return The errors of m2d_adapt_solve_source(). */
M2D_API m2d_status m2d_adapt_solve_eigen(m2d_adapt *adapt, m2d_problem *problem,
                                         const m2d_method *method, int32_t count, double re,
                                         double im, m2d_result **result);

/** The number of steps in the history, also of a run that failed or is under way. Local. */
M2D_API m2d_status m2d_adapt_get_step_count(const m2d_adapt *adapt, int32_t *steps);

/** Copies one number from the history. Local. */
M2D_API m2d_status m2d_adapt_get_history(const m2d_adapt *adapt, int32_t step, m2d_history what,
                                         double *value);

#ifdef __cplusplus
}
#endif

#endif
