#include "mesh/locate.h"

#include "core/member.h"
#include "mesh/box_tree.h"

#include <float.h>
#include <string.h>

// A point this far outside a cell, in reference coordinates, still belongs to it.
static const double slack = 1e-9;
static const double max_slack = 1e-3; // in a cell so small that rounding calls for more

static m2d_status build_tree(m2d_mesh *mesh) {
  LOCKED;
  if (mesh->cell_boxes) return M2D_OK;
  SCRATCH(scratch, context_of(mesh));
  struct box_tree *tree = NULL;
  double(*boxes)[4] = NULL;
  NEW(&scratch, boxes, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct cell_map map;
    cell_map_init(&map, mesh, c);
    cell_map_box(&map, boxes[c]);
    const double margin = 2 * slack * cell_map_diameter(&map);
    for (int32_t d = 0; d < 4; d++) boxes[c][d] += d < 2 ? -margin : margin;
  }
  TRY(box_tree_create(arena_of(mesh), mesh->cell_count, (const double(*)[4])boxes, &tree));
  mesh->cell_boxes = tree;
  return M2D_OK;
}

struct point_query {
  const m2d_mesh *mesh;
  const double *x;
  double noise; // of the coordinates
  int32_t cell;
  double xi[2], distance; // of the best cell so far
};

// Goes on until a cell holds the point strictly: only that tells the lips of a slit apart.
static bool try_cell(int32_t cell, void *user) {
  struct point_query *query = user;
  const m2d_mesh *mesh = query->mesh;
  struct cell_map map;
  double offset[2], xi[2];
  cell_map_init(&map, mesh, cell);
  for (int32_t d = 0; d < 2; d++)
    offset[d] = query->x[d] - map.origin[d] -
                (mesh->residue ? mesh->residue[mesh->cell_vertices[cell][0]][d] : 0);
  if (!cell_map_invert(&map, offset, xi)) return true;
  const double distance = reference_distance(map.shape, xi);
  if (distance < query->distance &&
      (distance <= slack ||
       distance <= MIN_OF(query->noise / cell_map_diameter(&map), max_slack))) {
    query->cell = cell;
    query->distance = distance;
    memcpy(query->xi, xi, sizeof xi);
  }
  return query->distance >= 0;
}

m2d_status mesh_locate(m2d_mesh *mesh, const double x[2], int32_t hint, int32_t *cell,
                       double xi[2]) {
  const double noise = COORDINATE_ROUNDING * (fabs(x[0]) + fabs(x[1]));
  struct point_query query = {
      .mesh = mesh, .x = x, .noise = noise, .cell = -1, .distance = HUGE_VAL};
  if (hint < 0 || try_cell(hint, &query)) {
    if (!mesh->cell_boxes) TRY(build_tree(mesh));
    const double box[4] = {x[0] - noise, x[1] - noise, x[0] + noise, x[1] + noise};
    box_tree_search(mesh->cell_boxes, box, try_cell, &query);
  }
  *cell = query.cell;
  memcpy(xi, query.xi, sizeof query.xi);
  return M2D_OK;
}

m2d_status m2d_mesh_locate(m2d_mesh *mesh, int32_t count, const double *xy, int32_t *cells,
                           double *reference) {
  NOT_NULL(NULL, mesh);
  m2d_context *context = context_of(mesh);
  IN_RANGE(context, count, 0, INT32_MAX);
  NOT_NULL(context, xy);
  NOT_NULL(context, cells);
  for (int64_t k = 0; k < count; k++) {
    double unwanted[2];
    FINITE(context, xy[2 * k] + xy[2 * k + 1]);
    TRY(mesh_locate(mesh, xy + 2 * k, k ? cells[k - 1] : -1, &cells[k],
                    reference ? reference + 2 * k : unwanted));
  }
  return M2D_OK;
}
