#include "experiments.h"

#include <math.h>
#include <stdlib.h>

static void fill(int n, double skew, double (*xy)[2], int32_t *sizes, int32_t (*cells)[4]) {
  const double h = M_PI / n;
  for (int j = 0; j <= n; j++)
    for (int i = 0; i <= n; i++) {
      const int32_t v = j * (n + 1) + i, c = j * n + i;
      xy[v][0] = i * h;
      xy[v][1] = (j + (j % 2) * (i % 2 ? -skew : skew)) * h;
      if (i == n || j == n) continue;
      sizes[c] = 4;
      cells[c][0] = v;
      cells[c][1] = v + 1;
      cells[c][2] = v + n + 2;
      cells[c][3] = v + n + 1;
    }
}

m2d_status square_mesh(m2d_context *context, int n, double skew, m2d_mesh **mesh) {
  const int32_t vertex_count = (n + 1) * (n + 1), cell_count = n * n;
  double(*xy)[2] = calloc(vertex_count, sizeof *xy);
  int32_t *sizes = calloc(cell_count, sizeof *sizes);
  int32_t(*cells)[4] = calloc(cell_count, sizeof *cells);
  m2d_status status = M2D_ERROR_MEMORY;
  if (xy && sizes && cells) {
    fill(n, skew, xy, sizes, cells);
    status = m2d_mesh_create(context, vertex_count, xy[0], cell_count, sizes, cells[0], mesh);
  }
  free(xy);
  free(sizes);
  free(cells);
  return status;
}
