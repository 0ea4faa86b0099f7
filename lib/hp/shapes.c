#include "hp/shapes.h"

#include "mesh/grade.h"

enum { LATTICE = 6, MOST_REFINEMENTS = 3 };

double triangle_evenness(const m2d_mesh *mesh, int32_t cell) {
  struct cell_map map;
  double least = HUGE_VAL, greatest = 0;
  cell_map_init(&map, mesh, cell);
  for (int32_t j = 0; !map.affine && j <= LATTICE; j++)
    for (int32_t i = 0; i <= LATTICE - j; i++) {
      struct frame frame;
      cell_map_frame(&map, (const double[]){(double)i / LATTICE, (double)j / LATTICE}, &frame);
      least = fmin(least, frame.determinant);
      greatest = fmax(greatest, frame.determinant);
    }
  return map.affine ? 1 : least / greatest;
}

static bool is_folded(const m2d_mesh *mesh) {
  for (int32_t c = 0; mesh->bends && c < mesh->cell_count; c++)
    if (!(triangle_evenness(mesh, c) > 0)) return true;
  return false;
}

m2d_status triangulate_unfolded(m2d_mesh *mesh, m2d_mesh **triangles) {
  for (int32_t times = 0; times <= MOST_REFINEMENTS; times++) {
    AUTO m2d_mesh *refined = NULL;
    release_slot(triangles);
    TRY(m2d_mesh_refine(mesh, times, &refined));
    TRY(mesh_triangulate(refined, triangles));
    if (!is_folded(*triangles)) return M2D_OK;
  }
  return FAIL(context_of(mesh), M2D_ERROR_MESH,
              "curved cells are too distorted to refine; use a finer mesh");
}

void frame_at_centre(const m2d_mesh *mesh, int32_t cell, struct frame *frame) {
  struct cell_map map;
  double xi[2];
  cell_map_init(&map, mesh, cell);
  reference_centre(map.shape, xi);
  cell_map_frame(&map, xi, frame);
}

double cell_diameter(const m2d_mesh *mesh, int32_t cell) {
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  return cell_map_diameter(&map);
}

double plumpness(const m2d_mesh *mesh, int32_t cell, int32_t edge) {
  const double length = edge_length(mesh, edge);
  const double height =
      (cell_shape(mesh, cell) == M2D_TRIANGLE ? 2 : 1) * cell_area(mesh, cell) / length;
  return fmin(2 * height / length, 1);
}
