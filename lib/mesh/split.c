#include "mesh/split.h"

#include "mesh/geometry.h"

#include <string.h>

void split_evenly(m2d_shape shape, struct split *split) {
  *split = (struct split){.cuts = {0.5, 0.5, 0.5, 0.5}};
  reference_centre(shape, split->centre);
}

// The incircle touches side k at `foot` from the cell's vertex k.
struct incircle {
  double lengths[3], perimeter, radius, feet[3];
};

static struct incircle find_incircle(const m2d_mesh *mesh, int32_t cell) {
  struct incircle circle = {0};
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  for (int32_t k = 0; k < 3; k++) {
    circle.lengths[k] = edge_length(mesh, mesh->cell_edges[cell][k]);
    circle.perimeter += circle.lengths[k];
  }
  circle.radius = 2 * cell_map_area(&map) / circle.perimeter;
  for (int32_t k = 0; k < 3; k++)
    circle.feet[k] = circle.perimeter / 2 - circle.lengths[(k + 1) % 3];
  return circle;
}

void split_cell(enum split_kind kind, const m2d_mesh *mesh, int32_t cell, struct split *split) {
  split_evenly(cell_shape(mesh, cell), split);
  if (kind != SPLIT_POWELL_SABIN || cell_shape(mesh, cell) != M2D_TRIANGLE) return;
  const struct incircle own = find_incircle(mesh, cell);
  split->centre[0] = own.lengths[2] / own.perimeter;
  split->centre[1] = own.lengths[0] / own.perimeter;
  for (int32_t k = 0; k < 3; k++) {
    const int32_t neighbour = cell_neighbour(mesh, cell, k);
    if (neighbour < 0 || cell_shape(mesh, neighbour) != M2D_TRIANGLE) continue;
    const struct incircle other = find_incircle(mesh, neighbour);
    const double foot =
        own.lengths[k] - other.feet[side_of_edge(mesh, neighbour, mesh->cell_edges[cell][k])];
    split->cuts[k] = (other.radius * own.feet[k] + own.radius * foot) /
                     ((own.radius + other.radius) * own.lengths[k]);
  }
}

void split_piece(const struct split *split, m2d_shape shape, int32_t piece, double corners[3][2]) {
  reference_side_point(shape, piece / 2, piece % 2, corners[0]);
  reference_side_point(shape, piece / 2, split->cuts[piece / 2], corners[1]);
  memcpy(corners[2], split->centre, sizeof split->centre);
}

void clough_tocher_piece(int32_t piece, double corners[3][2]) {
  reference_side_point(M2D_TRIANGLE, piece, 0, corners[0]);
  reference_side_point(M2D_TRIANGLE, piece, 1, corners[1]);
  reference_centre(M2D_TRIANGLE, corners[2]);
}
