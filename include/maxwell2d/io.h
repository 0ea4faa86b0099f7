/** @file
 * Output in standard formats. A file is written whole or not at all, by rank 0: after a failure or
 * an interrupt the previous file is intact. A replaced file keeps its permissions, a symbolic link
 * is followed, and a device or a pipe is written to directly.
 */
#ifndef MAXWELL2D_IO_H
#define MAXWELL2D_IO_H

#include "field.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Writes a mesh, its regions and `count` fields with distinct names as VTU. Every cell, or piece
 * of a macro element, has its own points, at the order of the fields and the geometry, so jumps and
 * curvature show as they are. A complex field becomes two arrays, `<name>_re` and `<name>_im`. The
 * cell array `region` holds each cell's first region. All arguments stay the caller's. Collective.
 * @return #M2D_ERROR_FILE, #M2D_ERROR_CANCELLED; the errors of m2d_field_evaluate_in_cell(). */
M2D_API m2d_status m2d_mesh_write_vtu(m2d_mesh *mesh, const char *path, int32_t count,
                                      const char *const *names, m2d_field *const *fields);

/** Writes a mesh with its groups, and `count` fields named as for m2d_mesh_write_vtu(), as Gmsh
 * MSH 4.1: text up to 100,000 nodes and binary beyond. Cells and fields have order 10 at most.
 * Where the format cannot hold the mesh or a name exactly, a warning says so. All arguments stay
 * the caller's. Collective.
 * @return The errors of m2d_mesh_write_vtu(); #M2D_ERROR_LIMIT beyond 2^31 nodes. */
M2D_API m2d_status m2d_mesh_write_msh(m2d_mesh *mesh, const char *path, int32_t count,
                                      const char *const *names, m2d_field *const *fields);

/** Writes rank 0's `size` bytes, such as a picture or a table. They stay the caller's. Collective.
 * @return #M2D_ERROR_FILE. */
M2D_API m2d_status m2d_write_file(m2d_context *context, const char *path, int64_t size,
                                  const void *bytes);

#ifdef __cplusplus
}
#endif

#endif
