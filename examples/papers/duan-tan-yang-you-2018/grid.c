#include "grid.h"

#include <stdbool.h>
#include <stdlib.h>

typedef struct {
  domain shape;
  int n;
  int32_t *numbers; /* 1 + the node at each grid point, then the same along the lower lip */
  double *xy;
  int32_t *corners, *sizes;
  int32_t nodes, cells;
} grid;

/* The node at grid point (i, j), as the squares of `row` see it. */
static int32_t node_at(grid *g, int i, int j, int row) {
  const int side = 2 * g->n + 1;
  const bool lower_lip = g->shape == CRACK && j == g->n && i > g->n && row < j;
  int32_t *number = &g->numbers[(lower_lip ? side : j) * side + i];
  if (!*number) {
    g->xy[2 * (size_t)g->nodes] = (double)(i - g->n) / g->n;
    g->xy[2 * (size_t)g->nodes + 1] = (double)(j - g->n) / g->n;
    *number = ++g->nodes;
  }
  return *number - 1;
}

static void add_square(grid *g, int i, int j, bool falling) {
  static const int offsets[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  for (int half = 0; half < 2; half++, g->cells++) {
    g->sizes[g->cells] = 3;
    for (int k = 0; k < 3; k++) {
      const int *offset = offsets[(falling + 2 * half + k) % 4];
      g->corners[3 * g->cells + k] = node_at(g, i + offset[0], j + offset[1], j);
    }
  }
}

m2d_status grid_create(m2d_context *context, domain shape, diagonals cut, int n, m2d_mesh **mesh) {
  const size_t points = (size_t)(2 * n + 1) * (size_t)(2 * n + 2);
  grid g = {.shape = shape,
            .n = n,
            .numbers = calloc(points, sizeof *g.numbers),
            .xy = calloc(2 * points, sizeof *g.xy),
            .corners = calloc(6 * points, sizeof *g.corners),
            .sizes = calloc(2 * points, sizeof *g.sizes)};
  m2d_status status = M2D_ERROR_MEMORY;
  if (g.numbers && g.xy && g.corners && g.sizes) {
    for (int j = 0; j < 2 * n; j++)
      for (int i = 0; i < (shape == LSHAPE && j < n ? n : 2 * n); i++)
        add_square(&g, i, j, cut == ALTERNATING ? (i + j) % 2 == 0 : cut == FALLING);
    status = m2d_mesh_create(context, g.nodes, g.xy, g.cells, g.sizes, g.corners, mesh);
  }
  free(g.numbers);
  free(g.xy);
  free(g.corners);
  free(g.sizes);
  return status;
}
