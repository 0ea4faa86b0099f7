/** @file
 * Output in standard formats. A file is written whole or not at all, by rank 0.
 */
#ifndef MAXWELL2D_IO_H
#define MAXWELL2D_IO_H

#include "field.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Writes a mesh, its regions and `count` named fields as VTU. Every cell has its own points, at
 * the order of the fields and the geometry, so jumps and curvature show as they are. A complex
 * field becomes two arrays, `<name>_re` and `<name>_im`. All arguments stay the caller's.
 * Collective.
 * @return #M2D_ERROR_FILE; the errors of m2d_field_evaluate_in_cell(). */
M2D_API m2d_status m2d_write_vtu(const char *path, m2d_mesh *mesh, int32_t count,
                                 const char *const *names, m2d_field *const *fields);

/** Writes a mesh with its groups, and `count` named fields, as Gmsh MSH. All arguments stay the
 * caller's. Collective.
 * @return The errors of m2d_write_vtu(). */
M2D_API m2d_status m2d_write_msh(const char *path, m2d_mesh *mesh, int32_t count,
                                 const char *const *names, m2d_field *const *fields);

#ifdef __cplusplus
}
#endif

#endif
