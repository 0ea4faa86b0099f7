// Gmsh's numbers for the types of element.
#pragma once

#include "mesh/create.h"

// Shapes beside those of cells, by their number of vertices; and a bound on the known types.
enum { SHAPE_POINT = 1, SHAPE_LINE = 2, TYPE_END = 128 };
enum { MAX_MSH_ORDER = 10 };

// Points, and lines, triangles and quadrilaterals up to order 10. Any other type has the shape 0.
struct cell_kind element_kind(int64_t type);

// The type of a line or of a complete cell.
int32_t element_type(int32_t shape, int32_t order);
bool element_is_solid(int64_t type);

static inline int32_t kind_dimension(struct cell_kind kind) { return MIN_OF(kind.shape - 1, 2); }
