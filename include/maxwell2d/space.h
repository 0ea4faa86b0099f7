/** @file
 * Finite element spaces on a mesh, their boundary constraints and their functions.
 */
#ifndef MAXWELL2D_SPACE_H
#define MAXWELL2D_SPACE_H

#include "element.h"
#include "field.h"

#ifdef __cplusplus
extern "C" {
#endif

/** One family of elements on a mesh, with its constraints. It never changes. */
typedef struct m2d_space m2d_space;

/** What a space prescribes on walls. */
typedef int32_t m2d_constraint;

/** Values of #m2d_constraint. */
enum {
  /** The value of a scalar, or the tangential component of a vector. A nodal vector loses both
   * components where walls meet at an angle, and one at a crack tip. */
  M2D_FIX_TRACE = 0,
  /** Lagrange scalars only: constant on each connected wall, and zero on the outermost wall of each
   * component of the mesh, or at one vertex of a component without walls. */
  M2D_FIX_FLOATING = 1,
  /** As #M2D_FIX_TRACE, but nodal vectors stay free at re-entrant corners and crack tips. */
  M2D_FIX_TRACE_FREE_CORNERS = 2,
  /** As #M2D_FIX_TRACE, but nodal vectors lose both components at crack tips too. */
  M2D_FIX_TRACE_PINNED_CORNERS = 3
};

/** Creates a space without constraints; the caller owns it. Local.
 * @return #M2D_ERROR_UNSUPPORTED for a macro element on quadrilaterals;
 * #M2D_ERROR_LIMIT if the order or the number of unknowns is too large. */
M2D_API m2d_status m2d_space_create(m2d_mesh *mesh, m2d_family family, int32_t order,
                                    m2d_space **space);

/** Creates a space that is constrained on the edges where the scalar `walls` is not zero, or on the
 * whole boundary if that is NULL. Discontinuous families have nothing to constrain. The caller owns
 * the space. Local.
 * @return The errors of m2d_space_create(). */
M2D_API m2d_status m2d_space_create_constrained(m2d_mesh *mesh, m2d_family family, int32_t order,
                                                m2d_constraint constraint, m2d_field *walls,
                                                m2d_space **space);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_space_destroy(m2d_space **space);

/** The number of basis functions, and of unknowns that the constraints leave. Outputs may be NULL.
 * Local. */
M2D_API m2d_status m2d_space_get_size(const m2d_space *space, int64_t *functions,
                                      int64_t *unknowns);

/** Interpolates `field`, ignoring the constraints: vertex values, then edge nodes or moments, then
 * an L2 projection inside each cell. A field from a coarser mesh is transferred this way, exactly
 * if the space contains it. The caller owns the interpolant. Local.
 * @return #M2D_ERROR_NOT_FOUND if the field does not cover the mesh; #M2D_ERROR_CALLBACK. */
M2D_API m2d_status m2d_space_interpolate(m2d_space *space, m2d_field *field,
                                         m2d_field **interpolant);

#ifdef __cplusplus
}
#endif

#endif
