// The global numbers and signs of a cell's shape functions.
#include "space/space.h"

// Against the edge's direction, nodes come in reverse and odd functions change sign.
static void reverse_side(enum mapping mapping, int32_t count, int32_t *dofs, double *signs) {
  if (mapping == MAP_NODAL)
    for (int32_t m = 0; m < count; m++) dofs[m] += count - 2 - 2 * m + 2 * (m & 1);
  else
    for (int32_t m = mapping == MAP_SCALAR; m < count; m += 2) signs[m] = -1;
}

static int32_t list_range(int32_t first, int32_t count, int32_t *dofs, double *signs) {
  for (int32_t m = 0; m < count; m++) {
    dofs[m] = first + m;
    signs[m] = 1;
  }
  return count;
}

int32_t space_cell_dofs(const m2d_space *space, int32_t cell, int32_t *restrict dofs,
                        double *restrict signs) {
  const int32_t *vertices = space->mesh->cell_vertices[cell],
                *edges = space->mesh->cell_edges[cell];
  const struct element *element = space_element(space, cell);
  int32_t n = 0;
  for (int32_t k = 0; space->per_vertex && k < element->shape; k++)
    n += list_range(space->per_vertex * vertices[k], space->per_vertex, dofs + n, signs + n);
  for (int32_t k = 0; space->per_edge && k < element->shape; k++, n += element->per_side) {
    list_range(space->first_edge_dof + space->per_edge * edges[k], element->per_side, dofs + n,
               signs + n);
    if (vertices[k] > vertices[next_side(element->shape, k)])
      reverse_side(element->mapping, element->per_side, dofs + n, signs + n);
  }
  return n +
         list_range(space->first_cell_dof[cell], space_interior(space, cell), dofs + n, signs + n);
}
