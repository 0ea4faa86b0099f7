// The global numbers and signs of a cell's shape functions.
#include "space/space.h"

int32_t space_cell_dofs(const m2d_space *space, int32_t cell, int32_t *restrict dofs,
                        double *restrict signs) {
  const struct element *element = space_element(space, cell);
  struct cell_entities entities;
  space_cell_entities(space, element, cell, &entities);
  for (int32_t i = 0; i < element->size; i++)
    dofs[i] = entity_dof(&entities, &element->seats[i], &signs[i]);
  return element->size;
}
