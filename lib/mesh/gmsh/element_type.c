#include "mesh/gmsh/element_type.h"

enum { TYPE_POINT = 15 };

// Incomplete cells have no interior nodes.
static const struct {
  uint8_t shape;
  bool complete;
  uint8_t types[MAX_MSH_ORDER]; // by order
} families[] = {
    {SHAPE_LINE, false, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
    {M2D_TRIANGLE, true, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}},
    {M2D_QUADRILATERAL, true, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}},
    {M2D_TRIANGLE, false, {2, 9, 20, 22, 24, 52, 53, 54, 55, 56}},
    {M2D_QUADRILATERAL, false, {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
};

static int32_t node_count(int32_t shape, bool complete, int32_t order) {
  if (shape == SHAPE_LINE) return order + 1;
  return complete ? lattice_size(shape, order) : shape * order;
}

struct cell_kind element_kind(int64_t type) {
  if (type == TYPE_POINT) return (struct cell_kind){.shape = SHAPE_POINT, .order = 1, .size = 1};
  for (int32_t order = 1; order <= MAX_MSH_ORDER; order++)
    for (int32_t f = 0; f < COUNT_OF(families); f++)
      if (families[f].types[order - 1] == type)
        return (struct cell_kind){
            .shape = families[f].shape,
            .order = (uint8_t)order,
            .size = (uint8_t)node_count(families[f].shape, families[f].complete, order)};
  return (struct cell_kind){0};
}

int32_t element_type(int32_t shape, int32_t order) {
  return families[shape - SHAPE_LINE].types[order - 1];
}

bool element_is_solid(int64_t type) {
  static const uint8_t ranges[][2] = {{4, 7},   {11, 14}, {17, 19},  {29, 33},
                                      {71, 75}, {79, 83}, {87, 132}, {137, 137}};
  for (int32_t k = 0; k < COUNT_OF(ranges); k++)
    if (type >= ranges[k][0] && type <= ranges[k][1]) return true;
  return false;
}
