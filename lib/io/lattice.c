#include "io/lattice.h"

#include "mesh/create.h"
#include "mesh/geometry.h"

static void add_node(struct rule *lattice, int32_t order, double i, double j) {
  lattice->xi[lattice->count][0] = i / order;
  lattice->xi[lattice->count++][1] = j / order;
}

// Ring by ring from the outside: the vertices, then the sides, anticlockwise.
static void add_rings(struct rule *lattice, m2d_shape shape, int32_t order) {
  const double(*v)[2] = reference_vertices[shape - 3];
  const int32_t shrink = shape == M2D_TRIANGLE ? 3 : 2;
  for (int32_t ring = 0, size = order; size >= 0; ring++, size -= shrink) {
    for (int32_t k = 0; k < (size > 0 ? shape : 1); k++)
      add_node(lattice, order, ring + size * v[k][0], ring + size * v[k][1]);
    for (int32_t k = 0; k < shape; k++) {
      const double *a = v[k], *b = v[next_side(shape, k)];
      for (int32_t s = 1; s < size; s++)
        add_node(lattice, order, ring + (size - s) * a[0] + s * b[0],
                 ring + (size - s) * a[1] + s * b[1]);
    }
  }
}

// Every side runs along its axis, and the interior goes row by row.
static void add_vtk_square(struct rule *lattice, int32_t order) {
  const double(*v)[2] = reference_vertices[M2D_QUADRILATERAL - 3];
  for (int32_t k = 0; k < 4; k++) add_node(lattice, order, order * v[k][0], order * v[k][1]);
  for (int32_t k = 0; k < 4; k++)
    for (int32_t s = 1; s < order; s++)
      add_node(lattice, order, k % 2 ? order * v[k][0] : s, k % 2 ? s : order * v[k][1]);
  for (int32_t j = 1; j < order; j++)
    for (int32_t i = 1; i < order; i++) add_node(lattice, order, i, j);
}

m2d_status lattice_get(m2d_context *context, enum node_order format, m2d_shape shape, int32_t order,
                       const struct rule **lattice) {
  static const char kind = 0;
  const struct cache_key key = {.kind = &kind, .numbers = {(int32_t)format, shape, order}};
  *lattice = cache_find(context, key);
  if (*lattice) return M2D_OK;
  struct rule *made = NULL;
  NEW(arena_of(context), made, 1);
  NEW(arena_of(context), made->xi, lattice_size(shape, order));
  if (format == VTK_NODES && shape == M2D_QUADRILATERAL)
    add_vtk_square(made, order);
  else
    add_rings(made, shape, order);
  *lattice = made;
  return cache_insert(context, key, made);
}
