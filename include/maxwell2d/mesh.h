/** @file
 * Meshes of triangles and quadrilaterals, straight or curved, with named regions and curves.
 */
#ifndef MAXWELL2D_MESH_H
#define MAXWELL2D_MESH_H

#include "core.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A conforming plane mesh. Its cells never change. The calls below give every rank all of it. */
typedef struct m2d_mesh m2d_mesh;

/** The shape of a cell. */
typedef int32_t m2d_shape;

/** Values of #m2d_shape: the number of vertices. */
enum {
  M2D_TRIANGLE = 3,     /**< Reference cell (0,0), (1,0), (0,1). */
  M2D_QUADRILATERAL = 4 /**< Reference cell (0,0), (1,0), (1,1), (0,1). */
};

/** The most cells of a mesh that one rank holds. */
#define M2D_MAX_CELLS 200000000

/** What m2d_mesh_get_count() counts. */
typedef int32_t m2d_mesh_count;

/** Values of #m2d_mesh_count. */
enum {
  M2D_COUNT_VERTICES = 0,       /**< Vertices, with unused nodes numbered below a used one. */
  M2D_COUNT_EDGES = 1,          /**< Edges. */
  M2D_COUNT_CELLS = 2,          /**< Cells. */
  M2D_COUNT_TRIANGLES = 3,      /**< Triangles. */
  M2D_COUNT_QUADRILATERALS = 4, /**< Quadrilaterals. */
  M2D_COUNT_BOUNDARY_EDGES = 5, /**< Edges of one cell only. */
  M2D_COUNT_CURVED_EDGES = 6,   /**< Edges that are not straight. */
  M2D_COUNT_COMPONENTS = 7,     /**< Parts that share no edge. */
  M2D_COUNT_HOLES = 8,          /**< Boundary loops beyond one per component. */
  M2D_COUNT_GROUPS = 9          /**< Regions and curves. */
};

/** Creates a mesh from arrays; the caller owns it. Local.
 *
 * Cell c has `cell_sizes[c]` nodes, listed cell after cell in `cell_nodes`: 3, 6 or 10 for a
 * triangle, and 4, 8, 9, 12 or 16 for a quadrilateral, in Gmsh's order (vertices, then the nodes of
 * each side, then the interior). Side nodes curve the cell; interior nodes do not affect the domain
 * and are ignored. Cells keep their numbers and vertices their node numbers; clockwise cells are
 * turned over. Distinct nodes in one place make a slit.
 * @param context the context
 * @param node_count number of nodes
 * @param xy x and y of each node
 * @param cell_count number of cells
 * @param cell_sizes nodes per cell
 * @param cell_nodes node numbers
 * @param mesh receives the mesh
 * @return #M2D_ERROR_MESH for degenerate, inverted or overlapping cells; #M2D_ERROR_LIMIT. */
M2D_API m2d_status m2d_mesh_create(m2d_context *context, int32_t node_count, const double *xy,
                                   int32_t cell_count, const int32_t *cell_sizes,
                                   const int32_t *cell_nodes, m2d_mesh **mesh);

/** Creates a built-in domain with `n` cells per unit length; the caller owns it. Triangles come
 * from cutting squares along (1,1). Local.
 *
 * | name | domain | regions | curves beside `boundary` |
 * |---|---|---|---|
 * | `square` | (0,1)^2 | `domain` | `left`, `right`, `bottom`, `top` |
 * | `lshape` | (-1,1)^2 less [0,1]x[-1,0] | `domain` | the same, `notch` |
 * | `slit` | (-1,1)^2 cut from (0,0) to (1,0) | `domain` | the same, `slit` |
 * | `checkerboard` | (-1,1)^2 | `diagonal` (xy > 0), `antidiagonal` | the same |
 * | `frame` | (0,4)^2 less [1,3]^2 | `domain` | the same, `hole` |
 * @return #M2D_ERROR_NOT_FOUND for another name; #M2D_ERROR_LIMIT. */
M2D_API m2d_status m2d_mesh_create_domain(m2d_context *context, const char *name, int32_t n,
                                          m2d_shape shape, m2d_mesh **mesh);

/** Reads a Gmsh MSH file (2.2, 4.0 or 4.1, ASCII or binary); the caller owns the mesh. Physical
 * groups become regions and curves. Nothing in or beside the file is executed. Collective.
 * @return #M2D_ERROR_FILE, #M2D_ERROR_MESH, #M2D_ERROR_LIMIT; #M2D_ERROR_UNSUPPORTED in a build
 * without Gmsh. */
M2D_API m2d_status m2d_mesh_read_msh(m2d_context *context, const char *path, m2d_mesh **mesh);

/** Runs a Gmsh `.geo` script and meshes its surfaces; the caller owns the mesh. A script can write
 * files and run commands, so it must be trusted. `size` is the mesh size, or 0 for the script's
 * own. Edges on curves follow the true geometry. If some surfaces have physical groups, the others
 * are left out, with a warning. Collective.
 * @return The errors of m2d_mesh_read_msh(). */
M2D_API m2d_status m2d_mesh_run_geo(m2d_context *context, const char *path, double size,
                                    m2d_mesh **mesh);

/** What a mesh is made for. It matters where the library chooses the sizes. */
typedef int32_t m2d_mesh_purpose;

/** Values of #m2d_mesh_purpose. */
enum {
  M2D_FOR_ANY_ORDER = 0, /**< Thin layers get cells as short as they are thick. */
  M2D_FOR_TOLERANCE = 1  /**< Long thin layers keep stretched cells, which high orders stand. */
};

/** m2d_mesh_run_geo() for a purpose, and with `count` of the script's variables set beforehand, as
 * by Gmsh's `-setnumber`. A script gives such a variable its default in `DefineConstant`. With a
 * count of 0, `names` and `values` may be NULL. The caller owns the mesh. Collective.
 * @return #M2D_ERROR_NOT_FOUND if the script never reads a variable, or overwrites it first; the
 * errors of m2d_mesh_run_geo(). */
M2D_API m2d_status m2d_mesh_run_geo_with(m2d_context *context, const char *path, double size,
                                         m2d_mesh_purpose purpose, int32_t count,
                                         const char *const *names, const double *values,
                                         m2d_mesh **mesh);

/** Meshes the plane faces of a STEP, IGES or BREP file, joined where they touch or overlap; the
 * caller owns the mesh. Each face becomes a region and each edge a curve, numbered from 1. `size`
 * is the mesh size, or 0 for a coarse mesh. STEP and IGES files come in millimetres. Nothing in or
 * beside the file is executed. Collective.
 * @return The errors of m2d_mesh_read_msh(). */
M2D_API m2d_status m2d_mesh_read_cad(m2d_context *context, const char *path, double size,
                                     m2d_mesh_purpose purpose, m2d_mesh **mesh);

/** Meshes a polygon with holes by Gmsh; the caller owns the mesh. Loop k has `loop_sizes[k]`
 * vertices, listed loop after loop in `xy` in either direction; the first loop is the outer one.
 * `size` is the mesh size, or 0 for a coarse mesh. The region is `domain`; the curves are `outer`,
 * `hole1`, `hole2`, ... and, for the side that starts at vertex i of `xy`, `side<i>`. Collective.
 * @return #M2D_ERROR_MESH if sides cross or a hole lies outside; #M2D_ERROR_LIMIT;
 * #M2D_ERROR_UNSUPPORTED in a build without Gmsh. */
M2D_API m2d_status m2d_mesh_create_polygon(m2d_context *context, int32_t loop_count,
                                           const int32_t *loop_sizes, const double *xy, double size,
                                           m2d_mesh **mesh);

/** Cuts every cell in four, `times` times over, keeping groups, slits and curvature. The caller
 * owns the new mesh. Local.
 * @return #M2D_ERROR_LIMIT beyond #M2D_MAX_CELLS. */
M2D_API m2d_status m2d_mesh_refine(m2d_mesh *mesh, int32_t times, m2d_mesh **refined);

/** Red-green-blue refinement: cuts in four each cell whose entry of `marked` is not 0, and others
 * as far as a conforming mesh needs. Keeps groups, slits, curvature and the numbers of vertices;
 * the angles of straight triangles never fall below half of the smallest at the start.
 * Quadrilaterals at the rim of the refined part become triangles. m2d_space_interpolate() moves
 * fields to the new mesh, which the caller owns. Local.
 * @return #M2D_ERROR_LIMIT beyond #M2D_MAX_CELLS. */
M2D_API m2d_status m2d_mesh_refine_marked(m2d_mesh *mesh, const uint8_t *marked,
                                          m2d_mesh **refined);

/** Gives up the caller's reference and clears it. Accepts NULL; cannot fail. Local. */
M2D_API void m2d_mesh_destroy(m2d_mesh **mesh);

/** Names a set of cells. `number` is positive and new among the regions; `name` may be NULL. A cell
 * may be in several regions; callbacks are told the first. The mesh copies the data. Local. */
M2D_API m2d_status m2d_mesh_add_region(m2d_mesh *mesh, int32_t number, const char *name,
                                       int32_t count, const int32_t *cells);

/** Names `count` edges, each given by its two vertices. `number` is positive and new among the
 * curves; `name` may be NULL. The mesh copies the data. Local.
 * @return #M2D_ERROR_NOT_FOUND if no edge joins a pair. */
M2D_API m2d_status m2d_mesh_add_curve(m2d_mesh *mesh, int32_t number, const char *name,
                                      int32_t count, const int32_t *vertex_pairs);

/** Counts the entities of one kind. Local. */
M2D_API m2d_status m2d_mesh_get_count(const m2d_mesh *mesh, m2d_mesh_count what, int64_t *count);

/** Copies the position of a vertex. Local. */
M2D_API m2d_status m2d_mesh_get_vertex(const m2d_mesh *mesh, int32_t vertex, double xy[2]);

/** Copies the vertices of a cell, anticlockwise, the edges that leave them (the fourth of both is
 * -1 on a triangle), and its first region's number or 0. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_mesh_get_cell(const m2d_mesh *mesh, int32_t cell, int32_t vertices[4],
                                     int32_t edges[4], int32_t *region);

/** Copies the vertices of an edge and its cells (the second is -1 on the boundary). Outputs may be
 * NULL. Local. */
M2D_API m2d_status m2d_mesh_get_edge(const m2d_mesh *mesh, int32_t edge, int32_t vertices[2],
                                     int32_t cells[2]);

/** Describes a group: dimension (2 for a region, 1 for a curve), number, name ("" if none), and
 * its cells or edges. `name` and `members` are the mesh's own, and last as long as it does.
 * Outputs may be NULL. Local. */
M2D_API m2d_status m2d_mesh_get_group(const m2d_mesh *mesh, int32_t index, int32_t *dimension,
                                      int32_t *number, const char **name, int32_t *count,
                                      const int32_t **members);

/** Finds the cells of a region (`dimension` 2) or the edges of a curve (1) as all other calls do:
 * by name, or else by number in decimal. Where no region or curve has that name, the curve
 * `boundary` is all exterior edges, `unnamed` those of them in no curve, and `left`, `right`,
 * `bottom` and `top` those along a side of the box around the mesh. `members` is the mesh's own,
 * and lasts as long as it does. Outputs may be NULL. Local.
 * @return #M2D_ERROR_NOT_FOUND; the message lists the groups. */
M2D_API m2d_status m2d_mesh_find_group(m2d_mesh *mesh, int32_t dimension, const char *key,
                                       int32_t *count, const int32_t **members);

/** The area, and the box (xmin, ymin, xmax, ymax) around the mesh. Outputs may be NULL. Local. */
M2D_API m2d_status m2d_mesh_get_extent(const m2d_mesh *mesh, double *area, double box[4]);

/** Maps `count` points from a cell's reference coordinates into the caller's `xy`. Local. */
M2D_API m2d_status m2d_mesh_map(const m2d_mesh *mesh, int32_t cell, int32_t count,
                                const double *reference, double *xy);

/** Finds for each of `count` points a cell that holds it, or -1, and the reference coordinates
 * there. The caller owns the arrays; `reference` may be NULL. Local. */
M2D_API m2d_status m2d_mesh_locate(m2d_mesh *mesh, int32_t count, const double *xy, int32_t *cells,
                                   double *reference);

#ifdef __cplusplus
}
#endif

#endif
