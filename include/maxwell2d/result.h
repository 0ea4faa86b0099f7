/** @file
 * Results: eigenvalues, fields, estimates and timings. All but the last agree on all ranks.
 */
#ifndef MAXWELL2D_RESULT_H
#define MAXWELL2D_RESULT_H

#include "field.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The modes of an eigenproblem, in the order that the solving call states, or the one solution of
 * a source problem. */
typedef struct m2d_result m2d_result;

/** A phase of a computation. */
typedef int32_t m2d_phase;

/** Values of #m2d_phase. */
enum {
  M2D_PHASE_MESH = 0,     /**< Cutting, grading and refining the mesh. */
  M2D_PHASE_ASSEMBLE = 1, /**< Numbering and assembly. */
  M2D_PHASE_SOLVE = 2,    /**< Factorisations, solves and eigenvalue iterations. */
  M2D_PHASE_TOTAL = 3     /**< The whole call. */
};

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_result_destroy(m2d_result **result);

/** The number of modes, or 1 for a source problem. Local. */
M2D_API m2d_status m2d_result_get_count(const m2d_result *result, int32_t *count);

/** Copies omega^2 of a mode, or that of the source problem. Local. */
M2D_API m2d_status m2d_result_get_eigenvalue(const m2d_result *result, int32_t index,
                                             double omega2[2]);

/** Hands out the electric field, which the caller owns. For a cavity mode in lossless materials,
 * eps E . conj(E) integrates to 1. With loss or an open boundary eps E . E does, over all space.
 * Local. */
M2D_API m2d_status m2d_result_get_field(const m2d_result *result, int32_t index, m2d_field **field);

/** The number of static fields (omega = 0, free of curl and divergence), which are never among the
 * modes. Local. */
M2D_API m2d_status m2d_result_get_static_count(const m2d_result *result, int32_t *count);

/** The estimated relative error of an eigenvalue, or of a solution in the H(curl) norm. It is
 * infinite if a budget left no room to estimate. Local.
 * @return #M2D_ERROR_NOT_FOUND unless the method had a tolerance. */
M2D_API m2d_status m2d_result_get_error_estimate(const m2d_result *result, int32_t index,
                                                 double *error);

/** The estimated absolute error of Im n_eff or of Im omega, and whether that part is resolved (1)
 * or lies below its error (0). An unresolved part is given as 0. At a fixed order the estimate
 * covers only the absorbing layer and the eigensolver. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_result_get_loss_estimate(const m2d_result *result, int32_t index,
                                                double *error, int32_t *resolved);

/** Whether a mode may be spurious (1) or not (0), and the indicator that the method judged by. Both
 * are 0 for a method without spurious modes. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_result_get_suspect(const m2d_result *result, int32_t index, int32_t *suspect,
                                          double *indicator);

/** Copies a number that the method's page in the manual lists. Every mode of a cavity has "omega",
 * and the quality factor "q" = Re omega / (-2 Im omega), which is infinite without loss. Local.
 * @return #M2D_ERROR_NOT_FOUND for another name; the message lists the names there are. */
M2D_API m2d_status m2d_result_get_named_value(const m2d_result *result, int32_t index,
                                              const char *name, double value[2]);

/** Hands out a field that the method's page in the manual lists; the caller owns it. Local.
 * @return #M2D_ERROR_NOT_FOUND for another name; the message lists the names there are. */
M2D_API m2d_status m2d_result_get_named_field(const m2d_result *result, int32_t index,
                                              const char *name, m2d_field **field);

/** Hands out the mesh that the fields live on; the caller owns it. Local. */
M2D_API m2d_status m2d_result_get_mesh(const m2d_result *result, m2d_mesh **mesh);

/** The number of unknowns of the discrete problem, before static condensation. Local. */
M2D_API m2d_status m2d_result_get_unknowns(const m2d_result *result, int64_t *unknowns);

/** The wall-clock seconds that this rank spent in a phase. Local. */
M2D_API m2d_status m2d_result_get_seconds(const m2d_result *result, m2d_phase phase,
                                          double *seconds);

#ifdef __cplusplus
}
#endif

#endif
